// The weights as dual ascent holds them, so that it can score a row, or move, for one output at a time.
// Those of CSR columns stay in x. Those of dense columns are copied: f32, output by output, for centred rows.
import { addTo, at, atInt, get, getInt } from "../math/lanes";
import { addScaled, dot } from "../math/vectors";
import { addFloats, atFloat, getFloat, mulAddFour, narrow, putFour } from "../network/floats";
import { denseRow, firstDense, Matrix, rowStart } from "./matrix";
import { sparseAdd, sparseDot } from "./sparse";

@unmanaged
export class DualWeights {
  matrix: Matrix;
  /** The dense columns, rounded up to a multiple of 16. The next three arrays have zeros past them. */
  pitch: i32;
  weights: usize;
  centre: usize;
  /** The dense entries of the row in hand, less the centre. */
  row: usize;
}

export function takeRow(held: DualWeights, i: i32): void {
  const columns = held.matrix.denseColumns;
  const centre = held.centre;
  const row = held.row;
  const end = atFloat(0, columns);
  let source = denseRow(held.matrix, i);
  if (!held.matrix.narrow) {
    narrow(row, source, columns);
    source = row;
  }
  for (let offset: usize = 0; offset < end; offset += 64) {
    const first = f32x4.sub(v128.load(source + offset), v128.load(centre + offset));
    const second = f32x4.sub(v128.load(source + offset, 16), v128.load(centre + offset, 16));
    const third = f32x4.sub(v128.load(source + offset, 32), v128.load(centre + offset, 32));
    const fourth = f32x4.sub(v128.load(source + offset, 48), v128.load(centre + offset, 48));
    v128.store(row + offset, first);
    v128.store(row + offset, second, 16);
    v128.store(row + offset, third, 32);
    v128.store(row + offset, fourth, 48);
  }
  for (let j = columns; j < held.pitch; j += 4) putFour(row, j, f32x4.splat(0));
}

/** Takes row i into the centre, a running mean, as its `count`th. */
export function addToCentre(held: DualWeights, i: i32, count: f32): void {
  takeRow(held, i);
  addFloats(held.centre, 1 / count, held.row, held.pitch);
}

// @inline
function weightsOf(held: DualWeights, k: i32): usize {
  return atFloat(held.weights, k * held.pitch);
}

