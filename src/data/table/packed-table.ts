import { invalidData, SredaError, show } from "../../errors.ts";
import { type Column, cellsOf, columnOf } from "./column.ts";

/** At up to 20 bytes a cell while fitting, this is a gigabyte: about what a browser's tab can count on. */
export const MAX_CELLS = 50_000_000;

/** One row, by column name. Its values are numbers, text, booleans, or null where missing. */
export type TableRecord = object;

/** Columns go by name, or by position from 0; a negative position counts from the end. */
export interface ColumnOptions {
  label?: string | number;
  /** Columns to leave out. */
  drop?: (string | number)[];
  /** Columns to read as numbers whatever they look like. Dates become times, and other text counts as missing. */
  numeric?: (string | number)[];
  /** Columns to read as categories whatever they look like. */
  categorical?: (string | number)[];
  /** Columns to read as categories with their text exactly as written. Only an empty cell is missing. */
  verbatim?: (string | number)[];
  /** Columns of free text. */
  text?: (string | number)[];
  /** Columns whose cells are arrays of numbers of one length, such as embeddings. */
  vector?: (string | number)[];
  /** Numeric columns to fit a curve to, or true for all. */
  splines?: boolean | (string | number)[];
}

/** An option that says how to read a column. */
export type Role = Exclude<keyof ColumnOptions, "label" | "drop">;

/** Options as a function takes them: their arrays may be readonly. */
export type WithReadonlyArrays<Options> = {
  [Key in keyof Options]: ReadonlyIfArray<Options[Key]>;
};

type ReadonlyIfArray<Value> = Value extends (infer Item)[] ? readonly Item[] : Value;

/** Raw cells under column names. It can be posted to a worker. */
export interface Table {
  names: string[];
  /** One array for each column. A reader's table builds them on first use, which `fit` does not need. */
  cells: unknown[][];
  rows: number;
  /** Where the names came from. With "none" they are made up, and columns go by position. */
  header: "line" | "keys" | "none";
  /** The header line as written, before blank and repeated names were replaced. */
  headings?: string[];
  /** Each row's line in its file. */
  lines?: number[];
  /** What the reader was told about the columns, by their exact names. */
  roles?: {
    label?: string;
    drop?: string[];
    numeric?: string[];
    categorical?: string[];
    verbatim?: string[];
    text?: string[];
    vector?: string[];
    splines?: boolean | string[];
  };
  /** What the reader skipped or assumed. */
  notes?: string[];
}

export type TableFields = Omit<Table, "cells">;

/** A table as the library works on it. `cells` is a view for reading, which unpacks the whole table. */
export interface PackedTable extends Table {
  columns: Column[];
}

export function checkCellCount(cells: number): void {
  if (cells <= MAX_CELLS) return;
  throw new SredaError(
    "TOO_LARGE",
    `the table passes the limit of ${MAX_CELLS} cells; give larger data as a matrix or as LIBSVM`,
  );
}

const views = /* @__PURE__ */ new WeakMap<Column[], unknown[][]>();

/** `cells` is inherited, so spreading a table costs nothing. */
class Packed {
  declare columns: Column[];

  get cells(): unknown[][] {
    if (!views.has(this.columns)) views.set(this.columns, this.columns.map(cellsOf));
    return views.get(this.columns) as unknown[][];
  }
}

export function createTable(fields: Omit<PackedTable, "cells">): PackedTable {
  return Object.assign(new Packed(), fields);
}

/** Takes a reader's table, or checks and packs one that the user has built or copied. */
export function packTable(table: Table): PackedTable {
  if (table instanceof Packed) return table;
  const { names, rows, header, headings, lines, roles, notes, columns: packed } = table as PackedTable;
  const columns = Array.from(names, (name, j) => {
    const column = packed?.[j]?.forms ? packed[j] : columnOf(table.cells?.[j] ?? []);
    if (typeof name === "string" && column.forms.length === rows) return column;
    return invalidData("features: a table needs names, and for each an array of cells with one entry a row");
  });
  return createTable({ names, rows, header, headings, lines, roles, notes, columns });
}

export function placeOf(table: Table | undefined, row: number): string {
  return table?.lines ? `line ${table.lines[row]}` : `row ${row}`;
}

export function listOf(values: readonly unknown[]): string {
  return values.slice(0, 30).map(show).join(", ") + (values.length > 30 ? ", …" : "");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
