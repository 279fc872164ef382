// Full passes, one chunk of rows a call, block by block. Chunks share nothing that they write,
// so threads may take them in any order. All have one signature, (rows, part, out, a, b).

import { at, atInt, both, get, getPair, mulAdd, put, putPair } from "../math/lanes";
import { dot, multiply } from "../math/vectors";
import { secondDerivative, softmaxHessianTimes } from "../objective/losses";
import { addGram } from "./gram";
import { addRows, addSquaredRows, margins } from "./products";
import { evaluate, Rows, weigh } from "./rows";

// @inline
function chunkEnd(rows: Rows, chunk: i32): i32 {
  return min((chunk + 1) * rows.chunkRows, rows.count);
}

// @inline
function scratchOf(rows: Rows, chunk: i32): usize {
  return at(rows.scratch, chunk * rows.blockRows * rows.matrix.stride);
}

// @inline
function panelOf(rows: Rows, chunk: i32): usize {
  return at(rows.panels, chunk * rows.panelLength);
}

function clearedSum(rows: Rows, chunk: i32, out: usize): usize {
  const sum = chunk ? at(rows.partials, (chunk - 1) * rows.partialLength) : out;
  memory.fill(sum, 0, at(0, (rows.matrix.columns + 1) * rows.matrix.stride));
  return sum;
}

function evaluateBlock(rows: Rows, chunk: i32, i: i32, count: i32, x: usize): void {
  const slopes = at(rows.slopes, i * rows.matrix.stride);
  evaluate(
    rows,
    atInt(rows.everyRow, i),
    count,
    x,
    at(rows.targets, i),
    at(rows.losses, i),
    slopes,
    panelOf(rows, chunk),
  );
}

/** Stores every row's loss and slopes at x. */
export function lossPass(rows: Rows, chunk: i32, _out: usize, x: usize): void {
  for (let i = chunk * rows.chunkRows, end = chunkEnd(rows, chunk); i < end; i += rows.blockRows) {
    evaluateBlock(rows, chunk, i, min(rows.blockRows, end - i), x);
  }
}

/** The mean gradient under `ratios` and `dual`: from the stored slopes if x is 0, or else at x, in one sweep. */
export function gradientPass(rows: Rows, chunk: i32, out: usize, x: usize, ratios: usize, dual: f64): void {
  const stride = rows.matrix.stride;
  const scratch = scratchOf(rows, chunk);
  const sum = clearedSum(rows, chunk, out);
  for (let i = chunk * rows.chunkRows, end = chunkEnd(rows, chunk); i < end; i += rows.blockRows) {
    const count = min(rows.blockRows, end - i);
    if (x) evaluateBlock(rows, chunk, i, count, x);
    const slopes = at(rows.slopes, i * stride);
    weigh(
      scratch,
      count,
      stride,
      1.0 / rows.count,
      at(rows.weights, i),
      at(ratios, i),
      slopes,
      dual,
      at(rows.targets, i),
    );
    addRows(rows.matrix, atInt(rows.everyRow, i), count, scratch, sum, panelOf(rows, chunk));
  }
}

/** Stores each row's curvature in each of its margins, p·(r·l″ + sensitivity·l′²). */
export function storeCurvatures(rows: Rows): void {
  const stride = rows.matrix.stride;
  const share = both(1.0 / rows.count);
  const single = stride == 1;
  for (let i = 0; i < rows.count; i += single ? 2 : 1) {
    const weight = f64x2.mul(share, single ? getPair(rows.weights, i) : both(get(rows.weights, i)));
    const ratio = single ? getPair(rows.ratios, i) : both(get(rows.ratios, i));
    const sensitivity = single ? getPair(rows.sensitivities, i) : both(get(rows.sensitivities, i));
    for (let k = i * stride; k < (i + 1) * stride; k += 2) {
      const slope = getPair(rows.slopes, k);
      const outerProduct = f64x2.mul(f64x2.mul(sensitivity, slope), slope);
      putPair(
        rows.curvatures,
        k,
        f64x2.mul(weight, mulAdd(ratio, secondDerivative(rows.loss, slope), outerProduct)),
      );
    }
  }
}