// @inline
function sumOfFour(four: v128): f64 {
  const halves = f32x4.add(four, v128.shuffle<f64>(four, four, 1, 0));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

function dotFloats(a: usize, b: usize, length: i32): f64 {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (const end = atFloat(a, length); a < end; a += 64, b += 64) {
    first = mulAddFour(v128.load(a), v128.load(b), first);
    second = mulAddFour(v128.load(a, 16), v128.load(b, 16), second);
    third = mulAddFour(v128.load(a, 32), v128.load(b, 32), third);
    fourth = mulAddFour(v128.load(a, 48), v128.load(b, 48), fourth);
  }
  return sumOfFour(f32x4.add(f32x4.add(first, second), f32x4.add(third, fourth)));
}

/** Adds the products of the row in hand with the listed outputs' weights to `scores`. */
export function addDenseScores(held: DualWeights, outputs: usize, count: i32, scores: usize): void {
  const row = held.row;
  let t = 0;
  for (; t + 4 <= count; t += 4) {
    const a = weightsOf(held, getInt(outputs, t));
    const b = weightsOf(held, getInt(outputs, t + 1));
    const c = weightsOf(held, getInt(outputs, t + 2));
    const d = weightsOf(held, getInt(outputs, t + 3));
    let sumA = f32x4.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    for (let offset: usize = 0, end = atFloat(0, held.pitch); offset < end; offset += 32) {
      const low = v128.load(row + offset);
      const high = v128.load(row + offset, 16);
      sumA = f32x4.add(sumA, productOfEight(a + offset, low, high));
      sumB = f32x4.add(sumB, productOfEight(b + offset, low, high));
      sumC = f32x4.add(sumC, productOfEight(c + offset, low, high));
      sumD = f32x4.add(sumD, productOfEight(d + offset, low, high));
    }
    addTo(scores, t, sumOfFour(sumA));
    addTo(scores, t + 1, sumOfFour(sumB));
    addTo(scores, t + 2, sumOfFour(sumC));
    addTo(scores, t + 3, sumOfFour(sumD));
  }
  for (; t < count; t++) addTo(scores, t, dotFloats(weightsOf(held, getInt(outputs, t)), row, held.pitch));
}

// @inline
function productOfEight(weights: usize, low: v128, high: v128): v128 {
  return mulAddFour(low, v128.load(weights), f32x4.mul(high, v128.load(weights, 16)));
}

/** Takes row i in hand, and returns its sum of squares. */
export function centredLength(held: DualWeights, i: i32): f64 {
  const matrix = held.matrix;
  const count = rowStart(matrix, i + 1) - rowStart(matrix, i);
  const values = at(matrix.values, rowStart(matrix, i));
  takeRow(held, i);
  return dotFloats(held.row, held.row, held.pitch) + (matrix.values ? dot(values, values, count) : count);
}

/** Output k's intercept, and its product with row i's CSR entries. */
export function sparseScore(matrix: Matrix, i: i32, x: usize, k: i32): f64 {
  const stride = matrix.stride;
  const start = rowStart(matrix, i);
  const index = atInt(matrix.indices, start);
  const end = atInt(matrix.indices, rowStart(matrix, i + 1));
  const sum = matrix.values
    ? sparseDot(at(x, k), index, end, at(matrix.values, start), true, stride)
    : sparseDot(at(x, k), index, end, 0, false, stride);
  return sum + get(x, matrix.columns * stride + k);
}

/** Adds scale·(row i's CSR entries) to output k's weights. */
export function addSparseRow(matrix: Matrix, i: i32, x: usize, k: i32, scale: f64): void {
  const start = rowStart(matrix, i);
  const index = atInt(matrix.indices, start);
  const end = atInt(matrix.indices, rowStart(matrix, i + 1));
  if (matrix.values) sparseAdd(at(x, k), scale, index, end, at(matrix.values, start), true, matrix.stride);
  else sparseAdd(at(x, k), scale, index, end, 0, false, matrix.stride);
}

/** Adds scale·(the row in hand) to output k's weights. */
export function addDenseRow(held: DualWeights, k: i32, scale: f64): void {
  const scales = f32x4.splat(scale as f32);
  let out = weightsOf(held, k);
  for (let row = held.row, last = atFloat(row, held.pitch); row < last; row += 64, out += 64) {
    const first = mulAddFour(scales, v128.load(row), v128.load(out));
    const second = mulAddFour(scales, v128.load(row, 16), v128.load(out, 16));
    const third = mulAddFour(scales, v128.load(row, 32), v128.load(out, 32));
    const fourth = mulAddFour(scales, v128.load(row, 48), v128.load(out, 48));
    v128.store(out, first);
    v128.store(out, second, 16);
    v128.store(out, third, 32);
    v128.store(out, fourth, 48);
  }
}

/** out += share·(the weights, and the intercepts that go with rows as they are stored) */
export function addWeights(held: DualWeights, outputs: i32, x: usize, share: f64, out: usize): void {
  const matrix = held.matrix;
  const stride = matrix.stride;
  const first = firstDense(matrix) * stride;
  addScaled(out, out, share, x, first);
  for (let k = 0; k < outputs; k++) {
    const weights = weightsOf(held, k);
    for (let j = 0, columns = matrix.denseColumns; j < columns; j++)
      addTo(out, first + j * stride + k, share * getFloat(weights, j));
    const last = matrix.columns * stride + k;
    addTo(out, last, share * (get(x, last) - dotFloats(weights, held.centre, held.pitch)));
  }
}
