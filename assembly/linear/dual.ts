// Dual coordinate ascent (Shalev-Shwartz and Zhang 2013), for sparse rows, classes, L2 and a clipped adversary.
//
// Each row has a dual variable α, and x = −Σ rate·weight·α·a. A row's turn makes its α equal to ratio·slope at the
// scores z that result. That is the proximal problem z + q·ratio(z)·slope(z) = z₀ + q·α, with q = rate·weight·‖a‖²,
// which Newton's method solves from the row's last z. The adversary's threshold is held through an epoch.
import { Threshold } from "../adversary/simplex";
import { addTo, at, atInt, get, getInt, put } from "../math/lanes";
import { dot } from "../math/vectors";
import { softmaxHessianTimes } from "../objective/losses";
import { margins } from "./products";
import { applyRowLoss, Rows } from "./rows";
import { addSparseRows } from "./sparse";
import { addWideRows } from "./wide";

/** A step that moves no score by more than this is taken on trust: its error is an eighth of its size at most. */
const TRUSTED_MOVE = 0.25;
/** A long step moves a score by its logarithm, so this many cross any distance that matters. */
const MAX_STEPS = 40;

/** Rows take their turns in runs of this many neighbours, which share cache lines. */
const RUN_ROWS = 8;

@unmanaged
export class Dual {
  threshold: Threshold;
  /** Every run of rows once, in the order of the last epoch. */
  order: usize;
  lengths: usize;
  /** z and α: a stride for each row. */
  scores: usize;
  duals: usize;
  /** Σ rate·weight·α, for each output. */
  totals: usize;
  /** Five vectors of a stride and a pair each. */
  scratch: usize;
  random: u32;
}

/** Solves (I + curvature·(diag(p) − p·pᵀ))·w = v in place, where p is the slopes with 1 added at the label. */
function solveSoftmax(v: usize, slopes: usize, label: i32, classes: i32, curvature: f64): void {
  let along = 0.0;
  let mass = 0.0;
  for (let k = 0; k < classes; k++) {
    const chance = get(slopes, k) + f64(k == label);
    const damped = chance / (1 + curvature * chance);
    along += damped * get(v, k);
    mass += damped;
  }
  for (let k = 0; k < classes; k++) {
    const pull = curvature * (get(slopes, k) + f64(k == label));
    put(v, k, (get(v, k) + (pull * along) / mass) / (1 + pull));
  }
}

/** Moves row i's z to the solution, and writes the change in its α. `now` has its scores under x. */
function solveRow(rows: Rows, dual: Dual, i: i32, q: f64, now: usize, change: usize): void {
  const stride = rows.matrix.stride;
  const threshold = dual.threshold;
  const slopes = at(change, stride + 2);
  const step = at(slopes, stride + 2);
  const scratch = at(step, stride + 2);
  const z = at(dual.scores, i * stride);
  const label = get(rows.targets, i) as i32;
  let loss = get(rows.losses, i);
  for (let k = 0; k < stride; k++) put(slopes, k, get(rows.slopes, i * stride + k));
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const raw = threshold.scale * (loss - threshold.origin) - threshold.offset;
    const ratio = min(max(raw, 0), threshold.cap);
    const sensitivity = raw == ratio ? threshold.scale : 0;
    for (let k = 0; k < stride; k++) {
      put(change, k, ratio * get(slopes, k) - get(dual.duals, i * stride + k));
      put(step, k, get(now, k) - get(z, k) - q * get(change, k));
      put(scratch, k, get(slopes, k));
    }
    const chance = abs(get(slopes, 0));
    const curvature = chance * (ratio * (1 - chance) + sensitivity * chance);
    if (stride == 1) put(step, 0, get(step, 0) / (1 + q * curvature));
    else {
      solveSoftmax(step, slopes, label, rows.outputs, q * ratio);
      solveSoftmax(scratch, slopes, label, rows.outputs, q * ratio);
      const share =
        (q * sensitivity * dot(slopes, step, stride)) / (1 + q * sensitivity * dot(slopes, scratch, stride));
      for (let k = 0; k < stride; k++) addTo(step, k, -share * get(scratch, k));
    }
    let move = 0.0;
    for (let k = 0; k < stride; k++) move = max(move, abs(get(step, k)));
    // The loss is generalised self-concordant, so this length is sure to go downhill (Bach 2010).
    const length = move <= TRUSTED_MOVE ? 1 : Math.log1p(move) / move;
    for (let k = 0; k < stride; k++) addTo(z, k, length * get(step, k));
    if (move <= TRUSTED_MOVE) {
      if (stride == 1) put(step, 0, curvature * get(step, 0));
      else softmaxHessianTimes(step, slopes, label, stride, ratio, sensitivity);
      for (let k = 0; k < stride; k++) addTo(change, k, get(step, k));
      return;
    }
    for (let k = 0; k < stride; k++) put(slopes, k, get(z, k));
    applyRowLoss(rows, slopes, at(rows.targets, i), 1, scratch);
    loss = get(scratch, 0);
  }
  for (let k = 0; k < stride; k++) put(change, k, 0);
}

/** Stores every row's loss and slopes at its z. */
export function evaluateDual(rows: Rows, dual: Dual): void {
  memory.copy(rows.slopes, dual.scores, at(0, rows.count * rows.matrix.stride));
  applyRowLoss(rows, rows.slopes, rows.targets, rows.count, rows.losses);
}

/**
 * Gives each row a turn, in a fresh random order. The intercept is a column whose square is `bias`, with its
 * penalty centred on where the last epoch left it: the method of multipliers. Returns Σ ‖the move of x‖².
 */
export function dualEpoch(rows: Rows, dual: Dual, x: usize, rate: f64, bias: f64): f64 {
  const matrix = rows.matrix;
  const stride = matrix.stride;
  const intercepts = at(x, matrix.columns * stride);
  const now = dual.scratch;
  const change = at(now, stride + 2);
  let moved = 0.0;
  for (let k = 0; k < stride; k++) addTo(intercepts, k, -bias * get(dual.totals, k));
  const runs = (rows.count + RUN_ROWS - 1) / RUN_ROWS;
  for (let t = 0; t < runs; t++) {
    // A Fisher-Yates shuffle, by the generator of Numerical Recipes.
    dual.random = dual.random * 1664525 + 1013904223;
    const drawn = atInt(dual.order, t + ((((dual.random as u64) * (runs - t)) >> 32) as i32));
    const run = getInt(drawn, 0);
    store<i32>(drawn, getInt(dual.order, t));
    store<i32>(atInt(dual.order, t), run);
    for (let i = run * RUN_ROWS; i < min((run + 1) * RUN_ROWS, rows.count); i++) {
      const place = atInt(rows.everyRow, i);
      const reach = rate * get(rows.weights, i);
      const length = get(dual.lengths, i) + bias;
      margins(matrix, place, 1, x, now, rows.panels);
      solveRow(rows, dual, i, reach * length, now, change);
      for (let k = 0; k < stride; k++) {
        const move = -reach * get(change, k);
        addTo(dual.duals, i * stride + k, get(change, k));
        addTo(dual.totals, k, -move);
        addTo(intercepts, k, bias * move);
        put(change, k, move);
        moved += length * move * move;
      }
      if (stride == 1) addSparseRows(matrix, place, 1, change, x);
      else addWideRows(matrix, place, 1, change, x);
    }
  }
  return moved;
}
