// Row losses, and the only kernels that tell them apart. Each turns margins z into slopes dl/dz in place, and writes the losses.
// Rows go in pairs: an odd count reads and writes one entry of padding.
import { constant, exponential, log1pOfUnit, ONE } from "../math/elementary";
import { addTo, at, both, get, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";
import { dot } from "../math/vectors";

export enum Loss {
  Logistic = 0,
  Squared = 1,
  Softmax = 2,
}

/** Targets are ±1. exp has a loop of its own: the processor overlaps more rounds of a short one. */
function logistic(z: usize, targets: usize, count: i32, losses: usize): void {
  for (let t = 0; t < count; t += 2) putPair(losses, t, exponential(f64x2.neg(f64x2.abs(getPair(z, t)))));
  for (let t = 0; t < count; t += 2) {
    const e = getPair(losses, t);
    const against = f64x2.neg(getPair(targets, t));
    const miss = f64x2.mul(against, getPair(z, t));
    const one = constant(ONE);
    const probability = f64x2.div(v128.bitselect(one, e, f64x2.gt(miss, both(0))), f64x2.add(e, one));
    putPair(z, t, f64x2.mul(against, probability));
    putPair(losses, t, f64x2.add(f64x2.pmax(miss, both(0)), log1pOfUnit(e)));
  }
}

function squared(z: usize, targets: usize, count: i32, losses: usize): void {
  for (let t = 0; t < count; t += 2) {
    const error = f64x2.sub(getPair(z, t), getPair(targets, t));
    putPair(z, t, error);
    putPair(losses, t, f64x2.mul(f64x2.mul(error, error), both(0.5)));
  }
}

/** Targets are class indices. A row has `stride` margins, of which those past `classes` get slope 0. */
function softmax(z: usize, targets: usize, count: i32, losses: usize, classes: i32, stride: i32): void {
  for (let t = 0; t < count; t++) {
    const row = at(z, t * stride);
    const label = get(targets, t) as i32;
    for (let k = classes; k < stride; k++) put(row, k, -Infinity);
    let tops = getPair(row, 0);
    for (let k = 2; k < stride; k += 2) tops = f64x2.pmax(tops, getPair(row, k));
    const largest = max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
    const deficit = largest - get(row, label);
    for (let k = 0; k < stride; k += 2)
      putPair(row, k, exponential(f64x2.sub(getPair(row, k), both(largest))));
    // The other classes are summed apart, so that a tiny loss and its slope keep their digits.
    const own = get(row, label);
    put(row, label, 0);
    let sums = both(0);
    for (let k = 0; k < stride; k += 2) sums = f64x2.add(sums, getPair(row, k));
    const others = laneSum(sums);
    put(losses, t, deficit + Math.log1p(own - 1 + others));
    const inverse = 1 / (own + others);
    for (let k = 0; k < stride; k += 2) putPair(row, k, f64x2.mul(getPair(row, k), both(inverse)));
    put(row, label, -others * inverse);
  }
}

/** A row has `stride` margins, of which the first `outputs` count. */
export function applyLoss(
  loss: Loss,
  z: usize,
  targets: usize,
  count: i32,
  losses: usize,
  outputs: i32,
  stride: i32,
): void {
  if (loss == Loss.Logistic) logistic(z, targets, count, losses);
  else if (loss == Loss.Squared) squared(z, targets, count, losses);
  else softmax(z, targets, count, losses, outputs, stride);
}

/** d²l/dz², from the slope; for softmax, the diagonal entry. */
// @inline
export function secondDerivative(loss: Loss, slope: v128): v128 {
  const probability = f64x2.abs(slope);
  return loss == Loss.Squared ? both(1) : f64x2.mul(probability, f64x2.sub(both(1), probability));
}

/** Replaces dz by (ratio·∇²l + sensitivity·∇l∇lᵀ)·dz, for one softmax row. */
export function softmaxHessianTimes(
  dz: usize,
  slopes: usize,
  label: i32,
  stride: i32,
  ratio: f64,
  sensitivity: f64,
): void {
  const along = dot(slopes, dz, stride);
  const mean = along + get(dz, label);
  const constant = both(sensitivity * along - ratio * mean);
  for (let k = 0; k < stride; k += 2) {
    putPair(dz, k, f64x2.mul(getPair(slopes, k), mulAdd(getPair(dz, k), both(ratio), constant)));
  }
  // The label's slope is its probability less 1, and the loop took it for the probability.
  addTo(dz, label, -ratio * along);
}
