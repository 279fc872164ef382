// Products with chosen rows of a matrix. `rows` lists `count` of them, in any order.
// x holds `stride` entries for each column and then the intercepts; `stride` is 1 or a multiple of 4.

import { addTo, at, both, get, getInt, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";
import { addDenseRows, denseMargins } from "./dense";
import { columnOf, entryValue, Matrix, rowStart } from "./matrix";
import { addSparseRows, sparseMargins } from "./sparse";
import { addDenseWideRows, addOutputs, addWideRows, denseWideMargins, wideMargins } from "./wide";

/** Whether these are consecutive dense rows with several outputs, which makes a product of two whole matrices. */
function isDenseBlock(matrix: Matrix, rows: usize, count: i32): bool {
  if (matrix.stride == 1 || matrix.indptr || count < 4) return false;
  for (let t = 1; t < count; t++) if (getInt(rows, t) != getInt(rows, 0) + t) return false;
  return true;
}

/** z = A·x */
export function margins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  if (isDenseBlock(matrix, rows, count)) denseWideMargins(matrix, getInt(rows, 0), count, x, z);
  else if (matrix.stride > 1) wideMargins(matrix, rows, count, x, z);
  else if (matrix.indptr) sparseMargins(matrix, rows, count, x, z);
  else denseMargins(matrix, rows, count, x, z);
}

function addToIntercepts(matrix: Matrix, count: i32, scales: usize, out: usize): void {
  const stride = matrix.stride;
  if (!matrix.hasIntercept) return;
  if (stride > 1) {
    for (let t = 0; t < count; t++)
      addOutputs(at(out, matrix.columns * stride), 1, at(scales, t * stride), stride);
    return;
  }
  let sums = both(0);
  for (let t = 1; t < count; t += 2) sums = f64x2.add(sums, getPair(scales, t - 1));
  addTo(out, matrix.columns, laneSum(sums) + (count & 1 ? get(scales, count - 1) : 0));
}

/** out += Aᵀ·scales */
export function addRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  if (isDenseBlock(matrix, rows, count)) addDenseWideRows(matrix, getInt(rows, 0), count, scales, out);
  else if (matrix.stride > 1) addWideRows(matrix, rows, count, scales, out);
  else if (matrix.indptr) addSparseRows(matrix, rows, count, scales, out);
  else addDenseRows(matrix, rows, count, scales, out);
  addToIntercepts(matrix, count, scales, out);
}

/** `addRows` with every entry of A squared. */
export function addSquaredRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  const stride = matrix.stride;
  const indices = matrix.indices;
  const values = matrix.values;
  if (!values) {
    addRows(matrix, rows, count, scales, out);
    return;
  }
  for (let t = 0; t < count; t++) {
    const start = rowStart(matrix, getInt(rows, t));
    const end = rowStart(matrix, getInt(rows, t) + 1);
    let entry = start;
    const scale = both(get(scales, t));
    for (; stride == 1 && !indices && entry + 2 <= end; entry += 2) {
      const pair = getPair(values, entry);
      putPair(out, entry - start, mulAdd(f64x2.mul(scale, pair), pair, getPair(out, entry - start)));
    }
    for (; entry < end; entry++) {
      const square = get(values, entry) * get(values, entry);
      const column = columnOf(indices, entry, start);
      if (stride == 1) addTo(out, column, square * get(scales, t));
      else addOutputs(at(out, column * stride), square, at(scales, t * stride), stride);
    }
  }
  addToIntercepts(matrix, count, scales, out);
}

/** The largest magnitude in each column, over the first `count` rows. */
export function columnMaxima(matrix: Matrix, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const start = rowStart(matrix, row);
    for (let entry = start, end = rowStart(matrix, row + 1); entry < end; entry++) {
      const column = columnOf(matrix.indices, entry, start);
      const size = abs(entryValue(matrix.values, entry));
      if (size > get(out, column)) put(out, column, size);
    }
  }
}
