// Products with CSR rows, for several outputs. The lanes run across them, and a row's entries go four at a time.

import { addTo, at, both, get, getInt, getPair, mulAdd, putPair } from "../math/lanes";
import { multiply, scale as scaleVector } from "../math/vectors";
import { addFourRows } from "./dense";
import { entryValue, Matrix, rowStart } from "./matrix";

// @inline
function outputsOf(x: usize, indices: usize, entry: i32, stride: i32): usize {
  return at(x, getInt(indices, entry) * stride);
}

/** z = the intercepts, plus the product with any CSR entries. */
export function wideMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  const stride = matrix.stride;
  const indices = matrix.indices;
  const values = matrix.values;
  const intercepts = at(x, matrix.columns * stride);
  for (let t = 0; t < count; t++) {
    const start = rowStart(matrix, getInt(rows, t));
    const end = rowStart(matrix, getInt(rows, t) + 1);
    const out = at(z, t * stride);
    for (let k = 0; k < stride; k += 2) putPair(out, k, getPair(intercepts, k));
    let entry = start;
    for (; entry + 4 <= end; entry += 4) {
      addFourRows(
        out,
        stride,
        entryValue(values, entry),
        outputsOf(x, indices, entry, stride),
        entryValue(values, entry + 1),
        outputsOf(x, indices, entry + 1, stride),
        entryValue(values, entry + 2),
        outputsOf(x, indices, entry + 2, stride),
        entryValue(values, entry + 3),
        outputsOf(x, indices, entry + 3, stride),
        false,
      );
    }
    for (; entry < end; entry++) {
      addOutputs(out, entryValue(values, entry), outputsOf(x, indices, entry, stride), stride);
    }
  }
}

// @inline
export function addOutputs(out: usize, scale: f64, source: usize, stride: i32): void {
  const scales = both(scale);
  for (let offset: usize = 0, end = at(0, stride); offset < end; offset += 32) {
    v128.store(out + offset, mulAdd(scales, v128.load(source + offset), v128.load(out + offset)));
    v128.store(out + offset, mulAdd(scales, v128.load(source + offset, 16), v128.load(out + offset, 16)), 16);
  }
}

export function addWideRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  const stride = matrix.stride;
  const indices = matrix.indices;
  const values = matrix.values;
  for (let t = 0; t < count; t++) {
    const start = rowStart(matrix, getInt(rows, t));
    const end = rowStart(matrix, getInt(rows, t) + 1);
    const source = at(scales, t * stride);
    let entry = start;
    for (; entry + 4 <= end; entry += 4) {
      const a = outputsOf(out, indices, entry, stride);
      const b = outputsOf(out, indices, entry + 1, stride);
      const c = outputsOf(out, indices, entry + 2, stride);
      const d = outputsOf(out, indices, entry + 3, stride);
      const valueA = both(entryValue(values, entry));
      const valueB = both(entryValue(values, entry + 1));
      const valueC = both(entryValue(values, entry + 2));
      const valueD = both(entryValue(values, entry + 3));
      for (let offset: usize = 0, last = at(0, stride); offset < last; offset += 16) {
        const pair = v128.load(source + offset);
        v128.store(a + offset, mulAdd(valueA, pair, v128.load(a + offset)));
        v128.store(b + offset, mulAdd(valueB, pair, v128.load(b + offset)));
        v128.store(c + offset, mulAdd(valueC, pair, v128.load(c + offset)));
        v128.store(d + offset, mulAdd(valueD, pair, v128.load(d + offset)));
      }
    }
    for (; entry < end; entry++) {
      addOutputs(outputsOf(out, indices, entry, stride), entryValue(values, entry), source, stride);
    }
  }
}

/** Moves each of `count` columns' outputs alike, until their mean is `scale` times that in `source`. */
export function setOutputMeans(
  out: usize,
  source: usize,
  scale: f64,
  count: i32,
  outputs: i32,
  stride: i32,
): void {
  for (let first = 0; first < count * stride; first += stride) {
    let shift = 0.0;
    for (let k = first; k < first + outputs; k++) shift += scale * get(source, k) - get(out, k);
    shift /= outputs;
    for (let k = first; k < first + outputs; k++) addTo(out, k, shift);
  }
}

/** Multiplies each of `count` columns' outputs by that column's scale. */
export function scaleOutputs(v: usize, scales: usize, count: i32, stride: i32): void {
  if (stride == 1) multiply(v, v, scales, count);
  else for (let j = 0; j < count; j++) scaleVector(at(v, j * stride), get(scales, j), stride);
}
