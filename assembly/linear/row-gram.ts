// Products of rows with each other, for a preconditioner that works in the space of the rows.
import { at, atInt, get, getInt, put } from "../math/lanes";
import { dot } from "../math/vectors";
import { addPanelGram, PANEL_ROWS, triangleRow } from "./gram";
import { copyDense, denseEntry, denseRow, entryValue, firstDense, Matrix, rowStart } from "./matrix";
import { PANEL_ENTRIES } from "./panels";
import { sparseMargins } from "./sparse";

/** Each of the first `count` rows' sum of squares. */
export function squaredLengths(matrix: Matrix, count: i32, out: usize, panel: usize): void {
  for (let row = 0; row < count; row++) {
    const length = rowStart(matrix, row + 1) - rowStart(matrix, row);
    const values = at(matrix.values, rowStart(matrix, row));
    let sum = matrix.values ? dot(values, values, length) : (length as f64);
    for (let first = 0; first < matrix.denseColumns; first += PANEL_ENTRIES) {
      const width = min(PANEL_ENTRIES, matrix.denseColumns - first);
      copyDense(panel, matrix, row, first, width, 1);
      sum += dot(panel, panel, width);
    }
    put(out, row, sum);
  }
}

/**
 * out = A·diag(scales)·Aᵀ over the listed rows, as a packed triangle, without the intercept. `out` starts as zeros.
 * So does `scratch`, which holds a sparse row with an entry for each column, or a panel of dense columns.
 */
export function rowGram(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  scratch: usize,
  out: usize,
): void {
  const columns = matrix.denseColumns;
  for (let i = 0; matrix.indptr && i < count; i++) {
    const bounds = atInt(matrix.indptr, getInt(rows, i));
    for (let entry = getInt(bounds, 0); entry < getInt(bounds, 1); entry++) {
      const j = getInt(matrix.indices, entry);
      put(scratch, j, get(scales, j) * entryValue(matrix.values, entry));
    }
    sparseMargins(matrix, rows, i + 1, scratch, triangleRow(out, i));
    for (let entry = getInt(bounds, 0); entry < getInt(bounds, 1); entry++)
      put(scratch, getInt(matrix.indices, entry), 0);
  }
  const width = (count + 3) & ~3;
  for (let first = 0; first < columns; first += PANEL_ROWS) {
    const depth = min(PANEL_ROWS, columns - first);
    const roots = at(scratch, (PANEL_ROWS + 4) * width);
    for (let j = 0; j < depth; j++) put(roots, j, sqrt(get(scales, firstDense(matrix) + first + j)));
    for (let i = 0; i < count; i++) {
      const row = denseRow(matrix, getInt(rows, i));
      for (let j = 0; j < depth; j++)
        put(scratch, j * width + i, get(roots, j) * denseEntry(row, first + j, matrix.narrow != 0));
    }
    addPanelGram(out, count, scratch, width, depth, 0, 1);
  }
}

/** For terms u·uᵀ ⊗ a·aᵀ: out = the products of their u, times those of their rows in `gram` plus `shift`. */
export function termGram(
  out: usize,
  gram: usize,
  shift: f64,
  slots: usize,
  directions: usize,
  count: i32,
  stride: i32,
): void {
  for (let i = 0; i < count; i++) {
    const products = triangleRow(gram, getInt(slots, i));
    for (let t = 0; t <= i; t++) {
      const alike = dot(at(directions, i * stride), at(directions, t * stride), stride);
      put(triangleRow(out, i), t, alike * (get(products, getInt(slots, t)) + shift));
    }
  }
}
