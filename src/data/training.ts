import { invalidData, SredaError } from "../errors.ts";
import {
  asDataset,
  checkLength,
  checkWeights,
  type Data,
  type Dataset,
  type Labels,
  sum,
} from "./dataset.ts";
import { type Encoding, tableFor } from "./encoding.ts";
import { asTable } from "./features.ts";
import { lazyMatrix } from "./matrix/lazy.ts";
import { type CheckedMatrix, checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { pick, selectRows } from "./select.ts";
import { cellAt } from "./table/column.ts";
import { encodeTable } from "./table/encode-table.ts";
import { describeMissingLabels, readLabels } from "./table/labels.ts";
import { learnTable } from "./table/learn-table.ts";
import { nameFinder } from "./table/names.ts";
import {
  type ColumnOptions,
  counted,
  listOf,
  type PackedTable,
  placeOf,
  type WithReadonlyArrays,
} from "./table/packed-table.ts";
import { isRow } from "./table/records.ts";
import { alignWithRoles, columnChecks, kindsOf, withRoles } from "./table/roles.ts";
import { encodedWidth, type TableEncoding } from "./table/table-encoding.ts";
import { tableTargets } from "./table-targets.ts";
import { classTargets, numberTargets, regressionNotes, roundedClassNotes, type Targets } from "./targets.ts";

type Roles = WithReadonlyArrays<ColumnOptions>;

export interface TrainingOptions extends Roles {
  /** True for regression. */
  numericLabels: boolean;
  /** For a warm start from a table's model. The encoding grows from it, and `columnMap` says where its columns went. */
  encoding?: Encoding;
}

export interface TrainingData extends Targets {
  matrix: CheckedMatrix;
  /** All above 0; undefined when rows count alike. */
  weights: Float64Array | undefined;
  /** The given row behind each training row; undefined when all are kept. */
  keptRows: number[] | undefined;
  encoding: Encoding;
  notes: string[];
}

function refuseColumnOptions({ features }: Dataset, options: Roles): void {
  if (Array.isArray(features) && features.length === 0) invalidData("there are no rows");
  const option = Object.keys(columnChecks).find((key) => (options[key as keyof Roles] ?? false) !== false);
  if (!option) return;
  // What is not a matrix either gets the error that says what it is.
  if (!Array.isArray(features)) checkMatrix(features as Matrix);
  throw new SredaError("INVALID_OPTION", `${option} names columns of a table, but the data is a matrix`);
}

function askForLabel({ names, header, columns, rows }: PackedTable): never {
  const choices = header === "none" ? `0 to ${names.length - 1}` : listOf(names);
  const holdsRows = rows > 0 && columns.some((column) => isRow(cellAt(column, 0)));
  const hint = holdsRows ? "; or give a matrix as { features, labels }" : "";
  throw new SredaError("INVALID_OPTION", `name the column to predict in the option label: ${choices}${hint}`);
}

/** Any object that is not known as data is taken for one record, which to a fit is a mistake unless it has the label. */
function refuseLoneObject({ rows, header, names, roles }: PackedTable, label: unknown): void {
  if (rows !== 1 || header !== "keys" || nameFinder(names)(String(label ?? roles?.label)) >= 0) return;
  invalidData(
    "the data is one object with no label in it; convert it to an array of records, an object of columns, " +
      "or { features, labels } with an array of rows, { rows, columns, values } or CSR",
  );
}

/** Applies the column options: records become a table, and its label column becomes `labels`. */
export function withLabels(data: Data, options: Roles): Dataset {
  const dataset = asDataset(data);
  const given = asTable(dataset.features);
  if (!given) {
    refuseColumnOptions(dataset, options);
    return dataset;
  }
  if (!dataset.labels) refuseLoneObject(given, options.label);
  const table = withRoles(given, options);
  const label = table.roles?.label as string;
  const unchanged = label === given.roles?.label && kindsOf(table).get(label) === kindsOf(given).get(label);
  const labels = dataset.labels && unchanged ? dataset.labels : (readLabels(table) ?? askForLabel(table));
  return { ...dataset, features: table, labels };
}

/** The rows that count, or undefined if all do. */
function countingRows(rows: number, counts: (row: number) => boolean): number[] | undefined {
  let all = true;
  for (let i = 0; all && i < rows; i++) all = counts(i);
  if (all) return undefined;
  const kept: number[] = [];
  for (let i = 0; i < rows; i++) if (counts(i)) kept.push(i);
  return kept;
}

function checkRows({ labels, weights }: Dataset, rows: number): [Labels, Float64Array | undefined] {
  if (rows === 0) invalidData("there are no rows");
  const checked = weights == null ? undefined : checkWeights(weights, rows);
  if (checked && sum(checked) === 0) invalidData("weights: every row has weight 0");
  if (checked && sum(checked) === Infinity) invalidData("weights: their sum is too large for a number");
  return [checkLength(labels, "labels", rows), checked];
}

function prepareMatrix(dataset: Dataset, options: TrainingOptions): TrainingData {
  let matrix = checkMatrix(dataset.features as Matrix);
  let [labels, weights] = checkRows(dataset, matrix.rows);
  const all = weights;
  const keptRows = all && countingRows(matrix.rows, (i) => all[i] > 0);
  if (keptRows) {
    matrix = checkMatrix(selectRows({ features: dataset.features }, keptRows).features as Matrix);
    labels = pick(labels, keptRows);
    weights = all?.filter((weight) => weight > 0);
  }
  if (matrix.columns === 0) invalidData("the features have no columns");

  const { indexBase } = dataset.features as SparseMatrix;
  const learnt: Encoding = { columns: matrix.columns };
  if (indexBase === 0 || indexBase === 1) learnt.indexBase = indexBase;
  const place = (i: number) => `row ${keptRows ? keptRows[i] : i}`;
  const targets = (options.numericLabels ? numberTargets : classTargets)(labels, place);
  const notes =
    typeof targets.classes[0] === "number"
      ? [...regressionNotes(targets), ...roundedClassNotes(targets)]
      : [];
  return { ...targets, matrix, weights, keptRows, encoding: learnt, notes };
}

function prepareTable(dataset: Dataset, options: TrainingOptions): TrainingData {
  const whole = dataset.features as PackedTable;
  const [allLabels, allWeights] = checkRows(dataset, whole.rows);
  const notes = [...(whole.notes ?? [])];
  const hasLabel = (i: number) => allLabels[i] != null && !Number.isNaN(allLabels[i]);
  const labelled = countingRows(whole.rows, hasLabel);
  if (labelled) {
    notes.push(
      `Left out ${counted(whole.rows - labelled.length, "row")} with no label.${describeMissingLabels(whole)}`,
    );
  }
  const keptRows = allWeights ? countingRows(whole.rows, (i) => hasLabel(i) && allWeights[i] > 0) : labelled;
  if (keptRows?.length === 0) invalidData(`no row has a label${allWeights ? " and a weight above 0" : ""}`);

  const kept = keptRows ? selectRows({ features: whole, labels: allLabels }, keptRows) : dataset;
  const table = kept.features as PackedTable;
  const weights = keptRows && allWeights ? Float64Array.from(keptRows, (row) => allWeights[row]) : allWeights;
  const place = (i: number) => placeOf(whole, keptRows ? keptRows[i] : i);
  const targets = tableTargets(table, kept.labels as Labels, place, options.numericLabels, notes);
  const { encoding: learnt, entries } = learnTable(table, weights, notes, options.encoding?.table);
  const encoding = { columns: encodedWidth(learnt), table: learnt };
  return {
    ...targets,
    matrix: lazyMatrix(encodeTable(table, learnt, entries)),
    weights,
    keptRows,
    encoding,
    notes,
  };
}

/** A warm start reads the label as the earlier fit did, unless told otherwise. */
function withEarlierLabel(dataset: Dataset, options: Roles, earlier: TableEncoding): Dataset {
  let table = tableFor(dataset.features, earlier);
  let { label } = options;
  if (!dataset.labels && label === undefined) {
    table = alignWithRoles(table, earlier);
    label = earlier.label;
  }
  const named = withRoles(table, { label });
  const name = named.roles?.label;
  const isSame = name !== undefined && nameFinder([name])(earlier.label ?? "") === 0;
  const verbatim = earlier.verbatimLabel && isSame ? [name, ...(options.verbatim ?? [])] : options.verbatim;
  return withLabels({ ...dataset, features: table }, { ...options, label, verbatim });
}

/** Checks the data, removes the rows that do not count, and only then learns classes and an encoding. */
export function prepareTraining(data: Data, options: TrainingOptions): TrainingData {
  const earlier = options.encoding?.table;
  const dataset = earlier ? withEarlierLabel(asDataset(data), options, earlier) : withLabels(data, options);
  return (asTable(dataset.features) ? prepareTable : prepareMatrix)(dataset, options);
}
