// Formed Hessians: a weighted Gram matrix, its Cholesky factor, and solves with it.
// A triangle is packed by rows: row j starts at j(j + 1)/2. Any order.

import { addTo, at, atInt, both, get, getInt, put, putPair } from "../math/lanes";
import { addTiles } from "../math/tiles";
import { addScaled, dot } from "../math/vectors";
import { dotFourRows } from "./dense";
import { expandRow, Matrix } from "./matrix";
import { sparseAdd } from "./sparse";

/** Threads own a triangle's rows in bands of 2^3, so that they seldom share a cache line. */
const BAND_BITS = 3;
/** The dense rows that go into a Gram matrix at once. Four columns of them stay in the first-level cache. */
export const PANEL_ROWS = 64;
/** Keeps a singular matrix factorable, at a size that rounding cannot undo. */
const JITTER = 1e-14;

// @inline
export function triangleRow(triangle: usize, j: i32): usize {
  return at(triangle, (j * (j + 1)) >> 1);
}

// @inline
function owns(j: i32, part: i32, parts: i32): bool {
  return ((j >> BAND_BITS) & (parts - 1)) == part;
}

function addSparseGram(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  out: usize,
  part: i32,
  parts: i32,
): void {
  const indices = matrix.indices;
  const values = matrix.values;
  const columns = matrix.columns;
  for (let t = 0; t < count; t++) {
    const start = getInt(matrix.indptr, getInt(rows, t));
    const end = getInt(matrix.indptr, getInt(rows, t) + 1);
    const first = atInt(indices, start);
    const scale = get(scales, t);
    // The intercept is one more entry, of value 1, in the last column.
    for (let entry = start; entry < end + matrix.hasIntercept; entry++) {
      const j = entry < end ? getInt(indices, entry) : columns;
      if (!owns(j, part, parts)) continue;
      const target = triangleRow(out, j);
      const last = atInt(indices, min(entry + 1, end));
      if (values)
        sparseAdd(
          target,
          entry < end ? scale * get(values, entry) : scale,
          first,
          last,
          at(values, start),
          true,
        );
      else sparseAdd(target, scale, first, last, 0, false);
      if (entry == end) addTo(target, j, scale);
    }
  }
}

/** out += PᵀP, four rows at a time. P has `depth` rows of `width`, and room for four more after PANEL_ROWS. */
export function addPanelGram(
  out: usize,
  order: i32,
  panel: usize,
  width: i32,
  depth: i32,
  part: i32,
  parts: i32,
): void {
  const pitch = at(0, width);
  const strip = at(panel, PANEL_ROWS * width);
  for (let j = 0; j < order; j += 4) {
    if (!owns(j, part, parts)) continue;
    memory.fill(strip, 0, 4 * pitch);
    addTiles(strip, 4, j + 4, depth, at(panel, j), 8, pitch, panel, pitch);
    for (let k = j; k < min(j + 4, order); k++)
      addScaled(triangleRow(out, k), triangleRow(out, k), 1, at(strip, (k - j) * width), k + 1);
  }
}

/** Copies the rows into a panel, each times the root of its scale. */
function addDenseGram(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  out: usize,
  part: i32,
  parts: i32,
  panel: usize,
): void {
  const columns = matrix.columns;
  const order = columns + matrix.hasIntercept;
  const width = (columns + 4) & ~3;
  for (let first = 0; first < count; first += PANEL_ROWS) {
    const depth = min(PANEL_ROWS, count - first);
    for (let t = 0; t < depth; t++) {
      const root = sqrt(get(scales, first + t));
      const copy = at(panel, t * width);
      expandRow(copy, matrix, getInt(rows, first + t), root);
      put(copy, columns, root);
    }
    addPanelGram(out, order, panel, width, depth, part, parts);
  }
}

/**
 * out += Aᵀ·diag(scales)·A, in the rows that `part` owns; `parts` is a power of two.
 * Each entry is summed in the same order for any number of parts.
 */
export function addGram(
  matrix: Matrix,
  rows: usize,
  count: i32,
  scales: usize,
  out: usize,
  part: i32,
  parts: i32,
  panel: usize,
): void {
  if (!matrix.denseColumns) addSparseGram(matrix, rows, count, scales, out, part, parts);
  else addDenseGram(matrix, rows, count, scales, out, part, parts, panel);
}

/** The factor's entries left of column `first`, in the four rows from `first` on. They share their loads. */
function eliminateFour(triangle: usize, first: i32, dots: usize): void {
  const a = triangleRow(triangle, first);
  const b = triangleRow(triangle, first + 1);
  const c = triangleRow(triangle, first + 2);
  const d = triangleRow(triangle, first + 3);
  for (let j = 0; j < first; j++) {
    const other = triangleRow(triangle, j);
    const inverse = get(other, j);
    putPair(dots, 0, both(0));
    putPair(dots, 2, both(0));
    dotFourRows(dots, other, j, a, b, c, d, false);
    put(a, j, (get(a, j) - get(dots, 0)) * inverse);
    put(b, j, (get(b, j) - get(dots, 1)) * inverse);
    put(c, j, (get(c, j) - get(dots, 2)) * inverse);
    put(d, j, (get(d, j) - get(dots, 3)) * inverse);
  }
}

/** Factors triangle + diag(diagonal) in place. The factor's diagonal is stored inverted. `scratch` holds 4. */
export function cholesky(triangle: usize, order: i32, diagonal: usize, scratch: usize): void {
  for (let i = 0; i < order; i++) {
    const row = triangleRow(triangle, i);
    const first = i & ~3;
    const inFour = first + 4 <= order;
    if (inFour && i == first) eliminateFour(triangle, first, scratch);
    for (let j = inFour ? first : 0; j < i; j++) {
      const other = triangleRow(triangle, j);
      put(row, j, (get(row, j) - dot(row, other, j)) * get(other, j));
    }
    const entry = get(row, i) + get(diagonal, i);
    const pivot = max(entry - dot(row, row, i), 0) + JITTER * entry;
    put(row, i, pivot > 0 ? 1 / sqrt(pivot) : 1);
  }
}

/** Solves L·Lᵀ·w = v in place. */
export function choleskySolve(factor: usize, order: i32, v: usize): void {
  for (let i = 0; i < order; i++) {
    const row = triangleRow(factor, i);
    put(v, i, (get(v, i) - dot(row, v, i)) * get(row, i));
  }
  for (let i = order - 1; i >= 0; i--) {
    const row = triangleRow(factor, i);
    put(v, i, get(v, i) * get(row, i));
    addScaled(v, v, -get(v, i), row, i);
  }
}
