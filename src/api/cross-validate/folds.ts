import type { Dataset, Label, Labels } from "../../data/dataset.ts";
import { withRoles } from "../../data/table/roles.ts";
import type { Table } from "../../data/table/table.ts";
import type { TrainingData } from "../../data/training.ts";
import { SredaError } from "../../errors.ts";
import { crossFactors } from "../../model/groups.ts";
import { type Random, shuffle } from "../../random.ts";
import { givenFactors } from "../fit/grouping.ts";
import type { FitOptions } from "../fit/options.ts";

/** The rows that a fit with these classes learns from, less any that `keep` turns down. */
export function countingRows(
  { labels = [], weights }: Dataset,
  classes: Label[],
  keep = () => true,
): number[] {
  const known = new Set<unknown>(classes);
  const rows: number[] = [];
  for (let i = 0; i < labels.length; i++) {
    const labelled =
      classes.length > 0 ? known.has(labels[i]) : labels[i] != null && !Number.isNaN(labels[i]);
    if (labelled && weights?.[i] !== 0 && keep()) rows.push(i);
  }
  return rows;
}

export interface Split {
  training: number[];
  heldOut: number[];
}

/** The shuffled rows of each class and group. The groups of one class come together. */
export function stratify(data: Dataset, classes: Label[], options: FitOptions, random: Random): number[][] {
  const labels = data.labels as Labels;
  const { codes } = crossFactors(givenFactors(data, options), labels.length);
  const byClass = partition(countingRows(data, classes), (row) => classes.length > 0 && labels[row]);
  return byClass.flatMap((rows) => partition(shuffle(rows, random), (row) => codes[row]));
}

function partition(rows: number[], keyOf: (row: number) => unknown): number[][] {
  const parts = new Map<unknown, number[]>();
  for (const row of rows) if (!parts.get(keyOf(row))?.push(row)) parts.set(keyOf(row), [row]);
  return [...parts.values()];
}

/**
 * Deals the rows of each class and group round the folds, and returns each fold's split on demand.
 * A class's only row is never held out, since a model cannot be scored on a class that it has not seen.
 */
export function dealFolds(
  data: Dataset,
  classes: Label[],
  folds: number,
  random: Random,
  options: FitOptions = {},
): (fold: number) => Split {
  const labels = data.labels as Labels;
  const rows = countingRows(data, classes);
  const inTurn = stratify(data, classes, options, random).flat();
  const sharesClass = (a: number, b?: number) =>
    b !== undefined && (classes.length === 0 || labels[a] === labels[b]);
  const foldOf = new Int32Array(labels.length).fill(-1);
  let dealt = 0;
  inTurn.forEach((row, k) => {
    if (sharesClass(row, inTurn[k - 1]) || sharesClass(row, inTurn[k + 1])) foldOf[row] = dealt++ % folds;
  });
  if (dealt < folds) {
    throw new SredaError("INVALID_OPTION", `folds is ${folds}, but only ${dealt} rows can be held out`);
  }
  return (fold) => ({
    training: rows.filter((row) => foldOf[row] !== fold),
    heldOut: rows.filter((row) => foldOf[row] === fold),
  });
}

/** With more categories than this, a column cannot pass for numbers with a slip among them. */
const FEW_CATEGORIES = 100;

/**
 * Which columns of a table are numbers, categories or left out is settled on all rows, since a fold could
 * judge otherwise than the final fit. Means, scales and the categories themselves are left to each fold.
 */
export function withColumnKinds(data: Dataset, { encoding: { table } }: TrainingData): Dataset {
  if (!table) return data;
  const { names, inputs, label } = table;
  const ofKind = (kind: string) => inputs.filter((input) => input.kind === kind).map(({ name }) => name);
  const categorical = inputs
    .filter((input) => "categories" in input && input.categories.length <= FEW_CATEGORIES)
    .map(({ name }) => name);
  const verbatim = inputs.filter((input) => "verbatim" in input).map(({ name }) => name);
  const [numeric, text, vector] = ["number", "text", "vector"].map(ofKind);
  numeric.push(...ofKind("spline"));
  const used = new Set([label, ...inputs.map(({ name }) => name)]);
  const drop = names.filter((name) => !used.has(name));
  return {
    ...data,
    features: withRoles(data.features as Table, { numeric, categorical, verbatim, text, vector, drop }),
  };
}
