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

/** Tells a built-in type in any realm, which `instanceof` does not. */
export function tagOf(value: object): string | undefined {
  return (value as Map<unknown, unknown>)[Symbol.toStringTag];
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
    if (tagOf(record) === "Map") {
      for (const [name, cell] of record as Map<unknown, unknown>) visit(String(name), cell);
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
  lists: unknown[],
  rows?: number,
  header: Table["header"] = "keys",
) {
  const length = rows ?? lists.find(isRow)?.length ?? 0;
  checkCellCount(names.length * length);
  const columns = lists.map((list, j) => {
    if (isRow(list) && list.length === length) return columnOf(list);
    const found = isRow(list) ? `has ${list.length}` : `is ${show(list)}`;
    return invalidData(
      `features: each column must be an array of ${length} values, but ${show(names[j])} ${found}`,
    );
  });
  return createTable({ names, rows: length, header, columns });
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
      positions.set(name, j);
      lists.push([]);
    }
    lists[j][rows] = cell;
    next = j + 1;
  };
  for (const record of records) {
    if (typeof record !== "object" || !record) invalidData(`features: row ${rows} is ${show(record)}`);
    next = 0;
    eachField(record, add);
    checkCellCount(Math.max(1, names.length) * ++rows);
  }
  for (const list of lists) list.length = rows;
  return fromColumns(names, lists, rows);
}

/** Reads rows of raw cells as a table with no header. */
export function fromRows(rows: ArrayLike<unknown>[], width = rows[0].length): PackedTable {
  const names = Array.from({ length: width }, (_, j) => String(j));
  const ragged = rows.findIndex((row) => row?.length !== names.length);
  if (ragged >= 0) invalidData(`features: row ${ragged} does not have ${names.length} values`);
  const lists = names.map((_, j) => rows.map((row) => row[j]));
  return fromColumns(names, lists, rows.length, "none");
}
