// The files that commands read, and the flags that say how.
import { buffer } from "node:stream/consumers";
import { type Dataset, invalidData } from "../data/dataset.ts";
import { cellNumber } from "../data/table/cells.ts";
import { withRoles } from "../data/table/roles.ts";
import { asTable, listOf, nameFinder, placeOf } from "../data/table/table.ts";
import { decodeText } from "../data/text.ts";
import { show } from "../errors.ts";
import { Model } from "../model/model.ts";
import { aboutFile, STANDARD_INPUT, withChunks } from "../node/chunks.ts";
import { type ReadOptions, readDataset } from "../node/read-dataset.ts";
import {
  listFlag,
  switchFlag,
  toChoice,
  toNumber,
  toText,
  usageError,
  type Values,
  valueFlag,
} from "./command.ts";

const toDelimiter = (text: string) => (["tab", "\\t"].includes(text) ? "\t" : text);

export const formFlags = {
  format: valueFlag("NAME", toChoice(["libsvm", "csv"]), "libsvm or csv (TSV counts as csv)"),
  delimiter: valueFlag("CHARACTER", toDelimiter, 'between the fields; "tab" for a tab'),
  decimal: valueFlag("MARK", toChoice([".", ","]), "the decimal mark: . or ,"),
  header: switchFlag("the first row holds column names"),
  noHeader: switchFlag("the first row is data"),
  skip: valueFlag("N", toNumber, "ignore this many lines at the top"),
  noQuotes: switchFlag('read " as an ordinary character'),
};

export const FORM_HEADING = "File form (detected; give these where a message asks)";

export const columnFlags = {
  label: valueFlag("COLUMN", toText, "the column to predict: a name, or a position from 0 (-1 is the last)"),
  drop: listFlag("COLUMNS", toText, "columns to leave out, separated by commas"),
  numeric: listFlag("COLUMNS", toText, "columns to read as numbers"),
  categorical: listFlag("COLUMNS", toText, "columns to read as categories"),
};

const located = (path: string) => (path === "-" ? STANDARD_INPUT : path);
export const nameOf = (path: string) => (path === "-" ? "standard input" : path);

export function checkOneStandardInput(paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === "-").length > 1)
    throw usageError("standard input can be read only once");
}

/** Names the file in any error that `work` raises. */
export async function concerning<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw aboutFile(located(path), error);
  }
}

function formOptions(flags: Values<typeof formFlags>): ReadOptions {
  const { format, delimiter, decimal, skip } = flags;
  const header = flags.noHeader ? false : flags.header;
  return { format, delimiter, decimal, skip, header, quotes: flags.noQuotes && false };
}

export function readTraining(path: string, flags: Values<typeof formFlags & typeof columnFlags>) {
  const { label, drop, numeric, categorical } = flags;
  return readDataset(located(path), { ...formOptions(flags), label, drop, numeric, categorical });
}

/** Rows for a model to score. It finds its own columns, the label among them. */
export function readRows(path: string, flags: Values<typeof formFlags>): Promise<Dataset> {
  return readDataset(located(path), formOptions(flags));
}

export function readText<T>(path: string, parse: (text: string) => T): Promise<T> {
  return concerning(path, () =>
    withChunks(located(path), async ({ chunks }) => parse(decodeText(await buffer(chunks)))),
  );
}

export function readModel(path: string): Promise<Model> {
  return readText(path, Model.fromJSON);
}

function toWeights(cells: unknown[], place: (row: number) => string): number[] {
  return cells.map((cell, i) => {
    const weight = cellNumber(cell);
    return weight >= 0 ? weight : invalidData(`${place(i)}: the weight ${show(cell)} is not a number from 0`);
  });
}

/** `source` is a column of a table, which then is no feature. Beside LIBSVM it is a file, a weight a line. */
export async function addWeights(data: Dataset, source: string): Promise<Dataset> {
  const table = asTable(data.features);
  if (!table) {
    const parse = (text: string) => toWeights(text.trimEnd().split(/\r\n?|\n/), (i) => `line ${i + 1}`);
    return { ...data, weights: await readText(source, parse) };
  }
  const position = nameFinder(table.names)(source);
  if (position < 0)
    throw usageError(`--weights: there is no column ${show(source)}; there are ${listOf(table.names)}`);
  const features = withRoles(table, { drop: [position] });
  return { ...data, features, weights: toWeights(table.cells[position], (i) => placeOf(table, i)) };
}
