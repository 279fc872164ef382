import { argmax } from "../../vector.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import type { UncertaintySet } from "./set.ts";
import { scaledExcesses } from "./worst-share.ts";

/** D = Σ y·log(y/p). Its gradient is unbounded at y = 0, so gradient ascent cannot serve. */
export const kl: UncertaintySet = {
  checks: {},
  defaults: {},
  worstCase: (losses, weights, robustness) =>
    scaledExcesses(losses, argmax(losses), robustness).map((excess, i) => weights[i] * Math.exp(excess)),
  adversary: (robustness) => ({
    hasExactMaximizer: true,
    hasAscent: false,
    create(arena, { losses, weights, ratios, sensitivities }) {
      const threshold = new Threshold(arena, robustness);
      const vectors = new Vectors(arena);
      return {
        dual: 0,
        sampledResponse: { kind: "Exponential", threshold },
        respond() {
          threshold.exponentiate(losses, weights, ratios);
          return threshold.level;
        },
        differentiate() {
          vectors.addScaled(sensitivities, sensitivities.fill(0), robustness, ratios);
          return { coefficient: -1 / robustness, dual: 0 };
        },
      };
    },
  }),
};
