// Products with the dense columns, for one output. Rows go four at a time, so up to three margins past `count` change.
import { addTo, at, both, get, getInt, laneSum, mulAdd } from "../math/lanes";
import { denseEntry, densePair, denseRow, Matrix } from "./matrix";

/** The row at place t of the list; past the end, the last one again. */
// @inline
function listedRow(matrix: Matrix, rows: usize, t: i32, count: i32): usize {
  return denseRow(matrix, getInt(rows, min(t, count - 1)));
}

/** Adds x·a, x·b, x·c and x·d, over `length` entries, to `out`. */
export function dotFourRows(
  out: usize,
  x: usize,
  length: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  narrow: bool,
): void {
  let sumA = both(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  const end = at(0, length & ~1);
  for (let offset: usize = 0; !narrow && offset < end; offset += 16) {
    const pair = v128.load(x + offset);
    sumA = mulAdd(pair, v128.load(a + offset), sumA);
    sumB = mulAdd(pair, v128.load(b + offset), sumB);
    sumC = mulAdd(pair, v128.load(c + offset), sumC);
    sumD = mulAdd(pair, v128.load(d + offset), sumD);
  }
  for (let offset: usize = 0; narrow && offset < end; offset += 16) {
    const pair = v128.load(x + offset);
    sumA = mulAdd(pair, densePair(a, offset, true), sumA);
    sumB = mulAdd(pair, densePair(b, offset, true), sumB);
    sumC = mulAdd(pair, densePair(c, offset, true), sumC);
    sumD = mulAdd(pair, densePair(d, offset, true), sumD);
  }
  addTo(out, 0, laneSum(sumA));
  addTo(out, 1, laneSum(sumB));
  addTo(out, 2, laneSum(sumC));
  addTo(out, 3, laneSum(sumD));
  if (!(length & 1)) return;
  const last = length - 1;
  addTo(out, 0, get(x, last) * denseEntry(a, last, narrow));
  addTo(out, 1, get(x, last) * denseEntry(b, last, narrow));
  addTo(out, 2, get(x, last) * denseEntry(c, last, narrow));
  addTo(out, 3, get(x, last) * denseEntry(d, last, narrow));
}

/** z += A·x, where x starts at the dense columns. */
export function addDenseMargins(matrix: Matrix, rows: usize, count: i32, x: usize, z: usize): void {
  for (let t = 0; t < count; t += 4) {
    dotFourRows(
      at(z, t),
      x,
      matrix.denseColumns,
      listedRow(matrix, rows, t, count),
      listedRow(matrix, rows, t + 1, count),
      listedRow(matrix, rows, t + 2, count),
      listedRow(matrix, rows, t + 3, count),
      matrix.narrow != 0,
    );
  }
}

/** out += sa·a + sb·b + sc·c + sd·d, over `length` entries less any odd one. */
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
  narrow: bool,
): void {
  const pa = both(sa);
  const pb = both(sb);
  const pc = both(sc);
  const pd = both(sd);
  for (let offset: usize = 0, end = at(0, length & ~1); offset < end; offset += 16) {
    const first = mulAdd(pa, densePair(a, offset, narrow), f64x2.mul(pb, densePair(b, offset, narrow)));
    const second = mulAdd(pc, densePair(c, offset, narrow), f64x2.mul(pd, densePair(d, offset, narrow)));
    v128.store(out + offset, f64x2.add(v128.load(out + offset), f64x2.add(first, second)));
  }
}

// @inline
function scaleOrZero(scales: usize, t: i32, count: i32): f64 {
  return t < count ? get(scales, t) : 0.0;
}

/** out += Aᵀ·scales, where `out` starts at the dense columns. */
export function addDenseRows(matrix: Matrix, rows: usize, count: i32, scales: usize, out: usize): void {
  const length = matrix.denseColumns;
  const narrow = matrix.narrow != 0;
  for (let t = 0; t < count; t += 4) {
    const sa = get(scales, t);
    const sb = scaleOrZero(scales, t + 1, count);
    const sc = scaleOrZero(scales, t + 2, count);
    const sd = scaleOrZero(scales, t + 3, count);
    const a = listedRow(matrix, rows, t, count);
    const b = listedRow(matrix, rows, t + 1, count);
    const c = listedRow(matrix, rows, t + 2, count);
    const d = listedRow(matrix, rows, t + 3, count);
    if (narrow) addFourRows(out, length, sa, a, sb, b, sc, c, sd, d, true);
    else addFourRows(out, length, sa, a, sb, b, sc, c, sd, d, false);
    if (!(length & 1)) continue;
    const last = length - 1;
    const first = sa * denseEntry(a, last, narrow) + sb * denseEntry(b, last, narrow);
    addTo(out, last, first + sc * denseEntry(c, last, narrow) + sd * denseEntry(d, last, narrow));
  }
}
