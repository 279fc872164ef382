// What Parquet and Arrow files share: named columns of typed values, and what pandas has recorded about them.
import { columnNames } from "../../data/formats/csv/reader.ts";
import { MAX_ENTRIES } from "../../data/matrix/matrix.ts";
import { type Column, columnOf } from "../../data/table/column.ts";
import { createTable, type PackedTable } from "../../data/table/packed-table.ts";
import { SredaError } from "../../errors.ts";
import { plainCells } from "./typed-cells.ts";

/** The most that a file may hold or unpack to: as many 32-bit numbers as a matrix can have, which is 2 GiB. */
const MAX_BYTES = 4 * MAX_ENTRIES;
/** What pandas calls an index that has no name. */
const UNNAMED_INDEX = /^__index_level_\d+__$/;

export interface PandasMetadata {
  /** A name, or the bounds of a range that is not stored. */
  index_columns?: unknown[];
  columns?: { field_name: string; numpy_type: string }[];
}

export function checkUnpackedSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new SredaError("TOO_LARGE", `the file's data is past the limit of ${MAX_BYTES / 2 ** 30} GiB`);
}

export function packCells(cells: unknown[]): Column {
  return columnOf(plainCells(cells));
}

/** An index comes first, as pandas writes it in a CSV file. One with no name only numbers the rows. */
export function typedTable(
  names: string[],
  columns: Column[],
  rows: number,
  pandas: PandasMetadata,
): PackedTable {
  const isIndex = (j: number) => Number(pandas.index_columns?.includes(names[j]) ?? false);
  const order = [...names.keys()]
    .filter((j) => !UNNAMED_INDEX.test(names[j]))
    .sort((a, b) => isIndex(b) - isIndex(a));
  const notes =
    order.length < names.length ? ["Left out the index of the pandas frame, which has no name."] : [];
  const headings = order.map((j) => names[j]);
  return createTable({
    names: columnNames(headings, order.length, notes),
    columns: order.map((j) => columns[j]),
    rows,
    header: "keys",
    notes,
  });
}
