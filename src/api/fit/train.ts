import { type Model, modelOwning } from "../../model/model.ts";
import { useDenseKernel } from "../../model/scores.ts";
import { lossFittingOf } from "../../objective/losses/losses.ts";
import { createRandom } from "../../random.ts";
import { DEFAULT_TOLERANCE } from "../../solvers/driver/options.ts";
import { Run } from "../../solvers/driver/run.ts";
import { weightedMean } from "../../vector.ts";
import type { Fitting } from "./complete.ts";
import { formulate, resolveObjective } from "./formulation.ts";
import { reportGroups } from "./grouping.ts";
import { trainLinear } from "./linear.ts";
import { chooseMethod } from "./method-choice.ts";
import { trainNetwork } from "./network.ts";
import type { FitOptions } from "./options.ts";
import { scoringKernel } from "./scoring-kernel.ts";
import type { FitTask, Training } from "./task.ts";
import type { WeightedData } from "./weighting.ts";

const DEFAULT_EPOCHS = 2000;
/** A model that has nothing to learn ends this close to the constant one, on either side: the accuracy of `converged`. */
const SAME_AS_CONSTANT = 1e-3;

export interface Trained {
  model: Model;
  /** The mean training loss over the best constant's, or a bound above it that is at most 1. For regression, 1 − R². */
  relativeLoss: number;
}

export function setTask(data: WeightedData, options: FitOptions): FitTask {
  const { schedule, threads = 1, maxEpochs = DEFAULT_EPOCHS, tolerance = DEFAULT_TOLERANCE } = options;
  const objective = resolveObjective(options, data);
  const { rows, adversary, penalty } = formulate(objective, data);
  const { method, storesY } = chooseMethod(options, adversary, penalty);
  const random = createRandom(options.seed);
  const spec = { adversary, penalty, storesY, threads, maxEpochs, random };
  const choices = { schedule, tolerance, random, hasExactMaximizer: adversary.hasExactMaximizer };
  return { options, data, objective, rows, spec, method, choices };
}

/** Runs a training to its end. */
export function* solve(training: Training, options: FitOptions, startedAt: number): Fitting<Run> {
  useDenseKernel(scoringKernel);
  const run = new Run(training.plan(), { ...options, budgetOption: "maxEpochs", startedAt });
  yield run;
  return run;
}

/** One run on prepared data. */
export function* train(data: WeightedData, options: FitOptions, startedAt: number): Fitting<Trained> {
  const task = setTask(data, options);
  const training = options.hidden?.length ? trainNetwork(task) : trainLinear(task);
  try {
    return conclude(task, training, yield* solve(training, options, startedAt));
  } finally {
    training.workspace.close();
  }
}

/** Copies the result out of Wasm memory. */
function conclude({ data, objective }: FitTask, training: Training, run: Run): Trained {
  const { classes, encoding, weights, grouping } = data;
  const { x } = run.best.point;
  const { regularizer = objective.regularizer, notes = [], ...parameters } = training.read(x);
  const use = training.workspace.threadUse();
  const report = { ...run.report(), threads: use.threads, notes: [...data.notes, ...notes, ...use.notes] };

  const constantLoss = lossFittingOf(objective.loss).constantLoss?.(data) ?? NaN;
  // Φ is at least the mean loss, which usually spares a classifier this pass.
  const boundSuffices = classes.length > 0 && !grouping && !(report.objective > constantLoss);
  const losses = boundSuffices ? undefined : training.rowLosses(x);
  const relativeLoss = (losses ? weightedMean(losses, weights) : report.objective) / constantLoss;
  if (constantLoss > 0 && relativeLoss > 1 + SAME_AS_CONSTANT) {
    const measure = classes.length > 0 ? "log loss" : "squared error";
    report.notes.push(
      `On its own training rows the model is worse than a constant, with ${relativeLoss.toPrecision(4)} times the ${measure}: ${causeOfPoorFit(objective, run)}.`,
    );
  }
  const groups = grouping && losses && reportGroups(grouping, losses, weights, objective);
  const parts = {
    ...parameters,
    classes,
    encoding,
    objective: { ...objective, regularizer },
    report: groups ? { ...report, groups } : report,
  };
  return { model: modelOwning(parts), relativeLoss };
}

function causeOfPoorFit({ robustness, intercept }: FitTask["objective"], { status }: Run): string {
  if (!isFinished(status)) return "the fit did not finish";
  if (!intercept) return "try it with an intercept";
  return robustness > 0 ? "try a lower robustness" : "the features may say nothing of the labels";
}

export function isFinished(status: Run["status"]): boolean {
  return status === "converged" || status === "early-stopped";
}
