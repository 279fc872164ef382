import { isObject } from "../checks.ts";
import { show } from "../errors.ts";
import { fold } from "./cells.ts";
import { type Features, invalidData } from "./dataset.ts";
import { isList } from "./matrix.ts";

/** One row, by column name. Its values are numbers, text, booleans, or null where missing. */
export type TableRecord = object;

/** Columns go by name, or by position from 0; a negative position counts from the end. */
export interface ColumnOptions {
  label?: string | number;
  /** Columns to leave out. */
  drop?: (string | number)[];
  /** Columns to read as numbers whatever they look like. Any other text in them counts as missing. */
  numeric?: (string | number)[];
  /** Columns to read as categories whatever they look like. */
  categorical?: (string | number)[];
}

/** Raw cells under column names. Plain data, so it can be posted to a worker. */
export interface Table {
  names: string[];
  /** One array for each column. */
  cells: unknown[][];
  rows: number;
  /** Where the names came from. With "none" they are made up, and columns go by position. */
  header: "line" | "keys" | "none";
  /** Each row's line in its file. */
  lines?: number[];
  /** What the reader was told about the columns, by their exact names. */
  roles?: { label?: string; drop?: string[]; numeric?: string[]; categorical?: string[] };
  /** What the reader skipped or assumed. */
  notes?: string[];
}

function fromRecords(records: unknown[]): Table {
  const columns = new Map<string, unknown[]>();
  for (let i = 0; i < records.length; i++) {
    const record = records[i];
    if (typeof record !== "object" || !record) invalidData(`features: row ${i} is ${show(record)}`);
    for (const [name, cell] of Object.entries(record)) {
      if (!columns.has(name)) columns.set(name, new Array(records.length).fill(null));
      (columns.get(name) as unknown[])[i] = cell;
    }
  }
  return { names: [...columns.keys()], cells: [...columns.values()], rows: records.length, header: "keys" };
}

/** The features as a table, or undefined if they are a matrix. */
export function asTable(features: Features): Table | undefined {
  if (Array.isArray(features)) {
    return isObject(features[0]) && !isList(features[0]) ? fromRecords(features) : undefined;
  }
  return isObject(features) && "cells" in features ? (features as unknown as Table) : undefined;
}

/** Reads rows of raw cells as a table with no header. */
export function fromRows(rows: unknown[][]): Table {
  const table = fromRecords(rows);
  const ragged = rows.findIndex((row) => row.length !== table.names.length);
  if (ragged >= 0) invalidData(`features: row ${ragged} does not have ${table.names.length} values`);
  return { ...table, header: "none" };
}

/** The position of a name, spelt exactly if possible; −1 if absent. */
export function findName(names: string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.map(fold).indexOf(fold(name));
}

export function placeOf(table: Table | undefined, row: number): string {
  return table?.lines ? `line ${table.lines[row]}` : `row ${row}`;
}

export function listOf(values: unknown[]): string {
  return values.slice(0, 30).map(show).join(", ") + (values.length > 30 ? ", …" : "");
}
