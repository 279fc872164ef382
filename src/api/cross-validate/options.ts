import { type Check, expecting, fields, nonNegative, numberThat, oneOf } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import type { LossFunction } from "../../objective/losses/loss.ts";
import { DEFAULT_LOSS, lossOf } from "../../objective/losses/losses.ts";
import type { Progress } from "../../solvers/driver/report.ts";
import { type FitOptions, fitOptionChecks } from "../fit/options.ts";

const hasProbabilities = (loss: LossFunction) => loss.givesProbabilities;
const hasClasses = (loss: LossFunction) => loss.labels !== "numbers";
const hasNumbers = (loss: LossFunction) => loss.labels === "numbers";
const hasRowLosses = (loss: LossFunction) => loss.rowLosses !== undefined;

/** `sign` is 1 where more is better. A loss's default is the first that serves it. */
export const METRICS = {
  logLoss: { sign: -1, serves: hasProbabilities },
  auc: { sign: 1, serves: hasClasses },
  accuracy: { sign: 1, serves: hasClasses },
  balancedAccuracy: { sign: 1, serves: hasClasses },
  macroF1: { sign: 1, serves: hasClasses },
  rmse: { sign: -1, serves: hasNumbers },
  mae: { sign: -1, serves: hasNumbers },
  r2: { sign: 1, serves: hasNumbers },
  worstTenthLoss: { sign: -1, serves: hasRowLosses },
  worstGroupAccuracy: { sign: 1, serves: hasClasses, needsGroups: true },
  worstGroupLoss: { sign: -1, serves: hasRowLosses, needsGroups: true },
};

export type Metric = keyof typeof METRICS;

export interface CrossValidateOptions extends Omit<FitOptions, "onProgress"> {
  /** Default 5. */
  folds?: number;
  /** Default "logLoss"; "rmse" for the squared loss and "auc" for the AUC loss. */
  metric?: Metric;
  /** The values to try. An absent list is the one value that the options give, or else a default grid. */
  grid?: { robustness?: number[]; strength?: number[] };
  /**
   * Called at each measurement of each fit; `fit` counts from 1 to `fits`, the final fit on all rows.
   * Return false to cut the search short and go on to that fit, and during it to stop it too.
   */
  onProgress?: (progress: Progress & { fit: number; fits: number }) => unknown;
}

const checkAxis: Check = (values, name) => {
  expecting("a list of one number or more", (list) => Array.isArray(list) && list.length > 0)(values, name);
  for (const value of values as unknown[]) nonNegative(value, `each of ${name}`);
};

export function checkCrossValidateOptions(options: CrossValidateOptions): void {
  fields({
    ...fitOptionChecks(),
    folds: numberThat("a whole number from 2", (folds) => Number.isInteger(folds) && folds >= 2),
    metric: oneOf(Object.keys(METRICS)),
    grid: fields({ robustness: checkAxis, strength: checkAxis }),
  })(options, "options");
  const fixed = { robustness: options.robustness, strength: options.regularizer?.strength };
  for (const axis of ["robustness", "strength"] as const) {
    if (options.grid?.[axis] && fixed[axis] !== undefined) {
      throw new SredaError("INVALID_OPTION", `give the ${axis} as one value or in grid, not both`);
    }
  }
}

export function chooseMetric({ loss = DEFAULT_LOSS, metric }: CrossValidateOptions): Metric {
  const served = (Object.keys(METRICS) as Metric[]).filter((name) => METRICS[name].serves(lossOf(loss)));
  if (metric) oneOf(served)(metric, `under the loss "${loss}", metric`);
  return metric ?? served[0];
}
