// What `converged` means for a linear model.
import { sum } from "../../data/dataset.ts";
import type { TrainingRows } from "../../predictors/predictor.ts";
import type { Accuracy } from "../../problems/robust/convergence.ts";
import { DEFAULT_TOLERANCE } from "../../solvers/driver/options.ts";

/** The documented promise: Φ is within 0.1% of its minimum. */
export const RELATIVE_GAP = 1e-3;
/** Gradients shrink with the share of the weight outside the largest class. Below this share the tolerance follows. */
const RARE_SHARE = 0.05;

/** The size of the gradients that these labels cause: 1 for ordinary classes. Numbers must be centred already. */
function labelScale({ targets, weights, outputs }: TrainingRows, isRegression: boolean): number {
  const totals = new Float64Array(outputs + 1);
  let squares = 0;
  for (let i = 0; i < targets.length; i++) {
    const weight = weights ? weights[i] : 1;
    squares += weight * targets[i] * targets[i];
    totals[outputs > 1 ? targets[i] : targets[i] > 0 ? 1 : 0] += weight;
  }
  if (isRegression) return Math.sqrt(squares / sum(totals)) || 1;
  return Math.min(1, sum(totals.sort().subarray(0, -1)) / sum(totals) / RARE_SHARE);
}

export function chooseAccuracy(rows: TrainingRows, isRegression: boolean, given?: number): Accuracy {
  const scale = isRegression || given === undefined ? labelScale(rows, isRegression) : 1;
  const tolerance = given ?? DEFAULT_TOLERANCE * scale;
  // Whoever loosens the tolerance wants an earlier stop, so the gap is loosened with it.
  const looseness = Math.max(1, tolerance / (DEFAULT_TOLERANCE * Math.max(1, scale)));
  const negligibleGap = Number.EPSILON * (isRegression ? scale * scale : scale);
  return { tolerance, relativeGap: RELATIVE_GAP * Math.min(looseness, 1 / Number.EPSILON), negligibleGap };
}
