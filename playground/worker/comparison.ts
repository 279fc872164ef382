// An ordinary and a robust fit of the open file, scored on rows that neither has seen.
import {
  calibrate,
  compact,
  type FitOptions,
  type FitReport,
  type Label,
  type Metrics,
  type Model,
} from "sreda";
import { textOf } from "./columns.ts";
import { watchedFit } from "./fitting.ts";
import { keepModels, modelFile } from "./models.ts";
import { seeded } from "./random.ts";
import { currentSource, type Source } from "./source.ts";

const HELD_OUT_EVERY = 5;
/** With fewer rows, a fifth of them says nothing. */
const ROWS_TO_HOLD_OUT = 25;
const COEFFICIENTS = 8;
const WORST_ROWS = 8;
/** A fit usually ends when the norm of its gradient has fallen by about this factor. */
const USUAL_FALL = 1e4;

/** The visitor's choices, as the options of the robust fit. */
export interface Question extends Pick<FitOptions, "loss" | "robustness" | "groupByClass" | "hidden"> {
  label?: string;
  groups?: string[];
  drop?: string[];
  text?: string[];
  splines?: true;
}

export interface FitProgress {
  side: string;
  epochs: number;
  /** Roughly how much of both fits is done. */
  share: number;
}

export interface Side {
  metrics: Metrics;
  report: FitReport;
}

export interface WorstRow {
  /** The line in the file, or else the row's number from 1. */
  place: number;
  label: string;
  predicted: Label;
  /** The probability given to the true class. */
  probability?: number;
  cells: string[];
}

export interface Comparison {
  /** 0 if the file is too small, and the metrics are of the training rows. */
  heldOutRows: number;
  robustness: number;
  classes: Label[];
  ordinary: Side;
  robust: Side;
  compactBytes: number;
  isCalibrated: boolean;
  /** Empty for a network, and for curves, which no one coefficient describes. */
  coefficients: { name: string; ordinary: number; robust: number }[];
  worstRows: WorstRow[];
}

const columnOf = ({ table }: Source, name: string) => table?.cells[table.names.indexOf(name)] ?? [];

/** Every fifth row of each class and group, in a seeded order. The only row of its kind stays in training. */
function chooseHeldOut(rows: number, keys: ArrayLike<unknown>[]): number[] {
  const strata = new Map<string, number[]>();
  for (let row = 0; row < rows; row++) {
    const key = JSON.stringify(keys.map((column) => column[row]));
    if (!strata.get(key)?.push(row)) strata.set(key, [row]);
  }
  const { uniform } = seeded("split");
  const order = Float64Array.from({ length: rows }, uniform);
  return [...strata.values()]
    .filter((stratum) => stratum.length > 1)
    .flatMap((stratum) => stratum.sort((a, b) => order[a] - order[b]))
    .filter((_, k) => k % HELD_OUT_EVERY === 0);
}

function largestCoefficients(ordinary: Model, robust: Model): Comparison["coefficients"] {
  const { featureNames: names, classes, weights, encoding } = robust;
  const size = (k: number) => Math.max(Math.abs(weights[k]), Math.abs(ordinary.weights[k]));
  const nameOf = (k: number) =>
    (encoding.table ? "" : "feature ") +
    names[k % names.length] +
    (classes.length > 2 ? `, for ${classes[Math.floor(k / names.length)]}` : "");
  // Text has millions of weights, too many to sort.
  const largest: number[] = [];
  for (let k = 0; k < weights.length; k++) {
    if (largest.length === COEFFICIENTS && size(k) <= size(largest[COEFFICIENTS - 1])) continue;
    largest.push(k);
    largest.sort((a, b) => size(b) - size(a)).splice(COEFFICIENTS);
  }
  return largest.map((k) => ({ name: nameOf(k), ordinary: ordinary.weights[k], robust: weights[k] }));
}

