// Products with dense rows, for one output. Rows go four at a time, so up to three margins past `count` are written.
import { addTo, at, both, get, getInt, laneSum, mulAdd, put } from "../math/lanes";
import { Matrix } from "./matrix";

/** The dense row at place t of the list; past the end, the last one again. */
// @inline
export function denseRow(matrix: Matrix, rows: usize, t: i32, count: i32): usize {
  return at(matrix.values, getInt(rows, min(t, count - 1)) * matrix.columns);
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

export function denseMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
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
function scaleOrZero(scales: usize, t: i32, count: i32): f64 {
  return t < count ? get(scales, t) : 0.0;
}

export function addDenseRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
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
