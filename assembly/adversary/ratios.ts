// The adversary's weights, held as ratios r = y/p to the centre p. Row weights are n·p. Any length.
import { exponential } from "../math/elementary";
import { both, get, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";
import { shifted, Threshold } from "./simplex";

/** Σ weight·(r·loss − (r − 1)²/2ρ) */
export function chiSquareValue(
  losses: usize,
  ratios: usize,
  weights: usize,
  length: i32,
  robustness: f64,
): f64 {
  const price = robustness > 0 ? -0.5 / robustness : 0.0;
  let sums = both(0);
  let i = 0;
  for (; i + 2 <= length; i += 2) {
    const ratio = getPair(ratios, i);
    const excess = f64x2.sub(ratio, both(1));
    const term = mulAdd(ratio, getPair(losses, i), f64x2.mul(f64x2.mul(excess, both(price)), excess));
    sums = mulAdd(getPair(weights, i), term, sums);
  }
  if (i == length) return laneSum(sums);
  const last = get(ratios, i);
  return laneSum(sums) + get(weights, i) * (last * get(losses, i) + (last - 1) * price * (last - 1));
}

/** dr/dloss at a fixed threshold: ρ where r is strictly inside its bounds. Returns the weighted sum. */
export function clippedSensitivities(
  threshold: Threshold,
  ratios: usize,
  weights: usize,
  length: i32,
  sensitivities: usize,
): f64 {
  let sum = 0.0;
  for (let i = 0; i < length; i++) {
    const ratio = get(ratios, i);
    const sensitivity = select<f64>(threshold.scale, 0, i32(ratio > 0) & i32(ratio < threshold.cap));
    put(sensitivities, i, sensitivity);
    sum += sensitivity * get(weights, i);
  }
  return sum;
}

/** r = exp(scale·(loss − origin) − offset). An odd length reads and writes one entry of padding. */
export function exponentialRatios(threshold: Threshold, losses: usize, length: i32, ratios: usize): void {
  const scale = both(threshold.scale);
  const origin = both(threshold.origin);
  const offset = both(threshold.offset);
  for (let i = 0; i < length; i += 2)
    putPair(ratios, i, exponential(shifted(getPair(losses, i), scale, origin, offset)));
}

/** Sets the threshold at which `exponentialRatios` have weighted mean 1: the largest loss, and a log-mean-exp. */
export function findExponentialThreshold(
  threshold: Threshold,
  losses: usize,
  weights: usize,
  length: i32,
): void {
  let largest = get(losses, 0);
  for (let i = 1; i < length; i++) largest = max(largest, get(losses, i));
  // The mean and its shortfall from 1 are summed apart: the first is exact at a large ρ, the second at a small one.
  let kept = both(0);
  let lost = kept;
  for (let i = 0; i < length; i += 2) {
    const alone = i + 1 == length;
    const weight = alone ? both(get(weights, i) / 2) : getPair(weights, i);
    const pair = alone ? both(get(losses, i)) : getPair(losses, i);
    const exponent = f64x2.mul(f64x2.sub(pair, both(largest)), both(threshold.scale));
    kept = mulAdd(weight, exponential(exponent), kept);
    lost = mulAdd(weight, exponential(exponent, true), lost);
  }
  threshold.origin = largest;
  threshold.offset = -Math.log1p(-laneSum(lost) / laneSum(kept));
}