function worstRows(model: Model, source: Source, labels: ArrayLike<unknown>, among: number[]): WorstRow[] {
  const predicted = model.predict(source.data);
  const probabilities = model.classes.length > 0 ? model.predictProba(source.data) : undefined;
  const asNumber = (cell: unknown) => Number(textOf(cell).replace(",", ".") || NaN);
  const isSame = (cell: unknown, label: Label) =>
    typeof label === "number"
      ? asNumber(cell) === label
      : textOf(cell).toLowerCase() === String(label).toLowerCase();
  const scored = among.map((row) => {
    const probability = probabilities?.[row][model.classes.findIndex((label) => isSame(labels[row], label))];
    const error = probabilities
      ? 1 - (probability ?? NaN)
      : Math.abs(Number(predicted[row]) - asNumber(labels[row]));
    return { row, probability, error };
  });
  return scored
    .filter(({ error }) => !Number.isNaN(error))
    .sort((a, b) => b.error - a.error)
    .slice(0, WORST_ROWS)
    .map(({ row, probability }) => ({
      place: source.table?.lines?.[row] ?? row + 1,
      label: textOf(labels[row]),
      predicted: predicted[row],
      probability,
      cells: source.table?.cells.map((column) => textOf(column[row])) ?? [],
    }));
}

/** Resolves to nothing if it is stopped, since a fit cut short would make an unfair comparison. */
export async function compare(
  question: Question,
  onProgress: (progress: FitProgress) => void,
): Promise<Comparison | undefined> {
  keepModels(undefined);
  const source = currentSource();
  const { data, rows } = source;
  const { groups, groupByClass: _, ...shared } = question;
  const hasClasses = question.loss !== "squared";
  const labels = data.labels ?? columnOf(source, question.label as string);
  const keys = [...(hasClasses ? [labels] : []), ...(groups ?? []).map((name) => columnOf(source, name))];
  const heldOut = rows >= ROWS_TO_HOLD_OUT ? chooseHeldOut(rows, keys) : [];

  // A weight of 0 equals no row, so a split needs no copy of the data.
  const weights = new Float64Array(rows).fill(1);
  for (const row of heldOut) weights[row] = 0;
  const test = heldOut.length > 0 ? { ...data, weights: weights.map((weight) => 1 - weight) } : data;
  const fitSide = (side: string, done: number, options: FitOptions) => {
    let start: number | undefined;
    return watchedFit({ ...data, weights }, options, (batch) => {
      const { epochs, gradientNorm } = batch[batch.length - 1];
      start ??= batch[0].gradientNorm;
      const fallen = Math.log(start / gradientNorm) / Math.log(USUAL_FALL) || 0;
      onProgress({ side, epochs, share: (done + Math.min(1, Math.max(0, fallen))) / 2 });
    });
  };
  // The robust fit goes first, since a bad choice of groups fails only there.
  const robust = await fitSide("robust", 0, question);
  if (robust.report.status === "stopped") return undefined;
  const ordinary = await fitSide("ordinary", 1, { ...shared, robustness: 0 });
  if (ordinary.report.status === "stopped") return undefined;

  const scored = heldOut.length > 0 ? heldOut : [...weights.keys()];
  const isCalibrated = hasClasses && heldOut.length > 0;
  keepModels({ ordinary, robust, compact: compact(isCalibrated ? calibrate(robust, test) : robust), scored });

  const describe = (model: Model): Side => ({
    metrics: model.evaluate(test, { groups, groupByClass: hasClasses || undefined }),
    report: model.report,
  });
  return {
    heldOutRows: heldOut.length,
    robustness: robust.objective.robustness,
    classes: robust.classes,
    ordinary: describe(ordinary),
    robust: describe(robust),
    compactBytes: modelFile("compact").size,
    isCalibrated,
    coefficients: question.hidden || question.splines ? [] : largestCoefficients(ordinary, robust),
    worstRows: worstRows(robust, source, labels, scored),
  };
}
