// The files that commands read, and the flags that say how.
import { buffer } from "node:stream/consumers";
import type { Dataset } from "../data/dataset.ts";
import { decodeText } from "../data/formats/decode.ts";
import { asTable } from "../data/table/table.ts";
import { Model } from "../model/model.ts";
import { aboutFile, STANDARD_INPUT, withChunks } from "../node/chunks.ts";
import { FORMATS, type ReadOptions, readDataset } from "../node/read-dataset.ts";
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
  format: valueFlag(
    "NAME",
    toChoice(FORMATS),
    "csv (also for TSV), json, jsonl, libsvm, parquet, arrow or xlsx",
  ),
  sheet: valueFlag("SHEET", toText, "of an .xlsx workbook: its name or position (0, the first, by default)"),
  delimiter: valueFlag("CHARACTER", toDelimiter, 'between the fields; "tab" for a tab'),
  decimal: valueFlag("MARK", toChoice([".", ","]), "the decimal mark: . or ,"),
  header: switchFlag("the first row holds column names"),
  noHeader: switchFlag("the first row is data"),
  skip: valueFlag("N", toNumber, "ignore this many lines at the top"),
  noQuotes: switchFlag('read " as an ordinary character'),
};

export const FORM_HEADING = "File form (detected; give these where a message asks)";

export const columnFlags = {
  label: valueFlag(
    "COLUMN",
    toText,
    "the column to predict: its name or position (0 is the first, -1 the last)",
  ),
  drop: listFlag("COLUMNS", toText, "columns to leave out, separated by commas"),
  numeric: listFlag("COLUMNS", toText, "columns to read as numbers"),
  categorical: listFlag("COLUMNS", toText, "columns to read as categories"),
  verbatim: listFlag("COLUMNS", toText, "columns whose text is taken exactly as written"),
  text: listFlag("COLUMNS", toText, "columns of free text"),
  vector: listFlag("COLUMNS", toText, "columns whose cells are arrays of numbers, such as embeddings"),
  splines: listFlag("COLUMNS", toText, 'numeric columns to fit a curve to, or "all"'),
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
  const { format, sheet, delimiter, decimal, skip } = flags;
  const header = flags.noHeader ? false : flags.header;
  return { format, sheet, delimiter, decimal, skip, header, quotes: flags.noQuotes && false };
}

export function readTraining(path: string, flags: Values<typeof formFlags & typeof columnFlags>) {
  const { label, drop, numeric, categorical, verbatim, text, vector } = flags;
  const splines = flags.splines?.join() === "all" || flags.splines;
  const columns = { label, drop, numeric, categorical, verbatim, text, vector, splines };
  return readDataset(located(path), { ...formOptions(flags), ...columns });
}

/** Rows for a model to score. It finds its own columns, and its label too unless one is named. */
export function readRows(path: string, flags: Values<typeof formFlags>, label?: string): Promise<Dataset> {
  return readDataset(located(path), { ...formOptions(flags), label });
}

/** The reader's notes on lines that it passed over, which shift the rows against the file's lines. */
export function skippedLines({ features }: Dataset): string[] {
  return asTable(features)?.notes?.filter((note) => note.startsWith("Skipped")) ?? [];
}

export function readText<T>(path: string, parse: (text: string) => T): Promise<T> {
  return concerning(path, () =>
    withChunks(located(path), async ({ chunks }) => parse(decodeText(await buffer(chunks)))),
  );
}

/** `next` is the operand that follows, in case the two were swapped. */
export function readModel(path: string, next = ""): Promise<Model> {
  return readText(path, Model.fromJSON).catch((error) => {
    const looksSwapped = next.endsWith(".json") && !path.endsWith(".json");
    if (error.code === "INVALID_MODEL" && looksSwapped) error.message += "; the model comes before the data";
    throw error;
  });
}
