import { weightedVariance } from "../../vector.ts";
import { Loss } from "../../wasm/layouts.generated.ts";
import type { LossFitting, LossFunction } from "./loss.ts";

/** ½(score − label)² */
export const squared: LossFunction = {
  labels: "numbers",
  givesProbabilities: false,
  rowLosses: (scores, targets) => scores.map((score, i) => (score - targets[i]) ** 2 / 2),
};

export const squaredFitting: LossFitting = {
  constantLoss: ({ targets, weights }) => weightedVariance(targets, weights) / 2,
  forKernel: (targets) => ({
    loss: { code: Loss.Squared, probabilistic: false, curvature: () => 1 },
    targets,
  }),
  defaultRobustness({ targets, weights }) {
    const inverseVariance = 1 / weightedVariance(targets, weights);
    return inverseVariance === Infinity ? 0 : inverseVariance;
  },
};
