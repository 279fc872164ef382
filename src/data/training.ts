// The one pass from a user's data to a fit's: read it, choose the rows that count, learn from them and encode them.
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
import { type CheckedMatrix, checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { pick, selectRows } from "./select.ts";
import { cellAt } from "./table/column.ts";
import { encodeTable } from "./table/encode-table.ts";
import { describeMissingLabels, readLabels } from "./table/labels.ts";
import { lazyMatrix } from "./table/lazy-matrix.ts";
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
import { alignWithRoles, columnChecks, kindsOf, withEarlierNames, withRoles } from "./table/roles.ts";
import { encodedWidth, type TableEncoding } from "./table/table-encoding.ts";
import { readTargets, type Targets } from "./targets.ts";

type Roles = WithReadonlyArrays<ColumnOptions>;

export interface TrainingOptions extends Roles {
  /** True for regression. */
  numericLabels: boolean;
  /** For a warm start from a table's model. The encoding grows from it, and `columnMap` says where its columns went. */
  earlier?: TableEncoding;
  /** The classes whose rows do not count, as text. */
  withoutClasses?: string[];
}

export interface TrainingData extends Targets {
  /** All given rows as they were read: a matrix or a table, with its labels. */
  dataset: Dataset;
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

/** A warm start reads the label as the earlier fit did unless told otherwise, and takes that fit's names. */
function withEarlierLabel(dataset: Dataset, options: Roles, earlier: TableEncoding): Dataset {
  let table = tableFor(dataset.features, earlier);
  let { label } = options;
  if (!dataset.labels && label === undefined) {
    table = alignWithRoles(table, earlier);
    label = earlier.label;
  }
  const name = withRoles(table, { label }).roles?.label;
  const isSame = name !== undefined && nameFinder([name])(earlier.label ?? "") === 0;
  const verbatim = earlier.verbatimLabel && isSame ? [name, ...(options.verbatim ?? [])] : options.verbatim;
  const read = withLabels({ ...dataset, features: table }, { ...options, label, verbatim });
  return { ...read, features: withEarlierNames(read.features as PackedTable, earlier) };
}

/** The rows that count, or undefined if all do. */
function countingRows(rows: number, counts: (row: number) => boolean): number[] | undefined {
  let first = 0;
  while (first < rows && counts(first)) first++;
  return first === rows ? undefined : [...new Array(rows).keys()].filter(counts);
}

/** Only a table may have rows with no label. */
function chooseRows(dataset: Dataset, rows: number, withoutClasses: string[], notes: string[]) {
  if (rows === 0) invalidData("there are no rows");
  const weights = dataset.weights == null ? undefined : checkWeights(dataset.weights, rows);
  if (weights && sum(weights) === 0) invalidData("weights: every row has weight 0");
  if (weights && sum(weights) === Infinity) invalidData("weights: their sum is too large for a number");
  const labels = checkLength(dataset.labels, "labels", rows);
  const table = asTable(dataset.features);
  const hasLabel = (i: number) => !table || (labels[i] != null && !Number.isNaN(labels[i]));
  const labelled = table && countingRows(rows, hasLabel);
  if (labelled) {
    notes.push(
      `Left out ${counted(rows - labelled.length, "row")} with no label.${describeMissingLabels(table)}`,
    );
  }
  if (!weights && withoutClasses.length === 0) return { keptRows: labelled };
  const keptRows = countingRows(
    rows,
    (i) => hasLabel(i) && weights?.[i] !== 0 && !withoutClasses.includes(String(labels[i])),
  );
  return { keptRows, weights: keptRows && weights ? new Float64Array(pick(weights, keptRows)) : weights };
}

/** Checks the data, removes the rows that do not count, and only then learns classes and an encoding. */
export function prepareTraining(data: Data, options: TrainingOptions): TrainingData {
  const { earlier, numericLabels, withoutClasses = [] } = options;
  const dataset = earlier ? withEarlierLabel(asDataset(data), options, earlier) : withLabels(data, options);
  const wholeTable = asTable(dataset.features);
  const whole = wholeTable ?? checkMatrix(dataset.features as Matrix);
  const notes = [...(wholeTable?.notes ?? [])];
  const { keptRows, weights } = chooseRows(dataset, whole.rows, withoutClasses, notes);
  if (keptRows?.length === 0)
    invalidData(`no row has a label${weights || withoutClasses.length ? " and a weight above 0" : ""}`);

  const { features, labels } = keptRows ? selectRows(dataset, keptRows) : dataset;
  const table = wholeTable && (features as PackedTable);
  if (!table && whole.columns === 0) invalidData("the features have no columns");
  const place = (i: number) => placeOf(wholeTable, keptRows ? keptRows[i] : i);
  const targets = readTargets(labels as Labels, numericLabels, place, notes, table);
  const common = { ...targets, dataset, weights, keptRows, notes };
  if (table) {
    const { encoding, columns } = learnTable(table, weights, notes, earlier);
    const known = columns.map(({ entries }) => entries);
    const matrix = lazyMatrix(encodeTable(table, encoding, known), columns);
    return { ...common, matrix, encoding: { columns: encodedWidth(encoding), table: encoding } };
  }
  const matrix = keptRows ? checkMatrix(features as Matrix) : (whole as CheckedMatrix);
  const { indexBase } = features as SparseMatrix;
  const hasBase = indexBase === 0 || indexBase === 1;
  return { ...common, matrix, encoding: { columns: matrix.columns, ...(hasBase && { indexBase }) } };
}
