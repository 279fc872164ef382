import type { Arena } from "../../wasm/arena.ts";
import type { LossVector } from "../../wasm/row-values.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import { type AdversaryKind, type Ascent, NO_COUPLING } from "../adversary.ts";

/** The χ² penalty, with y ≤ cap·p. */
export function clippedAdversary(robustness: number, cap: number): AdversaryKind {
  return {
    hasExactMaximizer: true,
    hasAscent: true,
    create(arena, items) {
      const { losses, weights, ratios, sensitivities } = items;
      const threshold = new Threshold(arena, robustness, cap);
      return {
        dual: 0,
        weighting: { kind: "Clipped", threshold },
        maximize() {
          threshold.project(losses, weights, losses.length, ratios);
          return threshold.chiSquareValue(losses, ratios, weights);
        },
        differentiate() {
          const total = threshold.sensitivities(ratios, weights, sensitivities);
          return total === 0 ? NO_COUPLING : { coefficient: -losses.length / total, dual: 0 };
        },
        createAscent: () => clippedAscent(arena, items, robustness, cap),
      };
    },
  };
}

/** y is stored as y/p, so a step is Euclidean in the metric of the penalty; with equal weights, plainly so. */
function clippedAscent(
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
    copyMaximizer: (y) => y.set(ratios),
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
