import { sum } from "../../data/dataset.ts";
import type { LabelledRows } from "../../wasm/row-values.ts";
import type { LossFunction } from "./loss.ts";

/** ½(score − label)² */
export const squared: LossFunction = {
  labels: "numbers",
  givesProbabilities: false,
  rowLoss: (scores, target) => (scores[1] - target) ** 2 / 2,
  forKernel: (targets) => ({ kernel: "Squared", targets }),
  defaultRobustness(rows) {
    const mean = weightedMean(rows);
    const inverseVariance = 1 / weightedMean(rows, (target) => (target - mean) * (target - mean));
    const constant = rows.targets.every((target) => target === rows.targets[0]);
    return constant || inverseVariance === Infinity ? 0 : inverseVariance;
  },
};

export function weightedMean({ targets, weights }: LabelledRows, term = (target: number) => target): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) total += (weights?.[i] ?? 1) * term(targets[i]);
  return total / (weights ? sum(weights) : targets.length);
}
