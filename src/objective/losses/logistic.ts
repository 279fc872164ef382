import { argmax } from "../../vector.ts";
import { centredTargets, type LossFunction } from "./loss.ts";

/** The log loss: of a sigmoid for two classes, and of a softmax for more. */
export const logistic: LossFunction = {
  labels: "classes",
  givesProbabilities: true,
  rowLoss: (scores, target) => classLosses(scores)[target],
  forKernel: (targets, classes) =>
    classes > 2
      ? { kernel: "Softmax", targets }
      : { kernel: "Logistic", targets: centredTargets(targets, 2) },
  defaultRobustness: () => 1,
};

/** The loss of each class, logsumexp(z) − z, accurate however small or large. */
export function classLosses(row: number[]): number[] {
  const best = argmax(row);
  const rest = row.reduce((total, score, k) => (k === best ? total : total + Math.exp(score - row[best])), 0);
  return row.map((score) => row[best] - score + Math.log1p(rest));
}
