import { sum } from "../../data/dataset.ts";
import type { UncertaintySet } from "./set.ts";
import { scaledExcesses, worstShare } from "./worst-share.ts";

/** D = ½Σ(y − p)²/p */
export const chi2: UncertaintySet = {
  checks: {},
  defaults: {},
  worstCase: (losses, weights, robustness) => cappedWorstCase(losses, weights, robustness, 0),
};

/** yᵢ/pᵢ is ρ·lᵢ + level, clipped to [0, 1/tail]. This bisects for the level at which y sums to 1. */
export function cappedWorstCase(
  losses: Float64Array,
  weights: Float64Array,
  robustness: number,
  tail: number,
): Float64Array {
  const total = sum(weights);
  const pivot = worstShare(losses, weights, tail).last;
  const excesses = scaledExcesses(losses, pivot, robustness);
  let low = 0;
  let high = Math.min(1 / tail, total / weights[pivot]);
  let level = high / 2;
  const ratio = (i: number) => Math.max(0, Math.min(1 / tail, excesses[i] + level));
  for (; high - low > Number.EPSILON * Math.max(1, high); level = (low + high) / 2) {
    let mass = 0;
    for (let i = 0; i < weights.length; i++) mass += weights[i] * ratio(i);
    if (mass < total) low = level;
    else high = level;
  }
  return weights.map((weight, i) => weight * ratio(i));
}