function dotEachRow(out: usize, a: usize, b: usize, count: i32, stride: i32): void {
  if (stride == 1) multiply(out, a, b, count);
  else for (let t = 0; t < count; t++) put(out, t, dot(at(a, t * stride), at(b, t * stride), stride));
}

/** The rows' Hessian, at a fixed threshold, times v. Each row's ∇loss·v goes to `lossDerivatives`, unless that is 0. */
export function hessianPass(rows: Rows, chunk: i32, out: usize, v: usize, lossDerivatives: usize): void {
  const stride = rows.matrix.stride;
  const dz = scratchOf(rows, chunk);
  const sum = clearedSum(rows, chunk, out);
  for (let i = chunk * rows.chunkRows, end = chunkEnd(rows, chunk); i < end; i += rows.blockRows) {
    const count = min(rows.blockRows, end - i);
    margins(rows.scored, atInt(rows.everyRow, i), count, v, dz, panelOf(rows, chunk));
    if (lossDerivatives) dotEachRow(at(lossDerivatives, i), at(rows.slopes, i * stride), dz, count, stride);
    if (stride == 1) multiply(dz, dz, at(rows.curvatures, i), count);
    for (let row = i; stride > 1 && row < i + count; row++) {
      const share = get(rows.weights, row) / rows.count;
      softmaxHessianTimes(
        at(dz, (row - i) * stride),
        at(rows.slopes, row * stride),
        get(rows.targets, row) as i32,
        stride,
        share * get(rows.ratios, row),
        share * get(rows.sensitivities, row),
      );
    }
    addRows(rows.matrix, atInt(rows.everyRow, i), count, dz, sum, panelOf(rows, chunk));
  }
}

/** The diagonal of Aᵀ·diag(curvatures)·A. */
export function diagonalPass(rows: Rows, chunk: i32, out: usize): void {
  const i = chunk * rows.chunkRows;
  const scales = at(rows.curvatures, i * rows.matrix.stride);
  addSquaredRows(
    rows.matrix,
    atInt(rows.everyRow, i),
    chunkEnd(rows, chunk) - i,
    scales,
    clearedSum(rows, chunk, out),
    panelOf(rows, chunk),
  );
}

/** The Gram matrix of the first `count` picked rows. Here the parts divide the triangle, not the data. */
export function gramPass(rows: Rows, part: i32, out: usize, count: i32, parts: i32): void {
  addGram(rows.matrix, rows.picked, count, rows.pickedScales, out, part, parts, panelOf(rows, part));
}

/**
 * Picks about `wanted` rows for one output's Gram matrix, and returns how many. It is a systematic sample by
 * curvature: a row above the bar stands for itself, and those below it take turns.
 */
export function pickRows(rows: Rows, output: i32, wanted: f64): i32 {
  const stride = rows.matrix.stride;
  const curvatures = at(rows.curvatures, output);
  let total = 0.0;
  for (let i = 0; i < rows.count; i++) total += get(curvatures, i * stride);
  const bar = total / wanted;
  const inverse = 1 / bar;
  let turns = 0.5;
  let count = 0;
  // Every row is written and the next may overwrite it, since a branch here would be mispredicted.
  for (let i = 0; total > 0 && i < rows.count; i++) {
    const curvature = both(get(curvatures, i * stride));
    store<i32>(atInt(rows.picked, count), i);
    put(rows.pickedScales, count, f64x2.extract_lane(f64x2.pmax(curvature, both(bar)), 0));
    turns += f64x2.extract_lane(f64x2.pmin(both(1), f64x2.mul(curvature, both(inverse))), 0);
    count = turns as i32;
  }
  return count;
}
