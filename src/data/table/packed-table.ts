import { invalidData, SredaError, show } from "../../errors.ts";
import { Notation } from "../../wasm/layouts.generated.ts";
import { type Column, cellAt, columnOf, PLACES, writtenAt } from "./column.ts";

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
}

/** Options as a function takes them: their arrays may be readonly. */
export type WithReadonlyArrays<Options> = {
  [Key in keyof Options]: Options[Key] extends (infer Item)[] | undefined
    ? readonly Item[] | undefined
    : Options[Key];
};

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
  };
  /** What the reader skipped or assumed. */
  notes?: string[];
}

export type TableFields = Omit<Table, "cells">;

/** A table as the library works on it. Neither added property is enumerable, so a copy is a plain `Table`. */
export interface PackedTable extends Table {
  readonly columns: Column[];
  /** False once `cells` has been handed out, since it may have been edited. */
  readonly untouched: boolean;
}

/** The column behind each array of cells handed out, which knows how its numbers were written. */
const sources = /* @__PURE__ */ new WeakMap<unknown[], Column>();

export function checkCellCount(cells: number): void {
  if (cells <= MAX_CELLS) return;
  throw new SredaError(
    "TOO_LARGE",
    `the table passes the limit of ${MAX_CELLS} cells; give larger data as a matrix or as LIBSVM`,
  );
}

/** Text such as "1e-05" stays text in `cells`, since it may be a code. */
function publicCell(column: Column, row: number): unknown {
  const notation = column.forms[row] & ~PLACES;
  const hasExponent = notation === Notation.LowerExponent || notation === Notation.UpperExponent;
  return (hasExponent ? writtenAt : cellAt)(column, row);
}

function unpackColumn(column: Column, verbatim: boolean): unknown[] {
  const cells = Array.from(column.forms, (_, row) => (verbatim ? writtenAt : publicCell)(column, row));
  sources.set(cells, column);
  return cells;
}

export function createTable(fields: TableFields, columns: Column[]): PackedTable {
  const names = [...fields.names];
  let cells: unknown[][] | undefined;
  return Object.defineProperties(
    { ...fields },
    {
      cells: {
        enumerable: true,
        configurable: true,
        get() {
          const verbatim = new Set(fields.roles?.verbatim);
          cells ??= columns.map((column, j) => unpackColumn(column, verbatim.has(names[j])));
          return cells;
        },
        set(replacement) {
          cells = replacement;
        },
      },
      columns: { value: columns, configurable: true },
      untouched: { get: () => !cells, configurable: true },
    },
  ) as PackedTable;
}

export function changeTable(table: PackedTable, changes: Partial<TableFields>, columns = table.columns) {
  const { names, rows, header, headings, lines, roles, notes } = table;
  return createTable({ names, rows, header, headings, lines, roles, notes, ...changes }, columns);
}

function packCells(cells: unknown[]): Column {
  const source = sources.get(cells);
  const unedited =
    source?.forms.length === cells.length && cells.every((cell, row) => cell === publicCell(source, row));
  return unedited ? source : columnOf(cells);
}

/** Checks and packs a table that the user has built, copied or edited. */
export function packTable(table: Table): PackedTable {
  const packed = table as PackedTable;
  const { names, rows } = table;
  if (
    packed.untouched &&
    packed.columns.length === names.length &&
    packed.columns[0]?.forms.length === rows
  ) {
    return packed;
  }
  const { cells } = table;
  const fits = (name: unknown, j: number) =>
    typeof name === "string" && Array.isArray(cells?.[j]) && cells[j].length === rows;
  if (!Array.isArray(names) || !names.every(fits)) {
    invalidData("features: a table needs names, and for each of them an array of cells with one entry a row");
  }
  return changeTable(packed, {}, cells.slice(0, names.length).map(packCells));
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
