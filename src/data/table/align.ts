// Matches the columns of a new table to those that a model was fitted on.
import { invalidData, show } from "../../errors.ts";
import { cellKey } from "./cells.ts";
import { columnOf, keyAt, prependCell } from "./column.ts";
import { areNearlyEqual, nameFinder } from "./names.ts";
import { createTable, listOf, type PackedTable } from "./packed-table.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** For a first row that turns out to be the header. */
export function withoutFirstRow(table: PackedTable): PackedTable {
  const columns = table.columns.map((column) => ({
    ...column,
    forms: column.forms.subarray(1),
    data: column.data.subarray(1),
  }));
  return createTable({
    ...table,
    columns,
    rows: table.rows - 1,
    lines: table.lines?.slice(1),
    header: "line",
  });
}

/** Gives a table with no usable header the names of the training columns. Its roles keep the old names. */
export function alignTable(table: PackedTable, { names, named, label, inputs }: TableEncoding): PackedTable {
  if (table.header === "keys") return table;
  const used = inputs.map((input) => input.name);
  const find = nameFinder(table.names);
  if (table.header === "line" && used.some((name) => find(name) >= 0)) return table;
  const layout = [names, names.filter((name) => name !== label), used].find(
    (candidate) => candidate.length === table.names.length,
  );
  const renamed = layout ? createTable({ ...table, names: layout }) : table;
  if (table.header === "none") {
    if (!layout) {
      invalidData(`with no header, ${table.names.length} columns cannot be matched to ${listOf(names)}`);
    }
    // A header of numbers, such as wavelengths, passes for a row, until the model knows it for a header.
    // One or two numbers may equal the names by chance.
    const isHeader =
      table.lines &&
      table.rows &&
      (layout.length > 2 || layout.some((name) => /\p{L}/u.test(name))) &&
      layout.every((name, j) => cellKey(name) === keyAt(table.columns[j], 0));
    return isHeader ? withoutFirstRow(renamed) : renamed;
  }
  if (!layout) return table;
  // A first line of text alone passes for a header, until the model knows it for a row.
  const first = table.headings ?? table.names;
  const place = nameFinder(layout);
  const isRow = inputs.some((input) => {
    if (input.kind !== "category") return false;
    const key = keyAt(columnOf([first[place(input.name)]]), 0, input.verbatim, input.typographic);
    return key && input.categories.includes(key);
  });
  if (!isRow) return named ? table : renamed;
  const columns = table.columns.map((column, j) => prependCell(column, first[j]));
  return createTable({ ...renamed, columns, rows: table.rows + 1, lines: undefined, header: "none" });
}

/** Each input's position in an aligned table, or −1 where records may lack it and do. */
export function findInputs({ names, header }: PackedTable, encoding: TableEncoding): number[] {
  const find = nameFinder(names);
  const findTrained = nameFinder(encoding.names);
  let unknown: string[] | undefined;
  return encoding.inputs.map(({ name, optional }) => {
    const position = find(name);
    // A loose match must not take a column that the model knows under that very name.
    if (
      names[position] === name ||
      (position >= 0 && encoding.names[findTrained(names[position])] !== names[position])
    )
      return position;
    unknown ??= names.filter((other) => findTrained(other) < 0);
    const similar = unknown.find((other) => areNearlyEqual(name, other));
    if (optional && header === "keys" && similar === undefined) return -1;
    const advice =
      similar === undefined ? `there are ${listOf(names)}` : `if it is ${show(similar)}, rename that`;
    return invalidData(`the column ${show(name)} is missing; ${advice}`);
  });
}
