// The visitor's file, which stays in the worker between fits.
import { type Dataset, parseCsv, parseLibsvm, type Table } from "sreda";
import { type Column, describeColumn, textOf } from "./columns.ts";

const SNIFFED_BYTES = 65536;
const PREVIEW_ROWS = 5;

export interface Source {
  data: Dataset;
  rows: number;
  /** Absent for LIBSVM, which has its label at the start of each line. */
  table?: Pick<Table, "names" | "cells" | "lines">;
}

/** What the page needs to know of a file. LIBSVM has two columns here: the label, and the rest of the line. */
export interface Opened {
  name: string;
  format: "CSV" | "JSON" | "LIBSVM";
  /** Present if the visitor said whether the first line holds names. */
  header?: boolean;
  rows: number;
  width: number;
  columns: Column[];
  preview: string[][];
}

let current: Source | undefined;

export function currentSource(): Source {
  if (!current) throw new Error("no file is open");
  return current;
}

async function unpacked(file: File): Promise<Uint8Array> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const stream = file.stream().pipeThrough(new DecompressionStream("gzip"));
  const whole = await new Response(stream).arrayBuffer().catch(() => {
    throw new Error("the gzip file is damaged or cut off");
  });
  return new Uint8Array(whole);
}

/** In UTF-16, one of the first two bytes is a zero or a byte-order mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const wide =
    first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : undefined;
  return new TextDecoder(wide).decode(bytes);
}

function formatOf(name: string, bytes: Uint8Array): Opened["format"] {
  const head = decode(bytes.subarray(0, SNIFFED_BYTES));
  if (/\.[ct]sv(\.gz)?$/i.test(name)) return "CSV";
  if (/\.(jsonl?|ndjson)(\.gz)?$/i.test(name) || /^\s*(\[\s*[{[\]]|\{\s*")/.test(head)) return "JSON";
  // Some line starts with a label and an index:value pair.
  return /^[ \t]*[+-]?[\d.e+-]+[ \t]+(qid|\d+):/m.test(head) ? "LIBSVM" : "CSV";
}

/** An array of records, or one record a line. */
function parseRecords(text: string): Table {
  const parse = (json: string, place: string) => {
    try {
      return JSON.parse(json);
    } catch (error) {
      throw new Error(`${place} is not valid JSON: ${(error as Error).message}`);
    }
  };
  const records: Record<string, unknown>[] = /^\s*\[/.test(text)
    ? parse(text, "the file")
    : text.split("\n").flatMap((line, i) => (line.trim() ? [parse(line, `line ${i + 1}`)] : []));
  const isRecord = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);
  if (records.length === 0 || !records.every(isRecord)) {
    throw new Error('a JSON file must hold one object for each row, such as {"age": 31, "plan": "basic"}');
  }
  const names = [...new Set(records.flatMap(Object.keys))];
  const cells = names.map((name) => records.map((row) => (Object.hasOwn(row, name) ? row[name] : null)));
  return { names, cells, rows: records.length, header: "keys" };
}

function openLibsvm(bytes: Uint8Array) {
  const data = parseLibsvm(bytes);
  const { rows, columns: width, indptr, indices, values, indexBase = 0 } = data.features;
  current = { data, rows };
  const entries = (row: number) =>
    Array.from({ length: Math.min(12, indptr[row + 1] - indptr[row]) }, (_, k) => indptr[row] + k)
      .map((at) => `${indices[at] + indexBase}:${values[at]}`)
      .join(" ") + (indptr[row + 1] - indptr[row] > 12 ? " …" : "");
  const preview = Array.from({ length: Math.min(PREVIEW_ROWS, rows) }, (_, i) => [
    String(data.labels[i]),
    entries(i),
  ]);
  return { rows, width, columns: [describeColumn("label", Array.from(data.labels))], preview };
}

function openTable(features: Table) {
  const { rows, names, cells, lines } = features;
  current = { data: { features }, rows, table: { names, cells, lines } };
  const preview = Array.from({ length: Math.min(PREVIEW_ROWS, rows) }, (_, i) =>
    cells.map((column) => textOf(column[i])),
  );
  return {
    rows,
    width: names.length,
    columns: names.map((name, j) => describeColumn(name, cells[j])),
    preview,
  };
}

export async function openFile(file: File, header?: boolean): Promise<Opened> {
  current = undefined;
  const bytes = await unpacked(file);
  const format = formatOf(file.name, bytes);
  if (format === "LIBSVM") return { name: file.name, format, ...openLibsvm(bytes) };
  const table = format === "JSON" ? parseRecords(decode(bytes)) : parseCsv(bytes, { header }).features;
  return { name: file.name, format, header, ...openTable(table) };
}

/** A table with a row for each change: the file's `row`, with that one cell replaced. */
export function variations(row: number, changes: [column: string, cell: unknown][]): Dataset {
  const { names = [], cells = [] } = currentSource().table ?? {};
  const varied = names.map((name, j) =>
    changes.map(([column, cell]) => (column === name ? cell : cells[j][row])),
  );
  return { features: { names, cells: varied, rows: changes.length, header: "keys" } };
}
