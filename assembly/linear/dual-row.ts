// One row's turn in dual ascent.
//
// A rival is a class other than the row's own, with a lead v over it, a probability p(v) and a dual variable α. The
// turn finds the changes Δ for which α + Δ = ratio·p at the leads that result, v − q·(Δ + ΣΔ), by Newton's method.
// Its Jacobian is a diagonal plus one outer product.
import { Threshold } from "../adversary/simplex";
import { exponential, log1pOfUnit } from "../math/elementary";
import { both, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";

/** A step that moves no lead by more than this is taken on trust: its error is an eighth of its size at most. */
const TRUSTED_MOVE = 0.25;
/** A long step moves a lead by its logarithm, so this many cross any distance that matters. */
const MAX_STEPS = 40;
/** Keeps a sum of exponentials finite. */
const MAX_LEAD = 600.0;

/** The rivals that take part. Each array has room for all, and one entry more. */
@unmanaged
export class Turn {
  threshold: Threshold;
  leads: usize;
  /** α + Δ */
  duals: usize;
  chances: usize;
  steps: usize;
  pulls: usize;
  /** The row's loss; its ratio; that times its own class's probability; and the sum of squares of its first residuals. */
  results: usize;
}

/** The ratio is linear in the loss only until it is clipped. */
// @inline
function isClippedAlike(threshold: Threshold, before: f64, after: f64): bool {
  return after > 0 == before > 0 && after < threshold.cap == before < threshold.cap;
}

/** `resting` is the sum of exp(v) over the rivals that take no part. */
export function solveTurn(turn: Turn, count: i32, resting: f64, q: f64): void {
  const threshold = turn.threshold;
  const leads = turn.leads;
  const duals = turn.duals;
  const chances = turn.chances;
  const steps = turn.steps;
  const pulls = turn.pulls;
  put(leads, count, -Infinity);
  put(duals, count, 0);
  for (let round = 0; round < MAX_STEPS; round++) {
    let sums = both(0);
    for (let t = 0; t < count; t += 2) {
      const odds = exponential(f64x2.pmin(getPair(leads, t), both(MAX_LEAD)));
      putPair(chances, t, odds);
      sums = f64x2.add(sums, odds);
    }
    const against = laneSum(sums) + resting;
    const own = 1 / (1 + against);
    const mass = laneSum(sums) * own;
    const loss = Math.log1p(against);
    const raw = threshold.scale * (loss - threshold.origin) - threshold.offset;
    const ratio = min(max(raw, 0), threshold.cap);
    const excess = (raw == ratio ? threshold.scale : 0) - ratio;

    let along = both(0);
    let across = along;
    let squares = along;
    for (let t = 0; t < count; t += 2) {
      const chance = f64x2.mul(getPair(chances, t), both(own));
      const residual = f64x2.sub(f64x2.mul(chance, both(ratio)), getPair(duals, t));
      const damping = f64x2.div(both(1), mulAdd(chance, both(q * ratio), both(1)));
      const coupling = mulAdd(chance, both(q * excess), both(q * (ratio + excess * mass)));
      putPair(steps, t, f64x2.mul(residual, damping));
      putPair(chances, t, chance);
      putPair(pulls, t, f64x2.mul(chance, damping));
      along = mulAdd(coupling, getPair(steps, t), along);
      across = mulAdd(coupling, getPair(pulls, t), across);
      squares = mulAdd(residual, residual, squares);
    }
    const shared = laneSum(along) / (1 + laneSum(across));
    sums = both(0);
    let largest = sums;
    for (let t = 0; t < count; t += 2) {
      const step = mulAdd(getPair(pulls, t), both(-shared), getPair(steps, t));
      putPair(steps, t, step);
      sums = f64x2.add(sums, step);
      largest = f64x2.pmax(largest, f64x2.abs(step));
    }
    const total = laneSum(sums);
    const move = q * (abs(total) + max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)));
    // The loss is generalised self-concordant, so this length is sure to go downhill (Bach 2010).
    const length = move <= TRUSTED_MOVE ? 1 : Math.log1p(move) / move;
    let rise = both(0);
    for (let t = 0; t < count; t += 2) {
      const step = f64x2.mul(getPair(steps, t), both(length));
      const shift = f64x2.mul(f64x2.add(step, both(total * length)), both(-q));
      putPair(duals, t, f64x2.add(getPair(duals, t), step));
      putPair(leads, t, f64x2.add(getPair(leads, t), shift));
      rise = mulAdd(getPair(chances, t), shift, rise);
    }
    const moved = laneSum(rise);
    put(turn.results, 0, loss + moved);
    put(turn.results, 1, ratio + (ratio + excess) * moved);
    put(turn.results, 2, own * (ratio + excess * moved));
    if (round == 0) put(turn.results, 3, laneSum(squares));
    if (move <= TRUSTED_MOVE && isClippedAlike(threshold, raw, raw + threshold.scale * moved)) return;
  }
}

/**
 * `solveTurn` for two classes, in registers, which takes half the time. Returns α + Δ for the one rival. Of the
 * results it writes all but the own class's probability.
 */
// @inline
export function solveBinaryTurn(turn: Turn, lead: f64, dual: f64, q: f64): f64 {
  const threshold = turn.threshold;
  for (let round = 0; round < MAX_STEPS; round++) {
    const small = exponential(both(-abs(lead)));
    const odds = f64x2.extract_lane(small, 0);
    const chance = (lead > 0 ? 1 : odds) / (1 + odds);
    const loss = max(lead, 0) + f64x2.extract_lane(log1pOfUnit(small), 0);
    const raw = threshold.scale * (loss - threshold.origin) - threshold.offset;
    const ratio = min(max(raw, 0), threshold.cap);
    const sensitivity = raw == ratio ? threshold.scale : 0;
    const residual = ratio * chance - dual;
    let step = residual / (1 + q * chance * (ratio * (1 - chance) + sensitivity * chance));
    const move = q * abs(step);
    if (move > TRUSTED_MOVE) step *= Math.log1p(move) / move;
    dual += step;
    lead -= q * step;
    const moved = -q * step * chance;
    put(turn.results, 0, loss + moved);
    put(turn.results, 1, ratio + sensitivity * moved);
    if (round == 0) put(turn.results, 3, residual * residual);
    if (move <= TRUSTED_MOVE && isClippedAlike(threshold, raw, raw + threshold.scale * moved)) break;
  }
  return dual;
}
