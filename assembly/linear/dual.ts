// Dual coordinate ascent (Shalev-Shwartz and Zhang 2013), for classes, L2 and a clipped adversary.
//
// A row has a dual variable α for each rival of its own class, and x = Σ rate·weight·α·(own − rival) ⊗ a. Most rivals
// have a tiny α, which is right as soon as it is set, so a sweep may leave them out.
import { addTo, at, atInt, both, get, getInt, getPair, laneSum, put, putPair } from "../math/lanes";
import { solveBinaryTurn, solveTurn, Turn } from "./dual-row";
import {
  addDenseRow,
  addDenseScores,
  addSparseRow,
  addWeights,
  centredLength,
  DualWeights,
  sparseScore,
  takeRow,
} from "./dual-weights";
import { Rows } from "./rows";
import { addWideRows, wideMargins } from "./wide";

/** Rows take their turns in runs of this many neighbours, which share cache lines. */
const RUN_ROWS = 8;
/** A change below this share of its row's largest waits for a later turn. */
const NEGLIGIBLE = 0.01;

@unmanaged
export class Dual {
  /** The weights of CSR columns, and the intercepts that go with centred rows. */
  x: usize;
  held: DualWeights;
  turn: Turn;
  /** Every run of rows once, in the order of the last sweep. */
  order: usize;
  /** Each row's sum of squares, with the intercept's; 0 until its first turn. */
  lengths: usize;
  /** α: a stride for each row. With several outputs, the row's own class has its ratio times its probability. */
  duals: usize;
  /** The sum of each intercept's moves. */
  totals: usize;
  /** The outputs that take part in a turn. */
  rivals: usize;
  /** Every output's score, and then its move, in a turn that takes CSR columns for all outputs together. */
  scores: usize;
  sweep: Sweep;
  random: u32;
}

/** The settings of a sweep, and its results. */
@unmanaged
export class Sweep {
  /** 1/(λn) */
  rate: f64;
  /** The square of the intercept's column. */
  bias: f64;
  /** A turn takes q = rate·weight·‖a‖² to be this share of what it is, which over-relaxes. */
  relaxation: f64;
  /** The adversary's threshold moves by this share of each change in a weighted ratio. */
  feedback: f64;
  /** A rival takes part if q·α is above this. If this is 0, all do. */
  bar: f64;
  /** Σ ‖rate·weight·a‖²·‖ratio·p − α‖², and the number of scores taken. */
  residuals: f64;
  work: f64;
  /** In a turn, the sum of exp(lead) over the rivals that take no part. */
  resting: f64;
}

/** Lists the rivals whose α is above `least`, and copies that for their turn. Returns how many there are. */
function listRivals(dual: Dual, duals: usize, outputs: i32, own: i32, least: f64): i32 {
  const rivals = dual.rivals;
  const copies = dual.turn.duals;
  let count = 0;
  let resting = both(0);
  // A mask of 32 at a time, since a branch for each would be mispredicted.
  for (let first = 0; first < outputs; first += 32) {
    const width = min(32, outputs - first);
    let mask = 0;
    for (let k = 0; k < width; k += 2) {
      const pair = getPair(duals, first + k);
      mask |= i64x2.bitmask(f64x2.gt(pair, both(least))) << k;
      resting = f64x2.add(resting, pair);
    }
    for (mask &= -1 >>> (32 - width); mask; mask &= mask - 1) {
      const k = first + ctz(mask);
      if (k == own) continue;
      store<i32>(atInt(rivals, count), k);
      put(copies, count++, get(duals, k));
      resting = f64x2.sub(resting, v128.load64_zero(at(duals, k)));
    }
  }
  const ofOwn = least < 0 ? 0 : get(duals, own);
  dual.sweep.resting = ofOwn > 0 ? max(0, laneSum(resting) / ofOwn - 1) : 0;
  return count;
}

/** Whether CSR columns are better taken for all outputs together than for the listed ones in turn. */
// @inline
function areMost(rows: Rows, count: i32): bool {
  return rows.outputs > 1 && 4 * count > rows.outputs;
}

/** Writes row i's score for each of `count` listed outputs. */
function scoreRow(rows: Rows, dual: Dual, i: i32, count: i32, scores: usize): void {
  const outputs = dual.rivals;
  const all = dual.scores;
  if (areMost(rows, count)) {
    wideMargins(rows.matrix, atInt(rows.everyRow, i), 1, dual.x, all);
    for (let t = 0; t < count; t++) put(scores, t, get(all, getInt(outputs, t)));
  } else
    for (let t = 0; t < count; t++) put(scores, t, sparseScore(rows.matrix, i, dual.x, getInt(outputs, t)));
  if (!dual.held.pitch) return;
  takeRow(dual.held, i);
  addDenseScores(dual.held, outputs, count, scores);
}

/** Adds a multiple of row i, which has just been scored, to the weights of each of `count` listed outputs. */
function addRow(rows: Rows, dual: Dual, i: i32, count: i32, amounts: usize): void {
  const matrix = rows.matrix;
  const held = dual.held;
  const all = dual.scores;
  const totals = dual.totals;
  const bias = dual.sweep.bias;
  const intercepts = at(dual.x, matrix.columns * matrix.stride);
  const together = areMost(rows, count);
  for (let k = 0; together && k < matrix.stride; k += 2) putPair(all, k, both(0));
  for (let t = 0; t < count; t++) {
    const k = getInt(dual.rivals, t);
    const amount = get(amounts, t);
    addTo(intercepts, k, bias * amount);
    addTo(totals, k, amount);
    if (together) put(all, k, amount);
    else if (matrix.indptr) addSparseRow(matrix, i, dual.x, k, amount);
    if (held.pitch) addDenseRow(held, k, amount);
  }
  if (together) addWideRows(matrix, atInt(rows.everyRow, i), 1, all, dual.x);
}

