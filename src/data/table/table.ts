import { isObject } from "../../checks.ts";
import { invalidData, SredaError, show } from "../../errors.ts";
import { isList } from "../matrix/matrix.ts";
import { fold } from "./cells.ts";

/** At about 70 bytes a cell, this is what fits in the 4 GiB heap that Node has by default. */
const MAX_CELLS = 50_000_000;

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
  /** The header line as written, before blank and repeated names were replaced. */
  headings?: string[];
  /** Each row's line in its file. */
  lines?: number[];
  /** What the reader was told about the columns, by their exact names. */
  roles?: { label?: string; drop?: string[]; numeric?: string[]; categorical?: string[] };
  /** What the reader skipped or assumed. */
  notes?: string[];
}

export function checkCellCount(cells: number): void {
  if (cells <= MAX_CELLS) return;
  throw new SredaError(
    "TOO_LARGE",
    `the table passes the limit of ${MAX_CELLS} cells; give larger data as a matrix or as LIBSVM`,
  );
}

function fromRecords(records: unknown[]): Table {
  const columns = new Map<string, unknown[]>();
  for (let i = 0; i < records.length; i++) {
    const record = records[i];
    if (typeof record !== "object" || !record) invalidData(`features: row ${i} is ${show(record)}`);
    for (const [name, cell] of Object.entries(record)) {
      if (!columns.has(name)) {
        checkCellCount((columns.size + 1) * records.length);
        columns.set(name, new Array(records.length).fill(null));
      }
      (columns.get(name) as unknown[])[i] = cell;
    }
  }
  return { names: [...columns.keys()], cells: [...columns.values()], rows: records.length, header: "keys" };
}

/** The features as a table, or undefined if they are a matrix. */
export function asTable(features: unknown): Table | undefined {
  if (Array.isArray(features)) {
    return isObject(features[0]) && !isList(features[0]) ? fromRecords(features) : undefined;
  }
  if (!isObject(features) || !("cells" in features)) return undefined;
  const { names, cells, rows } = features as unknown as Table;
  const fits = (name: unknown, j: number) =>
    typeof name === "string" && Array.isArray(cells?.[j]) && cells[j].length === rows;
  if (!Array.isArray(names) || !names.every(fits)) {
    invalidData("features: a table needs names, and for each of them an array of cells with one entry a row");
  }
  return features as unknown as Table;
}

/** Reads rows of raw cells as a table with no header. */
export function fromRows(rows: unknown[][]): Table {
  const table = fromRecords(rows);
  const ragged = rows.findIndex((row) => row.length !== table.names.length);
  if (ragged >= 0) invalidData(`features: row ${ragged} does not have ${table.names.length} values`);
  return { ...table, header: "none" };
}

/** Finds a name's position, spelt exactly if possible, else as "Body Mass" is to "body_mass"; −1 if absent. */
export function nameFinder(names: string[]): (name: string) => number {
  const words = (text: string) => fold(text.replace(/_/g, " "));
  const firstPositions = (keys: string[]) => new Map(keys.map((key, j) => [key, j] as const).reverse());
  const exact = firstPositions(names);
  let loose: typeof exact | undefined;
  return (name) => {
    if (!exact.has(name)) loose ??= firstPositions(names.map(words));
    return exact.get(name) ?? loose?.get(words(name)) ?? -1;
  };
}

export function placeOf(table: Table | undefined, row: number): string {
  return table?.lines ? `line ${table.lines[row]}` : `row ${row}`;
}

export function listOf(values: unknown[]): string {
  return values.slice(0, 30).map(show).join(", ") + (values.length > 30 ? ", …" : "");
}
