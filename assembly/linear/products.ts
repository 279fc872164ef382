// Products with chosen rows of a matrix. `rows` lists `count` of them, in any order.
// x holds `stride` entries for each column and then the intercepts; `stride` is 1 or a multiple of 4.

import { addTo, get, getInt, put } from "../math/lanes";
import { addDenseRows, denseMargins } from "./dense";
import { columnOf, entryValue, Matrix, rowStart } from "./matrix";
import { addSparseRows, sparseMargins } from "./sparse";
import { addWideRows, wideMargins } from "./wide";

/** z = A·x */
export function margins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  if (matrix.stride > 1) wideMargins(matrix, rows, count, x, z);
  else if (matrix.indptr) sparseMargins(matrix, rows, count, x, z);
  else denseMargins(matrix, rows, count, x, z);
}

function addToIntercepts(matrix: Matrix, count: i32, scales: usize, out: usize): void {
  const stride = matrix.stride;
  for (let k = 0; matrix.hasIntercept && k < stride; k++) {
    let sum = 0.0;
    for (let t = 0; t < count; t++) sum += get(scales, t * stride + k);
    addTo(out, matrix.columns * stride + k, sum);
  }
}

/** out += Aᵀ·scales */
export function addRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  if (matrix.stride > 1) addWideRows(matrix, rows, count, scales, out);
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
    for (let k = 0; k < stride; k++) {
      const scale = get(scales, t * stride + k);
      for (let entry = start; entry < end; entry++) {
        addTo(
          out,
          columnOf(indices, entry, start) * stride + k,
          scale * get(values, entry) * get(values, entry),
        );
      }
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
