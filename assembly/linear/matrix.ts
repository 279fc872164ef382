// A matrix in any storage, and access to its entries.
import { get, getInt } from "../math/lanes";

@unmanaged
export class Matrix {
  columns: i32;
  stride: i32;
  hasIntercept: i32;
  /** 0 when dense. */
  indptr: usize;
  indices: usize;
  /** 0 when every stored value is 1. */
  values: usize;
}

// @inline
export function rowStart(matrix: Matrix, row: i32): i32 {
  return matrix.indptr ? getInt(matrix.indptr, row) : row * matrix.columns;
}

// @inline
export function columnOf(indices: usize, entry: i32, start: i32): i32 {
  return indices ? getInt(indices, entry) : entry - start;
}

// @inline
export function entryValue(values: usize, entry: i32): f64 {
  return values ? get(values, entry) : 1.0;
}
