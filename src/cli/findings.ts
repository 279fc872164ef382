// What `sreda fit` can tell about a model and its training rows.

import type { CrossValidation } from "../api/cross-validate/cross-validate.ts";
import { countingRows } from "../api/cross-validate/folds.ts";
import type { Dataset, Label } from "../data/dataset.ts";
import { countRows, selectRows } from "../data/select.ts";
import { asTable } from "../data/table/table.ts";
import type { Metrics } from "../model/evaluate.ts";
import type { Model } from "../model/model.ts";
import { scoredRows } from "../model/scored-rows.ts";
import { createRandom } from "../random.ts";
import { descendingOrder } from "../sort.ts";

/** Metrics take several times a row's own memory, so past this many scores they come from a sample. */
const MAX_SCORES = 500_000;
/** The sample is a copy, made while the fit's own copy may still be waiting for the collector. */
const SAMPLED_SHARE = 0.05;
const LEAST_SAMPLE = 20_000;

interface Coefficient {
  name: string;
  /** Present past two classes. */
  class?: Label;
  value: number;
}

interface WeighedRow {
  /** Counted from 0. */
  row: number;
  /** Counted from 1, for a CSV file. */
  line?: number;
  label: Label;
  predicted: Label;
  weight: number;
}

export interface Findings {
  file: string;
  out?: string;
  /** The size of the saved model. */
  bytes?: number;
  model: Model;
  search?: CrossValidation;
  /** What the command itself has to say, beyond the notes of the fit and of the metrics. */
  notes: string[];
  /** Those of the file, less any held out. */
  rows: number;
  /** Present if `train` comes from a sample of this many rows. */
  sampledRows?: number;
  train: Metrics;
  holdoutRows?: number;
  holdout?: Metrics;
  test?: Metrics;
  coefficients?: Coefficient[];
  worstRows?: WeighedRow[];
}

/** Copies nothing where `rows`, which ascend, are all of them. */
function only(data: Dataset, rows: number[]): Dataset {
  return rows.length === data.labels?.length ? data : selectRows(data, rows);
}

export function trainingMetrics(
  model: Model,
  data: Dataset,
  holdoutRows = 0,
): Pick<Findings, "rows" | "sampledRows" | "train"> {
  const rows = countRows(data.features) - holdoutRows;
  const room = MAX_SCORES / (rows * Math.max(2, model.classes.length));
  const share = room < 1 ? Math.min(room, Math.max(SAMPLED_SHARE, LEAST_SAMPLE / rows)) : 1;
  const random = createRandom();
  const scored = countingRows(data, model.classes, () => random() < share);
  const train = model.evaluate(only(data, scored));
  return { rows, sampledRows: share < 1 ? scored.length : undefined, train };
}

/** The positions of the `count` largest, largest first. */
const largest = (values: Float64Array, count: number) => [...descendingOrder(values).subarray(0, count)];

export function largestCoefficients(model: Model, count: number): Coefficient[] {
  const { weights, classes, featureNames: names } = model;
  return largest(weights.map(Math.abs), count).map((k) => ({
    name: names[k % names.length],
    class: classes.length > 2 ? classes[Math.floor(k / names.length)] : undefined,
    value: weights[k],
  }));
}

/** The rows with the most weight. A group's rows share theirs, so with groups it is those with the highest loss. */
export function worstRows(model: Model, data: Dataset, count: number): WeighedRow[] {
  const { robustness, groups } = model.objective;
  if (robustness === 0 && !groups) return [];
  const counting = countingRows(data, model.classes);
  const rows = only(data, counting);
  const weights = model.worstCaseWeights(rows);
  const losses = groups && scoredRows(model, rows).losses;
  const top = largest(losses ?? weights, count);
  const chosen = selectRows(
    data,
    top.map((k) => counting[k]),
  );
  return model.predict(chosen).map((predicted, i) => ({
    row: counting[top[i]],
    line: asTable(chosen.features)?.lines?.[i],
    label: chosen.labels?.[i] as Label,
    predicted,
    weight: weights[top[i]],
  }));
}
