import {
  type Check,
  count,
  expecting,
  fields,
  flag,
  isObject,
  nonNegative,
  numberThat,
  oneOf,
} from "../../checks.ts";
import { columnChecks } from "../../data/table/roles.ts";
import type { ColumnOptions } from "../../data/table/table.ts";
import { type GroupOptions, groupChecks } from "../../model/groups.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { checkKindIn } from "../../objective/descriptor.ts";
import { type Loss, losses } from "../../objective/losses/losses.ts";
import { penalties, type Regularizer } from "../../objective/penalties/penalties.ts";
import { type Uncertainty, uncertaintySets } from "../../objective/uncertainty/sets.ts";
import { type SmoothMethodName, smoothMethodNames } from "../../solvers/driver/fit-methods.ts";
import { type RunOptions, runOptionChecks } from "../../solvers/driver/options.ts";
import { checkSchedule, type Schedule } from "../../solvers/paper/schedule.ts";
import { checkHidden } from "./network-options.ts";

export interface FitOptions extends RunOptions, ColumnOptions, GroupOptions {
  /** Default "logistic", which is softmax past two classes. */
  loss?: Loss;
  /** ρ. Default 1, or for the squared loss 1/var(labels), lowered if it would spoil the fit. 0 is ordinary regression. */
  robustness?: number;
  uncertainty?: Uncertainty;
  regularizer?: Regularizer;
  intercept?: boolean;
  /** The widths of a network's hidden layers, such as [64]. Absent or empty is the linear model. */
  hidden?: number[];
  /** "balanced" gives every class the same total weight. A class that is not named has weight 1. */
  classWeights?: "balanced" | Record<string, number>;
  /** "balanced" gives every group the same total weight. */
  groupWeights?: "balanced";
  /** Default "auto", which is "sreda" when `maximizer` or `schedule` is given. */
  method?: SmoothMethodName;
  /** SREDA's handling of y. Default "exact" where the objective offers it. */
  maximizer?: "exact" | "recursive";
  /** Overrides for a first-order method. What is left out comes from the data. */
  schedule?: Partial<Schedule>;
  /** Default 2000. */
  maxEpochs?: number;
  /** Start from this model's coefficients. */
  warmStart?: Model;
  /** Default 1. The result has the same bits for any number. */
  threads?: number;
}

const checkClassWeights: Check = (value, name) => {
  if (value === "balanced") return;
  const isPlain = (given: unknown) => isObject(given) && !(Symbol.iterator in given);
  expecting('"balanced" or an object from labels to weights', isPlain)(value, name);
  for (const [label, weight] of Object.entries(value as object)) nonNegative(weight, `${name}.${label}`);
};

export function fitOptionChecks(): Record<keyof FitOptions, Check> {
  return {
    loss: oneOf(Object.keys(losses)),
    robustness: nonNegative,
    uncertainty: checkKindIn(uncertaintySets),
    regularizer: checkKindIn(penalties),
    intercept: flag,
    hidden: checkHidden,
    classWeights: checkClassWeights,
    ...groupChecks,
    groupWeights: oneOf(["balanced"]),
    ...columnChecks,
    method: oneOf(smoothMethodNames()),
    maximizer: oneOf(["exact", "recursive"]),
    schedule: checkSchedule,
    maxEpochs: numberThat("a number, 1 or more", (epochs) => epochs >= 1),
    warmStart: checkModel,
    threads: count,
    ...runOptionChecks,
  };
}

export function checkFitOptions(options: unknown): void {
  fields(fitOptionChecks())(options, "options");
}
