// Turns data as people hold it into a matrix or a packed table. Other libraries are known by their methods.
import { isObject } from "../checks.ts";
import { invalidData, show } from "../errors.ts";
import { isList, type Matrix } from "./matrix/matrix.ts";
import { type PackedTable, packTable, type Table } from "./table/packed-table.ts";
import { fieldReader, fromColumns, fromRecords, isRecord, isRow } from "./table/records.ts";

type Unknown = Record<PropertyKey, unknown>;

interface ArrowTable {
  numRows: number;
  schema: { fields: { name: string }[] };
  getChildAt(position: number): Iterable<unknown>;
}

interface ArqueroTable {
  numRows(): number;
  columnNames(): string[];
  array(name: string): ArrayLike<unknown>;
}

interface MlMatrix {
  rows: number;
  columns: number;
  to1DArray(): number[];
}

function has<T>(value: unknown, method: PropertyKey): value is T {
  return typeof (value as Unknown | null)?.[method] === "function";
}

/** Throws for what is known not to be data yet, and says how to convert it. */
function refuseUnconverted(value: unknown, name: string): void {
  const refuse = (advice: string) => invalidData(`${name} cannot be ${advice}`);
  if (typeof value === "string")
    refuse("a string: read text with parseCsv or parseLibsvm, or a path with readDataset");
  if (!isObject(value)) return;
  if (has(value, "then")) refuse("a promise: await it first");
  if (has(value, "arrayBuffer")) refuse("a File, Blob or Response: use parseCsv(await file.arrayBuffer())");
  if (has(value, Symbol.asyncIterator))
    refuse("a stream: collect it first, as with await Array.fromAsync(rows)");
  if (value[Symbol.toStringTag as never] === "ArrayBuffer")
    refuse("bytes: read them with parseCsv or parseLibsvm");
  const isInstance = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
  if (isInstance && Array.isArray(value.shape ?? value.dims)) {
    refuse("a tensor: convert it to nested arrays, as with await tensor.array()");
  }
}

/** Any sequence of values as one with indices. What is no sequence comes back as it is. */
export function asList(given: unknown, name: string): unknown {
  if (typeof given !== "object" || isRow(given)) return given;
  refuseUnconverted(given, name);
  if (has<MlMatrix>(given, "to1DArray")) return given.to1DArray();
  if (!has<Iterable<unknown> & { type?: { scale?: number } }>(given, Symbol.iterator)) return given;
  // Arrow gives a decimal as an object that holds its digits, and the column's type has the decimal places.
  const places = given.type?.scale;
  return Array.from(given, (cell) => (cell && places !== undefined ? Number(`${cell}e${-places}`) : cell));
}

/** An object of columns, or else one record. */
function fromObject(object: object): PackedTable {
  const names: string[] = [];
  const fields: unknown[] = [];
  fieldReader()(object, (name, field) => {
    names.push(name);
    fields.push(asList(field, `the column ${show(name)}`));
  });
  const lists = fields.filter(isRow);
  if (2 * lists.length < fields.length) return fromRecords([object]);
  if (lists.length < fields.length || lists.length === 0) {
    const j = fields.findIndex((field) => !isRow(field));
    const fault =
      j < 0 ? "this object has no fields" : `${show(names[j])} is ${show(fields[j])}, not an array`;
    invalidData(
      `features must be an array of rows or records, an object of columns, { rows, columns, values } or CSR; ${fault}`,
    );
  }
  return fromColumns(names, lists, lists[0].length);
}

function fromIterable(iterable: Iterable<unknown>): Matrix | PackedTable {
  const iterator = iterable[Symbol.iterator]();
  const first = iterator.next();
  function* all() {
    for (let item = first; !item.done; item = iterator.next()) yield item.value;
  }
  if (typeof first.value === "object") refuseUnconverted(first.value, "a row");
  const items = Array.isArray(iterable) ? iterable : all();
  if (isRecord(first.value)) return fromRecords(items);
  return (Array.isArray(items) ? items : [...items]) as Matrix;
}

function isTable(given: Unknown): boolean {
  return "cells" in given && "names" in given && "rows" in given && !isList(given.rows);
}

function isMatrix(given: Unknown): boolean {
  return (
    isList(given.values) && ["rows", "columns", "indptr"].some((key) => key in given) && !isList(given.rows)
  );
}

/** A matrix is checked later, by `checkMatrix`. Converting twice costs nothing. */
export function asFeatures(given: unknown): Matrix | PackedTable {
  if (isObject(given) && isTable(given)) return packTable(given as unknown as Table);
  refuseUnconverted(given, "the features");
  if (typeof given !== "object" || !given || ArrayBuffer.isView(given) || isMatrix(given as Unknown)) {
    return given as Matrix;
  }
  if (has<MlMatrix>(given, "to1DArray"))
    return { rows: given.rows, columns: given.columns, values: given.to1DArray() };
  if (has<ArqueroTable>(given, "columnNames")) {
    const names = given.columnNames();
    return fromColumns(
      names,
      names.map((name) => given.array(name)),
      given.numRows(),
    );
  }
  if (has<ArrowTable>(given, "getChildAt") && given.schema) {
    const names = given.schema.fields.map(({ name }) => name);
    const lists = names.map((name, j) => asList(given.getChildAt(j), name) as unknown[]);
    return fromColumns(names, lists, given.numRows);
  }
  // A Map, and a row of an Arrow table, iterate over their fields.
  const iterates = has<Iterable<unknown>>(given, Symbol.iterator) && !has(given, "get") && !isArrowRow(given);
  return iterates || has<Iterable<unknown>>(given, "getChildAt")
    ? fromIterable(given as Iterable<unknown>)
    : fromObject(given);
}

function isArrowRow(given: object): boolean {
  return given.constructor?.name === "StructRow";
}

/** The features as a table, or undefined if they are a matrix. */
export function asTable(given: unknown): PackedTable | undefined {
  const features = asFeatures(given);
  return isObject(features) && "untouched" in features ? (features as unknown as PackedTable) : undefined;
}