/** Books the results of row i's turn. */
// @inline
function noteTurn(rows: Rows, dual: Dual, i: i32, squaredReach: f64, scores: i32): void {
  const sweep = dual.sweep;
  const results = dual.turn.results;
  put(rows.losses, i, get(results, 0));
  dual.turn.threshold.offset +=
    sweep.feedback * get(rows.weights, i) * (get(results, 1) - get(rows.ratios, i));
  sweep.residuals += squaredReach * get(results, 3);
  sweep.work += scores;
}

/** With one output, the rival's lead is the score times minus the target. */
function takeBinaryTurn(rows: Rows, dual: Dual, i: i32, reach: f64, q: f64): void {
  const scores = dual.turn.leads;
  const before = get(dual.duals, i);
  const target = get(rows.targets, i);
  scoreRow(rows, dual, i, 1, scores);
  const after = solveBinaryTurn(dual.turn, -target * get(scores, 0), before, q * dual.sweep.relaxation);
  noteTurn(rows, dual, i, q * reach, 1);
  put(dual.duals, i, after);
  put(scores, 0, target * reach * (after - before));
  if (after != before) addRow(rows, dual, i, 1, scores);
}

function takeTurn(rows: Rows, dual: Dual, i: i32): void {
  const sweep = dual.sweep;
  if (get(dual.lengths, i) == 0) put(dual.lengths, i, centredLength(dual.held, i) + sweep.bias);
  const reach = sweep.rate * get(rows.weights, i);
  const q = reach * get(dual.lengths, i);
  if (rows.outputs == 1) {
    takeBinaryTurn(rows, dual, i, reach, q);
    return;
  }
  const turn = dual.turn;
  const leads = turn.leads;
  const rivals = dual.rivals;
  const duals = at(dual.duals, i * rows.matrix.stride);
  const own = get(rows.targets, i) as i32;
  const count = listRivals(dual, duals, rows.outputs, own, sweep.bar > 0 ? sweep.bar / q : -Infinity);
  if (count == 0) return;
  store<i32>(atInt(rivals, count), own);
  scoreRow(rows, dual, i, count + 1, leads);
  for (let t = 0; t < count; t++) addTo(leads, t, -get(leads, count));
  solveTurn(turn, count, sweep.resting, q * sweep.relaxation);
  noteTurn(rows, dual, i, q * reach, count + 1);
  put(duals, own, get(turn.results, 2));

  const amounts = turn.steps;
  let largest = 0.0;
  for (let t = 0; t < count; t++) {
    put(amounts, t, reach * (get(turn.duals, t) - get(duals, getInt(rivals, t))));
    largest = f64x2.extract_lane(f64x2.pmax(both(largest), both(abs(get(amounts, t)))), 0);
  }
  let total = 0.0;
  let moving = 0;
  for (let t = 0; t < count; t++) {
    const k = getInt(rivals, t);
    const change = get(amounts, t);
    if (abs(change) <= NEGLIGIBLE * largest) continue;
    put(duals, k, get(turn.duals, t));
    store<i32>(atInt(rivals, moving), k);
    put(amounts, moving++, -change);
    total += change;
  }
  if (moving == 0) return;
  store<i32>(atInt(rivals, moving), own);
  put(amounts, moving, total);
  addRow(rows, dual, i, moving + 1, amounts);
}

/**
 * Gives each row a turn, in a fresh random order. Unless `mean` is 0, it gains the mean of x at about `samples` evenly
 * spaced moments, the end among them. That has far less of the last rows' noise than x has.
 */
export function dualSweep(rows: Rows, dual: Dual, mean: usize, samples: i32, recentres: bool): void {
  // The intercept is a column like any other, with its penalty centred on where it stands: the method of multipliers.
  const intercepts = at(dual.x, rows.matrix.columns * rows.matrix.stride);
  for (let k = 0; recentres && k < rows.outputs; k++)
    addTo(intercepts, k, dual.sweep.bias * get(dual.totals, k));
  const runs = (rows.count + RUN_ROWS - 1) / RUN_ROWS;
  const spacing = (runs - 1) / max(1, samples) + 1;
  const share = 1.0 / ((runs - 1) / spacing + 1);
  for (let left = runs - 1; left >= 0; left--) {
    // A Fisher-Yates shuffle, by the generator of Numerical Recipes.
    dual.random = dual.random * 1664525 + 1013904223;
    const drawn = atInt(dual.order, (((dual.random as u64) * (left + 1)) >> 32) as i32);
    const run = getInt(drawn, 0);
    store<i32>(drawn, getInt(dual.order, left));
    store<i32>(atInt(dual.order, left), run);
    for (let i = run * RUN_ROWS; i < min((run + 1) * RUN_ROWS, rows.count); i++) takeTurn(rows, dual, i);
    if (mean && left % spacing == 0) addWeights(dual.held, rows.outputs, dual.x, share, mean);
  }
}
