// Products with chosen rows of a matrix. `rows` lists `count` of them, in any order.
// x holds `stride` entries for each column and then the intercepts; `stride` is 1 or a multiple of 4.
// `panel` is room for panels.ts, which no other thread uses.

import { addTo, at, both, get, getInt, getPair, laneSum, put } from "../math/lanes";
import { addDenseMargins, addDenseRows } from "./dense";
import { denseEntry, denseRow, entryValue, firstDense, Matrix, rowStart } from "./matrix";
import { multiplyPanels, Product } from "./panels";
import { addSparseRows, sparseMargins } from "./sparse";
import { addOutputs, addWideRows, wideMargins } from "./wide";

// @inline
function densePart(matrix: Matrix, x: usize): usize {
  return at(x, firstDense(matrix) * matrix.stride);
}

/** z = A·x */
export function margins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize, panel: usize): void {
  if (matrix.stride > 1) wideMargins(matrix, rows, count, x, z);
  else if (matrix.indptr) sparseMargins(matrix, rows, count, x, z);
  else for (let t = 0; t < count; t++) put(z, t, get(x, matrix.columns));
  if (!matrix.denseColumns) return;
  if (matrix.stride > 1) multiplyPanels(Product.Margins, matrix, rows, count, densePart(matrix, x), z, panel);
  else addDenseMargins(matrix, rows, count, densePart(matrix, x), z);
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
export function addRows(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  out: usize,
  panel: usize,
): void {
  const ofDense = densePart(matrix, out);
  if (matrix.stride > 1) {
    if (matrix.indptr) addWideRows(matrix, rows, count, scales, out);
    if (matrix.denseColumns) multiplyPanels(Product.Transposed, matrix, rows, count, ofDense, scales, panel);
  } else {
    if (matrix.indptr) addSparseRows(matrix, rows, count, scales, out);
    if (matrix.denseColumns) addDenseRows(matrix, rows, count, scales, ofDense);
  }
  addToIntercepts(matrix, count, scales, out);
}

/** `addRows` with every entry of A squared. */
export function addSquaredRows(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  out: usize,
  panel: usize,
): void {
  const stride = matrix.stride;
  const indices = matrix.indices;
  const values = matrix.values;
  if (!values && !matrix.denseColumns) {
    addRows(matrix, rows, count, scales, out, panel);
    return;
  }
  for (let t = 0; t < count; t++) {
    const row = getInt(rows, t);
    for (let entry = rowStart(matrix, row), end = rowStart(matrix, row + 1); entry < end; entry++) {
      const value = entryValue(values, entry);
      const column = getInt(indices, entry);
      if (stride == 1) addTo(out, column, value * value * get(scales, t));
      else addOutputs(at(out, column * stride), value * value, at(scales, t * stride), stride);
    }
  }
  if (matrix.denseColumns)
    multiplyPanels(Product.Squared, matrix, rows, count, densePart(matrix, out), scales, panel);
  addToIntercepts(matrix, count, scales, out);
}

// @inline
function raise(out: usize, column: i32, value: f64): void {
  if (abs(value) > get(out, column)) put(out, column, abs(value));
}

/** The largest magnitude in each column, over the first `count` rows. */
export function columnMaxima(matrix: Matrix, count: i32, out: usize): void {
  for (let entry = 0, end = rowStart(matrix, count); entry < end; entry++)
    raise(out, getInt(matrix.indices, entry), entryValue(matrix.values, entry));
  for (let row = 0; row < count; row++)
    for (let j = 0; j < matrix.denseColumns; j++)
      raise(out, firstDense(matrix) + j, denseEntry(denseRow(matrix, row), j, matrix.narrow != 0));
}
