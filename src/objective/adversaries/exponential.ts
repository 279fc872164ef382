import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import type { AdversaryKind } from "../adversary.ts";

/** The KL penalty. Its gradient is unbounded at y = 0, so it has no gradient ascent. */
export function exponentialAdversary(robustness: number): AdversaryKind {
  return {
    hasExactMaximizer: true,
    hasAscent: false,
    create(arena, { losses, weights, ratios, sensitivities }) {
      const threshold = new Threshold(arena, robustness);
      const vectors = new Vectors(arena);
      return {
        dual: 0,
        weighting: { kind: "Exponential", threshold },
        maximize() {
          threshold.exponentiate(losses, weights, ratios);
          return threshold.level;
        },
        differentiate() {
          vectors.addScaled(sensitivities, sensitivities.fill(0), robustness, ratios);
          return { coefficient: -1 / robustness, dual: 0 };
        },
      };
    },
  };
}
