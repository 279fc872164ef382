// Reads JSON and JSON Lines.
import { isObject } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { asDataset, type Dataset } from "../dataset.ts";
import { asTable } from "../features.ts";
import { readLabels } from "../table/labels.ts";
import { type ColumnOptions, createTable, type WithReadonlyArrays } from "../table/packed-table.ts";
import { publicTable } from "../table/public-table.ts";
import { fromRecords, fromRows, isRecord } from "../table/records.ts";
import { withRoles } from "../table/roles.ts";
import { decodeText } from "./decode.ts";
import { looksLikeJson, type TextSource } from "./file-kind.ts";

export { looksLikeJson };

export interface JsonOptions extends WithReadonlyArrays<ColumnOptions> {
  /** Default: told from the content. */
  format?: "json" | "jsonl";
}

function parse(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new SredaError("PARSE_ERROR", `${place} is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}

/** JSON.parse would round a whole number past 2⁵³, and merge labels that differ. As text it keeps its digits. */
function quoteLongIntegers(text: string): string {
  if (!/[:,[]\s*-?\d{16}/.test(text)) return text;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d{16,})(?![\d.eE])|[\d.]+/g, (token, integer) =>
    integer && !Number.isSafeInteger(Number(integer)) ? `"${integer}"` : token,
  );
}

/** In JSON Lines, the first line is a whole value and more lines follow. */
function isJsonLines(text: string): boolean {
  const [first] = /^\s*.*(?=[\r\n]\s*\S)/.exec(text) ?? [];
  try {
    return first !== undefined && typeof JSON.parse(first) === "object";
  } catch {
    return false;
  }
}

/** Each line's value, one at a time so that the records are never all held. Adds each one's line to `lines`. */
function* eachLine(text: string, lines: number[]): Generator<object> {
  let line = 0;
  for (const [content] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++;
    if (!/\S/.test(content)) continue;
    const value = parse(quoteLongIntegers(content), `line ${line}`);
    if (typeof value !== "object" || !value) {
      throw new SredaError("PARSE_ERROR", `line ${line} is ${show(value)}, not a record or a row`);
    }
    lines.push(line);
    yield value;
  }
}

function readLines(text: string): Dataset {
  const lines: number[] = [];
  const values = eachLine(text, lines);
  if (/^\s*\[/.test(text)) return { features: [...values] };
  return { features: createTable({ ...fromRecords(values), lines }) };
}

/** An API often wraps its records, as in { "count": 2, "data": [{ … }, { … }] }. */
function unwrap(document: unknown): unknown {
  if (!isObject(document) || "features" in document) return document;
  const lists = Object.values(document).filter(Array.isArray);
  return lists.length === 1 && isRecord(lists[0][0]) ? lists[0] : document;
}

function readDocument(text: string): Dataset {
  const document = parse(text, "the file");
  if (typeof document !== "object" || !document) {
    throw new SredaError("PARSE_ERROR", `the file holds ${show(document)}, not records, columns or rows`);
  }
  const dataset = asDataset(unwrap(document) as object);
  const quoted = asTable(dataset.features) ? quoteLongIntegers(text) : text;
  return quoted === text ? dataset : asDataset(unwrap(JSON.parse(quoted)) as object);
}

/** Reads what `fit` takes, written as JSON; or a record or row on each line. */
export function parseJson(source: TextSource, { format, ...roles }: JsonOptions = {}): Dataset {
  const text = decodeText(source);
  const dataset = (format ? format === "jsonl" : isJsonLines(text)) ? readLines(text) : readDocument(text);
  const { features } = dataset;
  // Rows are a table with no header once an option names one of their columns.
  const namesColumn = Object.values(roles).some((role) => role !== undefined);
  const areRows = namesColumn && Array.isArray(features) && Array.isArray(features[0]);
  const given = areRows ? fromRows(features as unknown[][]) : asTable(features);
  if (!given) return dataset;
  const table = withRoles(given, roles);
  const labels = readLabels(table);
  return { ...dataset, features: publicTable(table), ...(labels && { labels }) };
}
