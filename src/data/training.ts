import { SredaError } from "../errors.ts";
import {
  asDataset,
  checkLength,
  checkWeights,
  type Dataset,
  invalidData,
  type Label,
  type Labels,
  sum,
} from "./dataset.ts";
import { type Encoding, encodeFeatures } from "./encoding.ts";
import { type CheckedMatrix, checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { pick, selectRows } from "./select.ts";
import { cellKey, fold } from "./table/cells.ts";
import { holdsNumbers } from "./table/column-kinds.ts";
import { counted, learnTable } from "./table/learn-table.ts";
import { readLabels, withRoles } from "./table/roles.ts";
import { asTable, type ColumnOptions, listOf, placeOf, type Table, type TableRecord } from "./table/table.ts";
import { alignTable } from "./table/table-encoding.ts";
import { classTargets, numberTargets, type Targets } from "./targets.ts";

export interface TrainingOptions extends ColumnOptions {
  /** True for regression. */
  numericLabels: boolean;
  /** Used instead of learning one, for a warm start. */
  encoding?: Encoding;
}

export interface TrainingData extends Targets {
  matrix: CheckedMatrix;
  /** All above 0; undefined when rows count alike. */
  weights: Float64Array | undefined;
  encoding: Encoding;
  notes: string[];
}

/** Applies the column options: records become a table, and its label column becomes `labels`. */
export function withLabels(data: Dataset | TableRecord[], options: ColumnOptions): Dataset {
  const dataset = asDataset(data);
  const given = asTable(dataset.features);
  if (!given) {
    if (Array.isArray(dataset.features) && dataset.features.length === 0) invalidData("there are no rows");
    const option = (["label", "drop", "numeric", "categorical"] as const).find((key) => options[key] != null);
    if (option) {
      throw new SredaError("INVALID_OPTION", `${option} names columns of a table, but the data is a matrix`);
    }
    return dataset;
  }
  const table = withRoles(given, options);
  const label = table.roles?.label;
  const forced = (from: Table) =>
    [from.roles?.numeric, from.roles?.categorical].findIndex((names) => names?.includes(label as string));
  const unchanged = label === given.roles?.label && forced(table) === forced(given);
  if (dataset.labels && unchanged) return { ...dataset, features: table };
  if (label === undefined) {
    const choices = table.header === "none" ? `0 to ${table.names.length - 1}` : listOf(table.names);
    throw new SredaError("INVALID_OPTION", `name the column to predict in the option label: ${choices}`);
  }
  return { ...dataset, features: table, labels: readLabels(table, label) };
}

/** The rows that count, or undefined if all do. */
function countingRows(rows: number, counts: (row: number) => boolean): number[] | undefined {
  const kept: number[] = [];
  for (let i = 0; i < rows; i++) if (counts(i)) kept.push(i);
  return kept.length < rows ? kept : undefined;
}

function checkRows({ labels, weights }: Dataset, rows: number): [Labels, Float64Array | undefined] {
  if (rows === 0) invalidData("there are no rows");
  const checked = weights == null ? undefined : checkWeights(weights, rows);
  if (checked && sum(checked) === 0) invalidData("weights: every row has weight 0");
  if (checked && sum(checked) === Infinity) invalidData("weights: their sum is too large for a number");
  return [checkLength(labels, "labels", rows), checked];
}

function prepareMatrix(dataset: Dataset, options: TrainingOptions): TrainingData {
  const encode = ({ features }: Dataset) =>
    options.encoding ? encodeFeatures(features, options.encoding) : checkMatrix(features as Matrix);
  let matrix = encode(dataset);
  let [labels, weights] = checkRows(dataset, matrix.rows);
  const all = weights;
  const kept = all?.includes(0) ? countingRows(matrix.rows, (i) => all[i] > 0) : undefined;
  if (kept) {
    matrix = encode(selectRows({ features: dataset.features }, kept));
    labels = pick(labels, kept);
    weights = all?.filter((weight) => weight > 0);
  }
  if (matrix.columns === 0) invalidData("the features have no columns");

  const { indexBase } = dataset.features as SparseMatrix;
  const learnt: Encoding = { columns: matrix.columns };
  if (indexBase === 0 || indexBase === 1) learnt.indexBase = indexBase;
  const place = (i: number) => `row ${kept ? kept[i] : i}`;
  const targets = (options.numericLabels ? numberTargets : classTargets)(labels, place);
  return { ...targets, matrix, weights, encoding: options.encoding ?? learnt, notes: [] };
}

/** Says what a reader of the classes would not guess: spellings merged, and classes that may be typing mistakes. */
function noteClasses({ names, cells, roles }: Table, { targets, classes }: Targets, notes: string[]): void {
  const counts = classes.map(() => 0);
  for (const target of targets) counts[target]++;
  const lone = classes.filter((_, k) => counts[k] === 1);
  if (lone.length > 0 && targets.length >= 10 * lone.length) {
    notes.push(`Only one row has the label ${listOf(lone)}: check for a typing mistake.`);
  }
  if (roles?.label === undefined || typeof classes[0] !== "string") return;
  const spellings = new Set(
    [...new Set(cells[names.indexOf(roles.label)])].map((cell) => String(cell).trim()),
  );
  const keys = classes.map(cellKey);
  const merged = [...spellings].filter((text) => !classes.includes(text) && keys.includes(cellKey(text)));
  if (merged.length > 0) notes.push(`Read the labels ${listOf(merged)} as other spellings of a class.`);
}

function prepareTable(dataset: Dataset, options: TrainingOptions): TrainingData {
  const whole = dataset.features as Table;
  const [allLabels, allWeights] = checkRows(dataset, whole.rows);
  const notes = [...(whole.notes ?? [])];
  const labelled = countingRows(whole.rows, (i) => allLabels[i] != null && !Number.isNaN(allLabels[i]));
  if (labelled) notes.push(`Left out ${counted(whole.rows - labelled.length, "row")} with no label.`);
  const hasLabel = labelled && new Set(labelled);
  const kept = countingRows(whole.rows, (i) => (hasLabel?.has(i) ?? true) && allWeights?.[i] !== 0);
  if (kept?.length === 0) invalidData(`no row has a label${allWeights ? " and a weight above 0" : ""}`);

  const rows = kept ? selectRows(dataset, kept) : dataset;
  const table = rows.features as Table;
  const labels = rows.labels as Labels;
  const weights = allWeights && Float64Array.from(rows.weights as ArrayLike<number>);
  const place = (i: number) => placeOf(whole, kept ? kept[i] : i);

  const { label, categorical } = table.roles ?? {};
  // A mistyped number would otherwise become a class of its own.
  if (label !== undefined && !categorical?.includes(label)) holdsNumbers(table, label, labels);
  const caseless = (name: Label) => (typeof name === "string" ? fold(name) : name);
  const targets = options.numericLabels
    ? numberTargets(labels, place)
    : classTargets(labels, place, caseless);
  if (!options.numericLabels) noteClasses(table, targets, notes);

  const encoding = options.encoding ?? learnTable(table, weights, notes);
  return { ...targets, matrix: encodeFeatures(table, encoding), weights, encoding, notes };
}

/** Checks the data, removes the rows that do not count, and only then learns classes and an encoding. */
export function prepareTraining(data: Dataset | TableRecord[], options: TrainingOptions): TrainingData {
  let dataset = asDataset(data);
  let { label } = options;
  const known = options.encoding?.table;
  const table = known && asTable(dataset.features);
  if (table && !dataset.labels && label === undefined) {
    dataset = { ...dataset, features: alignTable(table, known) };
    label = known.label;
  }
  dataset = withLabels(dataset, { ...options, label });
  return (asTable(dataset.features) ? prepareTable : prepareMatrix)(dataset, options);
}
