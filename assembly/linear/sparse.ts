// Products with CSR rows, for one output. Entries go four at a time, and a tail one by one.
import { addTo, at, atInt, get, getInt, put } from "../math/lanes";
import { Matrix } from "./matrix";

// @inline
export function sparseDot(
  x: usize,
  index: usize,
  end: usize,
  value: usize,
  valued: bool,
  stride: i32 = 1,
): f64 {
  let first = 0.0;
  let second = 0.0;
  for (; index + 16 <= end; index += 16, value += 32) {
    const a = get(x, load<i32>(index) * stride);
    const b = get(x, load<i32>(index, 4) * stride);
    const c = get(x, load<i32>(index, 8) * stride);
    const d = get(x, load<i32>(index, 12) * stride);
    first += valued ? a * load<f64>(value) + b * load<f64>(value, 8) : a + b;
    second += valued ? c * load<f64>(value, 16) + d * load<f64>(value, 24) : c + d;
  }
  for (; index < end; index += 4, value += 8) {
    first += valued
      ? get(x, load<i32>(index) * stride) * load<f64>(value)
      : get(x, load<i32>(index) * stride);
  }
  return first + second;
}

// @inline
export function sparseAdd(
  out: usize,
  scale: f64,
  index: usize,
  end: usize,
  value: usize,
  valued: bool,
  stride: i32 = 1,
): void {
  for (; index + 16 <= end; index += 16, value += 32) {
    // A row's columns differ, so all four loads can go ahead of the stores.
    const a = at(out, load<i32>(index) * stride);
    const b = at(out, load<i32>(index, 4) * stride);
    const c = at(out, load<i32>(index, 8) * stride);
    const d = at(out, load<i32>(index, 12) * stride);
    const sumA = load<f64>(a) + (valued ? scale * load<f64>(value) : scale);
    const sumB = load<f64>(b) + (valued ? scale * load<f64>(value, 8) : scale);
    const sumC = load<f64>(c) + (valued ? scale * load<f64>(value, 16) : scale);
    const sumD = load<f64>(d) + (valued ? scale * load<f64>(value, 24) : scale);
    store<f64>(a, sumA);
    store<f64>(b, sumB);
    store<f64>(c, sumC);
    store<f64>(d, sumD);
  }
  for (; index < end; index += 4, value += 8) {
    addTo(out, load<i32>(index) * stride, valued ? scale * load<f64>(value) : scale);
  }
}

export function sparseMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  const indptr = matrix.indptr;
  const indices = matrix.indices;
  const values = matrix.values;
  const intercept = get(x, matrix.columns);
  for (let t = 0; t < count; t++) {
    const bounds = atInt(indptr, getInt(rows, t));
    const start = load<i32>(bounds);
    const index = atInt(indices, start);
    const end = atInt(indices, load<i32>(bounds, 4));
    const sum = values
      ? sparseDot(x, index, end, at(values, start), true)
      : sparseDot(x, index, end, 0, false);
    put(z, t, sum + intercept);
  }
}

export function addSparseRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  const indptr = matrix.indptr;
  const indices = matrix.indices;
  const values = matrix.values;
  for (let t = 0; t < count; t++) {
    const bounds = atInt(indptr, getInt(rows, t));
    const start = load<i32>(bounds);
    const index = atInt(indices, start);
    const end = atInt(indices, load<i32>(bounds, 4));
    if (values) sparseAdd(out, get(scales, t), index, end, at(values, start), true);
    else sparseAdd(out, get(scales, t), index, end, 0, false);
  }
}

/** Replaces each column index by its entry in `places`. */
export function renumber(indices: usize, count: i32, places: usize): void {
  for (let k = 0; k < count; k++) store<i32>(atInt(indices, k), getInt(places, getInt(indices, k)));
}
