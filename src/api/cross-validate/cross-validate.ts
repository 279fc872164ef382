import { asDataset, type Data, type Dataset, type Label, sum } from "../../data/dataset.ts";
import { selectRows } from "../../data/select.ts";
import { withLabels } from "../../data/training.ts";
import { invalidData, SredaError } from "../../errors.ts";
import type { Model } from "../../model/model.ts";
import type { Objective } from "../../objective/objective.ts";
import { penaltyOf } from "../../objective/penalties/penalties.ts";
import { createRandom } from "../../random.ts";
import { fit } from "../fit/fit.ts";
import { resolveObjective } from "../fit/formulation.ts";
import type { FitOptions } from "../fit/options.ts";
import type { Classifying, Given, LabelIn, LabelledData, Regressing } from "../fit/signatures.ts";
import { isFinished } from "../fit/train.ts";
import { prepareWeighted } from "../fit/weighting.ts";
import { dealFolds, withColumnKinds } from "./folds.ts";
import {
  type CrossValidateOptions,
  checkCrossValidateOptions,
  chooseMetric,
  METRICS,
  type Metric,
} from "./options.ts";

/** The default grid, in multiples of each option's default. */
const ROBUSTNESS_FACTORS = [0, 0.1, 0.3, 1, 3];
/** Groups' mean losses differ much less than rows' losses do, so it takes a larger ρ to move their weights. */
const GROUP_ROBUSTNESS_FACTORS = [0, 1, 3, 10, 30];
const STRENGTH_FACTORS = [100, 10, 1, 0.1, 0.01];

interface Setting {
  robustness: number;
  strength: number;
}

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

function listSettings(
  { grid, robustness, regularizer }: CrossValidateOptions,
  defaults: Objective,
): Setting[] {
  const axis = (
    given: readonly number[] | undefined,
    fixed: number | undefined,
    usual: number,
    factors: number[],
  ) => {
    const values = given ?? (fixed === undefined ? factors.map((factor) => factor * usual) : [fixed]);
    return [...new Set(values)].sort((a, b) => a - b);
  };
  const robustnesses = axis(
    grid?.robustness,
    robustness,
    defaults.robustness,
    defaults.groups ? GROUP_ROBUSTNESS_FACTORS : ROBUSTNESS_FACTORS,
  );
  return axis(grid?.strength, regularizer?.strength, defaults.regularizer.strength, STRENGTH_FACTORS)
    .reverse()
    .flatMap((strength) => robustnesses.map((robustness) => ({ robustness, strength })));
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
export async function crossValidate(
  given: Data,
  givenOptions: Given<CrossValidateOptions> = {},
): Promise<CrossValidation> {
  const options = givenOptions as CrossValidateOptions;
  checkCrossValidateOptions(options);
  const metric = chooseMetric(options);
  const { folds = 5, metric: _metric, grid: _grid, onProgress, warmStart, ...shared } = options;
  const data = withLabels(asDataset(given), shared);
  const prepared = prepareWeighted(data, shared);
  const defaults = resolveObjective(shared, prepared);
  if ("needsGroups" in METRICS[metric] && !defaults.groups) {
    throw new SredaError("INVALID_OPTION", `the metric "${metric}" needs groups or groupByClass`);
  }
  if (prepared.classes.length === 0 && options.robustness === undefined && !options.grid?.robustness) {
    // The default grid is in multiples of the default ρ, which `fit` lowers for skewed labels.
    defaults.robustness = (await fit(data, shared)).objective.robustness;
  }
  const settings = listSettings(options, defaults);
  const split = dealFolds(data, prepared.classes, folds, createRandom(options.seed), shared);
  const settled = withColumnKinds(data, prepared);

  const fits = folds * settings.length + 1;
  let stopAsked = false;
  const fitWith = (rows: Dataset, { robustness, strength }: Setting, number: number, start?: Model) => {
    const relay: FitOptions["onProgress"] = (progress) => {
      const goOn = onProgress?.({ ...progress, fit: number, fits }) !== false;
      stopAsked ||= !goOn;
      return goOn;
    };
    const regularizer = { ...defaults.regularizer, strength };
    return fit(rows, { ...shared, robustness, regularizer, warmStart: start, onProgress: relay });
  };

  // On a nonconvex objective the start decides the minimum, so each fit starts cold, as the final one does.
  const convex = penaltyOf(defaults.regularizer).convex && !options.hidden?.length;
  const scoresByFold: number[][] = [];
  let unconverged = 0;
  for (let fold = 0; fold < folds && !stopAsked; fold++) {
    const { training, heldOut } = split(fold);
    const [trainingRows, heldOutRows] = [training, heldOut].map((rows) => selectRows(settled, rows));
    const scores: number[] = [];
    scoresByFold.push(scores);
    let previous: Model | undefined;
    let rowStart: Model | undefined;
    for (const [k, setting] of settings.entries()) {
      const opensRow = setting.robustness === settings[0].robustness;
      const start = opensRow ? rowStart : previous;
      previous = await fitWith(
        trainingRows,
        setting,
        fold * settings.length + k + 1,
        convex ? start : undefined,
      );
      if (stopAsked) break;
      if (opensRow) rowStart = previous;
      if (!isFinished(previous.report.status)) unconverged++;
      scores.push(previous.evaluate(heldOutRows)[metric] as number);
    }
  }

  const stopped = stopAsked;
  const candidates = tally(settings, scoresByFold);
  if (candidates.length === 0) candidates.push(unscored(settings, defaults));
  const merit = ({ score }: Candidate) => (Number.isNaN(score) ? -Infinity : METRICS[metric].sign * score);
  const best = candidates.reduce((leader, next) => (merit(next) > merit(leader) ? next : leader));
  if (Number.isNaN(best.score) && !stopped) invalidData(`no fold has the two classes that ${metric} needs`);
  const notes = stopped
    ? ["The search was cut short, so a better setting may have been missed."]
    : edgeNotes(best, settings);
  if (unconverged > 0) notes.push(`${unconverged} of the search's fits did not converge: raise maxEpochs.`);
  const model = await fitWith(data, best, fits, warmStart);
  return { model, best, candidates, metric, folds: best.scores.length, stopped, notes };
}
