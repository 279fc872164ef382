import { argmax } from "../../vector.ts";
import { Loss } from "../../wasm/layouts.generated.ts";
import { centredTargets, type LossFitting, type LossFunction } from "./loss.ts";

/** The log loss: of a sigmoid for two classes, and of a softmax for more. */
export const logistic: LossFunction = {
  labels: "classes",
  givesProbabilities: true,
  rowLosses(scores, targets) {
    const all = classLosses(scores, scores.length / targets.length);
    const classes = all.length / targets.length;
    const losses = new Float64Array(targets.length);
    for (let i = 0; i < losses.length; i++) losses[i] = all[i * classes + targets[i]];
    return losses;
  },
};

export const logisticFitting: LossFitting = {
  multiclassName: "softmax",
  constantLoss({ targets, weights }) {
    const totals: number[] = [];
    for (let i = 0; i < targets.length; i++)
      totals[targets[i]] = (totals[targets[i]] ?? 0) + (weights?.[i] ?? 1);
    const all = totals.reduce((sum, total) => sum + total);
    return totals.reduce((entropy, total) => entropy - (total / all) * Math.log(total / all), 0);
  },
  forKernel: (targets, classes) => ({
    loss: {
      code: classes > 2 ? Loss.Softmax : Loss.Logistic,
      probabilistic: true,
      curvature: (slope) => Math.abs(slope) * (1 - Math.abs(slope)),
    },
    targets: classes > 2 ? targets : centredTargets(targets, 2),
  }),
  defaultRobustness: () => 1,
};

/**
 * Rows × classes: the loss of each class, logsumexp(z) − z, accurate however small or large. With one output there
 * are two classes and the first scores 0, which makes softmax the sigmoid.
 */
export function classLosses(scores: Float64Array, outputs: number): Float64Array {
  const classes = Math.max(2, outputs);
  const losses = outputs > 1 ? scores.slice() : new Float64Array(2 * scores.length);
  for (let i = 0; outputs === 1 && i < scores.length; i++) losses[2 * i + 1] = scores[i];
  for (let start = 0, end = classes; start < losses.length; start = end, end += classes) {
    const best = start + argmax(losses, start, classes);
    const top = losses[best];
    let rest = 0;
    for (let k = start; k < end; k++) if (k !== best) rest += Math.exp(losses[k] - top);
    const excess = Math.log1p(rest);
    for (let k = start; k < end; k++) losses[k] = top - losses[k] + excess;
  }
  return losses;
}
