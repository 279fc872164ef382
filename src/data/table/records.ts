// Tables from records, from rows of cells and from columns.
import { isObject } from "../../checks.ts";
import { invalidData, show } from "../../errors.ts";
import { isList } from "../matrix/matrix.ts";
import { isDate } from "./cells.ts";
import { columnOf } from "./column.ts";
import { checkCellCount, createTable, type PackedTable, type Table } from "./packed-table.ts";

/** A row of values by position. `{ width: 10, length: 2 }` has a length too, but is a record. */
export function isRow(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value) || (isList(value) && 0 in value);
}

export function isRecord(value: unknown): value is object {
  return isObject(value) && !isRow(value) && !isDate(value);
}

/** Of any realm. */
function isMap(value: object): value is Map<unknown, unknown> {
  return (value as Map<unknown, unknown>)[Symbol.toStringTag] === "Map";
}

/** The names of the getters of a class and of the classes that it extends. */
function gettersOf(prototype: object | null): string[] {
  const parent = prototype && Object.getPrototypeOf(prototype);
  // The end of the chain is Object.prototype, of this realm or another.
  if (!parent) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...own.filter(([, property]) => property.get).map(([name]) => name), ...gettersOf(parent)];
}

/** Visits each field of a plain object, an instance of a class or a Map. */
export function fieldReader(): (record: object, visit: (name: string, cell: unknown) => void) => void {
  let prototype: object | null = null;
  let getters: string[] = [];
  return (record, visit) => {
    if (isMap(record)) {
      for (const [name, cell] of record) visit(String(name), cell);
      return;
    }
    if (Object.getPrototypeOf(record) !== prototype) {
      prototype = Object.getPrototypeOf(record);
      getters = gettersOf(prototype);
    }
    const fields = record as Record<string, unknown>;
    for (const name in fields) if (typeof fields[name] !== "function") visit(name, fields[name]);
    for (const name of getters) visit(name, fields[name]);
  };
}

export function fromColumns(
  names: string[],
  lists: ArrayLike<unknown>[],
  rows: number,
  header: Table["header"] = "keys",
) {
  checkCellCount(names.length * rows);
  lists.forEach(({ length }, j) => {
    if (length !== rows) {
      invalidData(
        `features: column ${show(names[j])} has ${length} values, but ${show(names[0])} has ${rows}`,
      );
    }
  });
  return createTable({ names, rows, header }, lists.map(columnOf));
}

export function fromRecords(records: Iterable<unknown>): PackedTable {
  const names: string[] = [];
  const lists: unknown[][] = [];
  const positions = new Map<string, number>();
  const eachField = fieldReader();
  let rows = 0;
  let next = 0;
  const add = (name: string, cell: unknown) => {
    // Records mostly have the same keys in the same order.
    let j = names[next] === name ? next : positions.get(name);
    if (j === undefined) {
      j = names.push(name) - 1;
      checkCellCount(names.length * rows);
      positions.set(name, j);
      lists.push([]);
    }
    while (lists[j].length < rows) lists[j].push(null);
    lists[j][rows] = cell;
    next = j + 1;
  };
  for (const record of records) {
    if (typeof record !== "object" || !record) invalidData(`features: row ${rows} is ${show(record)}`);
    next = 0;
    eachField(record, add);
    checkCellCount(Math.max(1, names.length) * ++rows);
  }
  for (const list of lists) while (list.length < rows) list.push(null);
  return fromColumns(names, lists, rows);
}

/** Reads rows of raw cells as a table with no header. */
export function fromRows(rows: ArrayLike<unknown>[]): PackedTable {
  const names = Array.from(rows[0], (_, j) => String(j));
  const ragged = rows.findIndex((row) => row?.length !== names.length);
  if (ragged >= 0) invalidData(`features: row ${ragged} does not have ${names.length} values`);
  const lists = names.map((_, j) => rows.map((row) => row[j]));
  return fromColumns(names, lists, rows.length, "none");
}
