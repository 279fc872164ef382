import { argmax } from "../../vector.ts";
import type { UncertaintySet } from "./set.ts";
import { scaledExcesses } from "./worst-share.ts";

/** D = Σ y·log(y/p) */
export const kl: UncertaintySet = {
  checks: {},
  defaults: {},
  worstCase: (losses, weights, robustness) =>
    scaledExcesses(losses, argmax(losses), robustness).map((excess, i) => weights[i] * Math.exp(excess)),
};
