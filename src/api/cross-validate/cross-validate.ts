import { type Data, type Label, sum } from "../../data/dataset.ts";
import { selectRows } from "../../data/select.ts";
import { withLabels } from "../../data/training.ts";
import { invalidData, SredaError } from "../../errors.ts";
import type { Model } from "../../model/model.ts";
import type { Objective } from "../../objective/objective.ts";
import { createRandom } from "../../random.ts";
import { complete, type Fitting } from "../fit/complete.ts";
import { trainAtSafeRobustness } from "../fit/default-robustness.ts";
import { fitting } from "../fit/fit.ts";
import { resolveObjective } from "../fit/formulation.ts";
import type { FitOptions } from "../fit/options.ts";
import type { Classifying, Given, LabelIn, LabelledData, Regressing } from "../fit/signatures.ts";
import { isFinished } from "../fit/train.ts";
import { prepareWeighted } from "../fit/weighting.ts";
import { dealFolds, withColumnKinds } from "./folds.ts";
import { listSettings, type Setting, withSetting } from "./grid.ts";
import { heldOutScorer } from "./held-out.ts";
import {
  type CrossValidateOptions,
  checkCrossValidateOptions,
  chooseMetric,
  METRICS,
  type Metric,
} from "./options.ts";
import { walkPath } from "./path.ts";

interface Candidate extends Setting {
  /** The mean of `scores`, less those that are NaN (AUC on a fold of one class). */
  score: number;
  /** One for each fold. */
  scores: number[];
}

export interface CrossValidation<L extends Label = Label> {
  /** Fitted on all rows with the best setting. */
  model: Model<L>;
  best: Candidate;
  /** From the largest strength and least robustness on. A tie goes to the earlier. */
  candidates: Candidate[];
  metric: Metric;
  /** How many folds were scored. */
  folds: number;
  /** Whether `onProgress` cut the search short. */
  stopped: boolean;
  notes: string[];
}

/** Only like is compared with like: after a stop, the whole folds, or else the settings that the first reached. */
function tally(settings: Setting[], scoresByFold: number[][]): Candidate[] {
  const whole = scoresByFold.filter((scores) => scores.length === scoresByFold[0].length);
  return settings.slice(0, whole[0].length).map((setting, k) => {
    const scores = whole.flatMap((fold) => fold[k] ?? []);
    const known = scores.filter((score) => !Number.isNaN(score));
    return { ...setting, score: sum(known) / known.length, scores };
  });
}

/** For a search that ends before its first score: the default setting, if the grid has it. */
function unscored(settings: Setting[], { robustness, regularizer }: Objective): Candidate {
  const usual = settings.find(
    (one) => one.robustness === robustness && one.strength === regularizer.strength,
  );
  return { ...(usual ?? settings[0]), score: NaN, scores: [] };
}

function edgeNotes(best: Setting, settings: Setting[]): string[] {
  return (["robustness", "strength"] as const).flatMap((axis) => {
    const values = settings.map((setting) => setting[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    if (least === most || best[axis] === 0 || (best[axis] > least && best[axis] < most)) return [];
    return `The best ${axis} is the ${best[axis] === most ? "largest" : "smallest"} tried: a wider grid may do better.`;
  });
}

function* search(given: Data, options: CrossValidateOptions): Fitting<CrossValidation> {
  checkCrossValidateOptions(options);
  const metric = chooseMetric(options);
  const { folds = 5, metric: _metric, grid, onProgress, warmStart, ...rest } = options;
  const shared: FitOptions = rest;
  if (shared.signal?.aborted) throw shared.signal.reason;
  const data = withLabels(given, shared);
  const prepared = prepareWeighted(data, shared);
  const defaults = resolveObjective(shared, prepared);
  if ("needsGroups" in METRICS[metric] && !defaults.groups) {
    throw new SredaError("INVALID_OPTION", `the metric "${metric}" needs groups or groupByClass`);
  }
  if (prepared.classes.length === 0 && shared.robustness === undefined && !grid?.robustness) {
    // The default grid is in multiples of the default ρ, which `fit` lowers for skewed labels.
    defaults.robustness = (yield* trainAtSafeRobustness(
      prepared,
      shared,
      performance.now(),
    )).objective.robustness;
  }
  const split = dealFolds(data, prepared.classes, folds, createRandom(shared.seed), shared);
  const settings = yield* listSettings(prepared, shared, grid, defaults);
  const settled = withColumnKinds(data, prepared);

  const fits = folds * settings.length + 1;
  let fit = 1;
  let stopped = false;
  shared.onProgress = (progress) => {
    const goOn = onProgress?.({ ...progress, fit, fits }) !== false;
    stopped ||= !goOn && fit < fits;
    return goOn;
  };
  const scoresByFold: number[][] = [];
  let unconverged = 0;
  for (let fold = 0; fold < folds && !stopped; fold++) {
    const { training, heldOut } = split(fold);
    const trainingData = prepareWeighted(selectRows(settled, training), shared);
    const scoreOf = heldOutScorer(selectRows(settled, heldOut), trainingData.encoding, metric);
    const scores: number[] = [];
    scoresByFold.push(scores);
    yield* walkPath(trainingData, shared, settings, (model, status) => {
      if (stopped) return false;
      if (!isFinished(status)) unconverged++;
      scores.push(scoreOf(model));
      fit++;
      return true;
    });
  }

  const candidates = tally(settings, scoresByFold);
  if (candidates.length === 0) candidates.push(unscored(settings, defaults));
  const merit = ({ score }: Candidate) => (Number.isNaN(score) ? -Infinity : METRICS[metric].sign * score);
  const best = candidates.reduce((leader, next) => (merit(next) > merit(leader) ? next : leader));
  if (Number.isNaN(best.score) && !stopped) invalidData(`no fold has the two classes that ${metric} needs`);
  const notes = stopped
    ? ["The search was cut short, so a better setting may have been missed."]
    : edgeNotes(best, settings);
  if (unconverged > 0) notes.push(`${unconverged} of the search's fits did not converge: raise maxEpochs.`);
  fit = fits;
  const model = yield* fitting(data, { ...withSetting(shared, best), warmStart });
  return { model, best, candidates, metric, folds: best.scores.length, stopped, notes };
}

/** Chooses the robustness and the regulariser's strength on held-out folds, then fits all rows with them. */
export function crossValidate(
  data: Data,
  options: Given<CrossValidateOptions> & Regressing,
): Promise<CrossValidation<number>>;
export function crossValidate<L extends Label>(
  data: LabelledData<L>,
  options?: Given<CrossValidateOptions> & Classifying,
): Promise<CrossValidation<L>>;
export function crossValidate<Row, Key extends keyof Row & string>(
  data: Iterable<Row>,
  options: Given<CrossValidateOptions> & Classifying<Key>,
): Promise<CrossValidation<LabelIn<Row[Key]>>>;
export function crossValidate(data: Data, options?: Given<CrossValidateOptions>): Promise<CrossValidation>;
export function crossValidate(
  data: Data,
  options: Given<CrossValidateOptions> = {},
): Promise<CrossValidation> {
  return complete(search(data, options as CrossValidateOptions));
}
