// On skewed labels, such as costs, the adversary piles its weight on a few huge ones, and 1/variance is too much.
import type { Model } from "../../model/model.ts";
import type { Fitting } from "./complete.ts";
import type { FitOptions } from "./options.ts";
import { isFinished, type Trained, train } from "./train.ts";
import type { WeightedData } from "./weighting.ts";

/** The most training R² that the default may cost, with a little room for the fits' own tolerance. */
const MAX_COST = 0.049;
/** Each trial at least halves ρ. After this many, the fit is an ordinary one. */
const MAX_TRIALS = 16;

/** Trials use the default method in silence, so that ρ depends on the data and not on how it is solved. */
const TRIAL_OPTIONS: FitOptions = {
  method: undefined,
  maximizer: undefined,
  schedule: undefined,
  tolerance: undefined,
  onProgress: undefined,
};

/** Fits a regression at the default ρ, or at a lower one if that costs too much of the ordinary fit's R². */
export function* trainAtSafeRobustness(
  data: WeightedData,
  options: FitOptions,
  startedAt: number,
): Fitting<Model> {
  const first = yield* train(data, options, startedAt);
  const { report, objective } = first.model;
  if (objective.robustness === 0 || report.status === "stopped" || first.relativeLoss <= MAX_COST)
    return first.model;

  const trial = (robustness: number) => train(data, { ...options, ...TRIAL_OPTIONS, robustness }, startedAt);
  const ordinary = yield* trial(0);
  const costOf = ({ relativeLoss }: Trained) => relativeLoss - ordinary.relativeLoss;
  if (!isFinished(ordinary.model.report.status) || costOf(first) <= MAX_COST) return first.model;
  const atDefault = isFinished(report.status) ? first : yield* trial(objective.robustness);
  if (!isFinished(atDefault.model.report.status) || costOf(atDefault) <= MAX_COST) return first.model;

  let chosen = atDefault;
  for (let trials = 0; costOf(chosen) > MAX_COST; trials++) {
    // The cost grows at most with the square of ρ. Powers of 2 keep the choice steady under rounding.
    let divisor = 2;
    while (4 * divisor * divisor * MAX_COST < costOf(chosen)) divisor *= 2;
    chosen = trials < MAX_TRIALS ? yield* trial(chosen.model.objective.robustness / divisor) : ordinary;
  }
  const { robustness } = chosen.model.objective;
  const differsFromTrial = Object.keys(TRIAL_OPTIONS).some(
    (key) => options[key as keyof FitOptions] !== undefined,
  );
  const { model } = differsFromTrial ? yield* train(data, { ...options, robustness }, startedAt) : chosen;
  const r2 = ({ relativeLoss }: Trained) => (1 - relativeLoss).toFixed(3);
  model.report.notes.push(
    `Lowered the robustness from its default of ${objective.robustness.toPrecision(3)} to ${robustness.toPrecision(3)}: ` +
      `the default gave a training R² of ${r2(atDefault)}, against ${r2(ordinary)} for an ordinary fit. ` +
      "If the labels are skewed, their logarithm may fit better.",
  );
  return model;
}
