// A matrix in any storage, and access to its entries. A row is its CSR entries, if any, and then its dense ones, if any.
import { at, get, getInt, put } from "../math/lanes";

@unmanaged
export class Matrix {
  columns: i32;
  stride: i32;
  hasIntercept: i32;
  /** 0 when every column is dense. */
  indptr: usize;
  indices: usize;
  /** 0 when every stored value is 1. */
  values: usize;
  /** The last columns, row-major. */
  denseColumns: i32;
  dense: usize;
  /** Whether those are f32. They are widened as they are read, so sums are the same as if they were f64. */
  narrow: i32;
}

// @inline
export function entryValue(values: usize, entry: i32): f64 {
  return values ? get(values, entry) : 1.0;
}

/** Where a row's CSR entries start, and those of the row before end. */
// @inline
export function rowStart(matrix: Matrix, row: i32): i32 {
  return matrix.indptr ? getInt(matrix.indptr, row) : 0;
}

// @inline
export function firstDense(matrix: Matrix): i32 {
  return matrix.columns - matrix.denseColumns;
}

// @inline
export function denseRow(matrix: Matrix, row: i32): usize {
  return matrix.dense + (((row * matrix.denseColumns) as usize) << (3 - matrix.narrow));
}

// @inline
export function denseEntry(row: usize, j: i32, narrow: bool): f64 {
  return narrow ? (load<f32>(row + ((j as usize) << 2)) as f64) : get(row, j);
}

/** The two entries that would lie `offset` bytes into the row if it were f64. */
// @inline
export function densePair(row: usize, offset: usize, narrow: bool): v128 {
  return narrow ? f64x2.promote_low_f32x4(v128.load64_zero(row + (offset >> 1))) : v128.load(row + offset);
}

/** out = scale·(`count` of a row's dense entries, from `first` on). An odd count writes one more. */
export function copyDense(out: usize, matrix: Matrix, row: i32, first: i32, count: i32, scale: f64): void {
  const narrow = matrix.narrow;
  const source = denseRow(matrix, row) + ((first as usize) << (3 - narrow));
  const scales = f64x2.splat(scale);
  for (let offset: usize = 0, end = at(0, count); offset < end; offset += 16)
    v128.store(out + offset, f64x2.mul(densePair(source, offset, narrow != 0), scales));
}

/** out = scale·row, with an entry for every column. It may write one more. */
export function expandRow(out: usize, matrix: Matrix, row: i32, scale: f64): void {
  if (matrix.indptr) memory.fill(out, 0, at(0, firstDense(matrix)));
  for (let entry = rowStart(matrix, row), end = rowStart(matrix, row + 1); entry < end; entry++)
    put(out, getInt(matrix.indices, entry), scale * entryValue(matrix.values, entry));
  copyDense(at(out, firstDense(matrix)), matrix, row, 0, matrix.denseColumns, scale);
}
