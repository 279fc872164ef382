// The duality gap of the lasso. With y held at its best for x, the rows' slopes are a dual point once they are scaled
// by a factor c that brings every weight's slope within the penalty.
//
// That point also needs the intercepts' slopes to be 0. What is left of them is paid for by a bound on the best
// intercepts: they lie within `reach` of the most that the weights can add to a score, or the loss would exceed Φ.
import { sum } from "../../../data/dataset.ts";
import type { LinearPredictor } from "../../../predictors/linear/predictor.ts";
import type { Vector } from "../../../vector.ts";
import type { RobustProblem } from "../problem.ts";

/** A bound on how far Φ at the envelope's point is above its minimum, from the least subgradient there. */
export function l1Gap(problem: RobustProblem, predictor: LinearPredictor, subgradient: Vector): number {
  const { penalty, adversary, vectors } = problem.parts;
  const { x, objective } = problem.envelope;
  const { layout, loss } = predictor.data;
  const { rows, outputs, stride, length } = layout;
  const { losses, slopes, targets, weights, ratios } = predictor.rows;
  const imbalances = subgradient.subarray(length - stride).map(Math.abs);
  let violation = 0;
  for (let at = 0; at < length - stride; at += stride)
    for (let k = 0; k < outputs; k++)
      violation = Math.max(violation, Math.abs(subgradient[at + k]) + predictor.largest * imbalances[k]);
  const c = penalty.l1 / (penalty.l1 + violation);

  // A row's loss exceeds its scaled tangent by at most 1 − c of itself, and by a term of second order in 1 − c.
  let excess = 0;
  const classWeights = new Float64Array(Math.max(2, outputs));
  for (let i = 0; i < rows; i++) {
    const slope = slopes[i * stride + (stride > 1 ? targets[i] : 0)] + adversary.dual * targets[i];
    const secondOrder = ((1 - c) * slope * slope) / loss.curvature(slope);
    excess +=
      weights[i] * ratios[i] * (loss.probabilistic && !(secondOrder < losses[i]) ? losses[i] : secondOrder);
    classWeights[stride > 1 ? targets[i] : targets[i] > 0 ? 1 : 0] += weights[i];
  }
  const reach = loss.probabilistic
    ? (objective * rows) / Math.min(...classWeights)
    : Math.sqrt(2 * objective);
  return (
    (1 - c) * (excess / rows + penalty.value(x)) + c * (vectors.dot(subgradient, x) + sum(imbalances) * reach)
  );
}
