// Reads JSON and JSON Lines.
import { isObject } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { asDataset, type Dataset } from "../dataset.ts";
import { asTable } from "../features.ts";
import { type ColumnOptions, createTable, type WithReadonlyArrays } from "../table/packed-table.ts";
import { fromRecords, fromRows, isRecord } from "../table/records.ts";
import { withRoles } from "../table/roles.ts";
import { tableDataset } from "./csv/csv.ts";
import { decodeText } from "./decode.ts";
import type { TextSource } from "./file-kind.ts";
import { type Frame, fromFrame, fromSplit, isFrame, KEY_PREFIX } from "./pandas-json.ts";

/** A string, with the colon that makes it a key; a number; or one of Python's words for what is not a number. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(?:\s*:)?|-?\d[\d.eE+-]*|NaN|Infinity/g;
const PYTHON_WORDS: Record<string, string> = { NaN: "null", Infinity: "1e999" };

function parse(text: string, place: string): unknown {
  const hasWords = /[:,[]\s*-?(NaN|Infinity)/.test(text);
  try {
    return JSON.parse(hasWords ? text.replace(TOKEN, (token) => PYTHON_WORDS[token] ?? token) : text);
  } catch (cause) {
    throw new SredaError("PARSE_ERROR", `${place} is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}

/** JSON.parse would round a whole number past 2⁵³, and merge labels that differ. As text it keeps its digits. */
function quoteLongIntegers(text: string): string {
  if (!/[:,[]\s*-?\d{16}/.test(text)) return text;
  const isLong = (token: string) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return text.replace(TOKEN, (token) => (isLong(token) ? `"${token}"` : token));
}

function prefixKeys(text: string): string {
  return text.replace(TOKEN, (token) => (token.endsWith(":") ? `"${KEY_PREFIX}${token.slice(1)}` : token));
}

/** In JSON Lines, the first line is a whole value and more lines follow. */
function isJsonLines(text: string): boolean {
  const [first] = /^\s*.*(?=[\r\n]\s*\S)/.exec(text) ?? [];
  try {
    return first !== undefined && typeof parse(first, "line 1") === "object";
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
  return lists.length === 1 && isRecord(lists[0][0]) ? lists[0] : (fromSplit(document) ?? document);
}

function readDocument(text: string, label: unknown): Dataset {
  const document = parse(text, "the file");
  if (typeof document !== "object" || !document) {
    throw new SredaError("PARSE_ERROR", `the file holds ${show(document)}, not records, columns or rows`);
  }
  if (isFrame(document)) {
    return { features: fromFrame(parse(prefixKeys(quoteLongIntegers(text)), "the file") as Frame, label) };
  }
  const dataset = asDataset(unwrap(document) as object);
  const quoted = asTable(dataset.features) ? quoteLongIntegers(text) : text;
  return quoted === text ? dataset : asDataset(unwrap(parse(quoted, "the file")) as object);
}

/** Reads what `fit` takes, written as JSON; a frame of pandas; or a record or row on each line. */
export function parseJson(
  source: TextSource,
  roles: WithReadonlyArrays<ColumnOptions>,
  hasLines?: boolean,
): Dataset {
  const text = decodeText(source);
  const dataset = (hasLines ?? isJsonLines(text)) ? readLines(text) : readDocument(text, roles.label);
  const { features } = dataset;
  // Rows are a table with no header once an option names one of their columns.
  const namesColumn = Object.values(roles).some((role) => role !== undefined);
  const areRows = namesColumn && Array.isArray(features) && Array.isArray(features[0]);
  const given = areRows ? fromRows(features as unknown[][]) : asTable(features);
  return given ? { ...dataset, ...tableDataset(withRoles(given, roles)) } : dataset;
}
