// Products with chosen rows of a matrix. `rows` lists `count` of them, in any order.
// x holds `stride` entries for each column and then the intercepts; `stride` is 1 or a multiple of 4.
// Dense rows go four at a time, so `margins` may write up to three entries past `count`.
import { addTo, at, atInt, both, get, getInt, getPair, laneSum, mulAdd, put, putPair } from "./lanes";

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

/** The dense row at place t of the list; past the end, the last one again. */
// @inline
export function denseRow(matrix: Matrix, rows: usize, t: i32, count: i32): usize {
  return at(matrix.values, getInt(rows, min(t, count - 1)) * matrix.columns);
}

// @inline
function sparseDot(x: usize, index: usize, end: usize, value: usize, valued: bool): f64 {
  let first = 0.0;
  let second = 0.0;
  for (; index + 16 <= end; index += 16, value += 32) {
    const a = get(x, load<i32>(index));
    const b = get(x, load<i32>(index, 4));
    const c = get(x, load<i32>(index, 8));
    const d = get(x, load<i32>(index, 12));
    first += valued ? a * load<f64>(value) + b * load<f64>(value, 8) : a + b;
    second += valued ? c * load<f64>(value, 16) + d * load<f64>(value, 24) : c + d;
  }
  for (; index < end; index += 4, value += 8) {
    first += valued ? get(x, load<i32>(index)) * load<f64>(value) : get(x, load<i32>(index));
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
): void {
  for (; index + 16 <= end; index += 16, value += 32) {
    // A row's columns differ, so all four loads can go ahead of the stores.
    const a = at(out, load<i32>(index));
    const b = at(out, load<i32>(index, 4));
    const c = at(out, load<i32>(index, 8));
    const d = at(out, load<i32>(index, 12));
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
    addTo(out, load<i32>(index), valued ? scale * load<f64>(value) : scale);
  }
}

function sparseMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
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

function addSparseRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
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

/** Writes x·a, x·b, x·c and x·d, over `length` entries, to `out`. */
// @inline
export function dotFourRows(out: usize, x: usize, length: i32, a: usize, b: usize, c: usize, d: usize): void {
  // An odd entry goes first, in the low lane alone.
  const odd = length & 1;
  const head = odd ? v128.load64_zero(x) : both(0);
  let sumA = f64x2.mul(head, v128.load64_zero(a));
  let sumB = f64x2.mul(head, v128.load64_zero(b));
  let sumC = f64x2.mul(head, v128.load64_zero(c));
  let sumD = f64x2.mul(head, v128.load64_zero(d));
  for (let offset = at(0, odd), end = at(0, length); offset < end; offset += 16) {
    const pair = v128.load(x + offset);
    sumA = mulAdd(pair, v128.load(a + offset), sumA);
    sumB = mulAdd(pair, v128.load(b + offset), sumB);
    sumC = mulAdd(pair, v128.load(c + offset), sumC);
    sumD = mulAdd(pair, v128.load(d + offset), sumD);
  }
  put(out, 0, laneSum(sumA));
  put(out, 1, laneSum(sumB));
  put(out, 2, laneSum(sumC));
  put(out, 3, laneSum(sumD));
}

function denseMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  const intercept = get(x, matrix.columns);
  for (let t = 0; t < count; t += 4) {
    dotFourRows(
      at(z, t),
      x,
      matrix.columns,
      denseRow(matrix, rows, t, count),
      denseRow(matrix, rows, t + 1, count),
      denseRow(matrix, rows, t + 2, count),
      denseRow(matrix, rows, t + 3, count),
    );
    for (let k = t; k < t + 4; k++) addTo(z, k, intercept);
  }
}

/** out += sa·a + sb·b + sc·c + sd·d, over `length` entries. */
// @inline
export function addFourRows(
  out: usize,
  length: i32,
  sa: f64,
  a: usize,
  sb: f64,
  b: usize,
  sc: f64,
  c: usize,
  sd: f64,
  d: usize,
): void {
  const pa = both(sa);
  const pb = both(sb);
  const pc = both(sc);
  const pd = both(sd);
  for (let offset: usize = 0, end = at(0, length & ~1); offset < end; offset += 16) {
    const first = mulAdd(pa, v128.load(a + offset), f64x2.mul(pb, v128.load(b + offset)));
    const second = mulAdd(pc, v128.load(c + offset), f64x2.mul(pd, v128.load(d + offset)));
    v128.store(out + offset, f64x2.add(v128.load(out + offset), f64x2.add(first, second)));
  }
  const last = length - 1;
  if (length & 1)
    addTo(out, last, sa * get(a, last) + sb * get(b, last) + sc * get(c, last) + sd * get(d, last));
}

// @inline
export function scaleOrZero(scales: usize, t: i32, count: i32): f64 {
  return t < count ? get(scales, t) : 0.0;
}

function addDenseRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  for (let t = 0; t < count; t += 4) {
    addFourRows(
      out,
      matrix.columns,
      get(scales, t),
      denseRow(matrix, rows, t, count),
      scaleOrZero(scales, t + 1, count),
      denseRow(matrix, rows, t + 1, count),
      scaleOrZero(scales, t + 2, count),
      denseRow(matrix, rows, t + 2, count),
      scaleOrZero(scales, t + 3, count),
      denseRow(matrix, rows, t + 3, count),
    );
  }
}

// With several outputs the lanes run across them, and a row's entries go four at a time, whatever the storage.
// @inline
function outputsOf(x: usize, indices: usize, entry: i32, start: i32, stride: i32): usize {
  return at(x, columnOf(indices, entry, start) * stride);
}

function wideMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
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
        outputsOf(x, indices, entry, start, stride),
        entryValue(values, entry + 1),
        outputsOf(x, indices, entry + 1, start, stride),
        entryValue(values, entry + 2),
        outputsOf(x, indices, entry + 2, start, stride),
        entryValue(values, entry + 3),
        outputsOf(x, indices, entry + 3, start, stride),
      );
    }
    for (; entry < end; entry++) {
      addOutputs(out, entryValue(values, entry), outputsOf(x, indices, entry, start, stride), stride);
    }
  }
}

// @inline
function addOutputs(out: usize, scale: f64, source: usize, stride: i32): void {
  const scales = both(scale);
  for (let offset: usize = 0, end = at(0, stride); offset < end; offset += 32) {
    v128.store(out + offset, mulAdd(scales, v128.load(source + offset), v128.load(out + offset)));
    v128.store(out + offset, mulAdd(scales, v128.load(source + offset, 16), v128.load(out + offset, 16)), 16);
  }
}

function addWideRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  const stride = matrix.stride;
  const indices = matrix.indices;
  const values = matrix.values;
  for (let t = 0; t < count; t++) {
    const start = rowStart(matrix, getInt(rows, t));
    const end = rowStart(matrix, getInt(rows, t) + 1);
    const source = at(scales, t * stride);
    let entry = start;
    for (; entry + 4 <= end; entry += 4) {
      const a = outputsOf(out, indices, entry, start, stride);
      const b = outputsOf(out, indices, entry + 1, start, stride);
      const c = outputsOf(out, indices, entry + 2, start, stride);
      const d = outputsOf(out, indices, entry + 3, start, stride);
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
      addOutputs(outputsOf(out, indices, entry, start, stride), entryValue(values, entry), source, stride);
    }
  }
}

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
