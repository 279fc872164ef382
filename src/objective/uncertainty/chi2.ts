import { sum } from "../../data/dataset.ts";
import type { Arena } from "../../wasm/arena.ts";
import type { LossVector } from "../../wasm/row-values.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import { type AdversaryKind, type Ascent, NO_COUPLING } from "../adversary.ts";
import type { UncertaintySet } from "./set.ts";
import { scaledExcesses, worstShare } from "./worst-share.ts";

/** D = ½Σ(y − p)²/p */
export const chi2: UncertaintySet = {
  checks: {},
  defaults: {},
  worstCase: (losses, weights, robustness) => cappedWorstCase(losses, weights, robustness, 0),
  adversary: (robustness) => cappedAdversary(robustness, Infinity),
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

/** The χ² penalty, with y ≤ cap·p. */
export function cappedAdversary(robustness: number, cap: number): AdversaryKind {
  return {
    hasExactMaximizer: true,
    hasAscent: true,
    create(arena, items) {
      const { losses, weights, ratios, sensitivities } = items;
      const threshold = new Threshold(arena, robustness, cap);
      return {
        dual: 0,
        sampledResponse: { kind: "Clipped", threshold },
        respond() {
          threshold.project(losses, weights, losses.length, ratios);
          return threshold.chiSquareValue(losses, ratios, weights);
        },
        differentiate() {
          const total = threshold.sensitivities(ratios, weights, sensitivities);
          return total === 0 ? NO_COUPLING : { coefficient: -losses.length / total, dual: 0 };
        },
        createAscent: () => cappedAscent(arena, items, robustness, cap),
      };
    },
  };
}

/** y is stored as y/p, so a step is Euclidean in the metric of the penalty; with equal weights, plainly so. */
function cappedAscent(
  arena: Arena,
  { losses, weights, ratios }: LossVector,
  robustness: number,
  cap: number,
): Ascent {
  const count = losses.length;
  const vectors = new Vectors(arena);
  const projection = new Threshold(arena, 1, cap);
  const unequalWeights = weights.some((weight) => weight !== 1) ? weights : undefined;
  return {
    dimension: count,
    concavity: count / robustness,
    start: (y) => void y.fill(1),
    copyResponse: (y) => y.set(ratios),
    adopt: (y) => ratios.set(y),
    lossGradient: (u) => u.set(losses),
    // This leaves out the constant 1/ρ, which the projection would remove.
    addOwnGradient: (y, sign, u) => vectors.addScaled(u, u, -sign / robustness, y),
    step(y, stepSize, u) {
      vectors.addScaled(y, y, stepSize * count, u);
      projection.project(y, unequalWeights, count, y);
    },
  };
}
