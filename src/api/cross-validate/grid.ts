// The settings that a search tries.
import type { Objective } from "../../objective/objective.ts";
import { penaltyOf } from "../../objective/penalties/penalties.ts";
import type { Fitting } from "../fit/complete.ts";
import { trainLinear } from "../fit/linear.ts";
import type { FitOptions } from "../fit/options.ts";
import { setTask, solve } from "../fit/train.ts";
import type { WeightedData } from "../fit/weighting.ts";
import type { CrossValidateOptions } from "./options.ts";

export interface Setting {
  robustness: number;
  strength: number;
}

/** The default grid, in multiples of each option's default. */
const ROBUSTNESS_FACTORS = [0, 0.1, 0.3, 1, 3];
/** Groups' mean losses differ much less than rows' losses do, so it takes a larger ρ to move their weights. */
const GROUP_ROBUSTNESS_FACTORS = [0, 1, 3, 10, 30];
const STRENGTH_FACTORS = [100, 10, 1, 0.1, 0.01];
/** An L1 path has this many strengths, each this many times the next: nearly four decades, as glmnet's has. */
const PATH_LENGTH = 9;
const PATH_RATIO = 3;
/** Above any slope, since features and labels are limited in size. */
const OVERWHELMING = 1e120;
/** Room for the error in the intercepts at which the slopes are taken. */
const MARGIN = 1.001;

export function withSetting(options: FitOptions, { robustness, strength }: Setting): FitOptions {
  return { ...options, robustness, regularizer: { kind: "l2", ...options.regularizer, strength } };
}

/** The least factor of ‖w‖₁ that holds every weight at 0: the steepest slope there, once the intercepts are fitted. */
function* findSteepestSlope(data: WeightedData, options: FitOptions, robustness: number): Fitting<number> {
  const regularizer = { kind: "l1", strength: OVERWHELMING } as const;
  const asked = { ...options, method: undefined, maximizer: undefined, schedule: undefined };
  // A tolerance of 0 runs until rounding stops it, which for the intercepts alone is a few steps.
  const silent = { ...asked, robustness, regularizer, tolerance: 0, maxEpochs: 200 };
  const training = trainLinear(setTask(data, silent));
  try {
    const run = yield* solve(training, silent, 0);
    const { envelope, measuredGradient, budget } = training.problem;
    budget.spent = 0;
    envelope.value(run.best.point.x);
    envelope.gradient(measuredGradient);
    return measuredGradient.reduce((steepest, slope) => Math.max(steepest, Math.abs(slope)), 0);
  } finally {
    training.workspace.close();
  }
}

function* defaultStrengths(
  data: WeightedData,
  options: FitOptions,
  { regularizer }: Objective,
  robustnesses: number[],
): Fitting<number[]> {
  const { l1: share } = penaltyOf(regularizer).forKernel({ ...regularizer, strength: 1 });
  let steepest = 0;
  if (share)
    for (const robustness of robustnesses)
      steepest = Math.max(steepest, yield* findSteepestSlope(data, options, robustness));
  if (!share || !steepest) return STRENGTH_FACTORS.map((factor) => factor * regularizer.strength);
  const path = [(MARGIN * steepest) / share];
  while (path.length < PATH_LENGTH) path.push(path[path.length - 1] / PATH_RATIO);
  return path;
}

/** From the largest strength on, each with every robustness from the least. `shared` are the options of every fit. */
export function* listSettings(
  data: WeightedData,
  shared: FitOptions,
  grid: CrossValidateOptions["grid"],
  defaults: Objective,
): Fitting<Setting[]> {
  const ascending = (values: readonly number[]) => [...new Set(values)].sort((a, b) => a - b);
  const alone = (value?: number) => (value === undefined ? undefined : [value]);
  const factors = defaults.groups ? GROUP_ROBUSTNESS_FACTORS : ROBUSTNESS_FACTORS;
  const robustnesses = ascending(
    grid?.robustness ?? alone(shared.robustness) ?? factors.map((factor) => factor * defaults.robustness),
  );
  const strengths =
    grid?.strength ??
    alone(shared.regularizer?.strength) ??
    (yield* defaultStrengths(data, shared, defaults, robustnesses));
  return ascending(strengths)
    .reverse()
    .flatMap((strength) => robustnesses.map((robustness) => ({ robustness, strength })));
}
