// Turns data as people hold it into a matrix or a packed table. Other libraries are known by their methods.
import { isObject } from "../checks.ts";
import { invalidData } from "../errors.ts";
import { isList, type Matrix } from "./matrix/matrix.ts";
import { type PackedTable, packTable, type Table } from "./table/packed-table.ts";
import { fieldReader, fromColumns, fromRecords, isRecord, isRow, tagOf } from "./table/records.ts";

interface ArrowTable {
  schema: { fields: { name: string }[] };
  getChildAt(position: number): Iterable<unknown>;
}

interface ArqueroTable {
  columnNames(): string[];
  array(name: string): ArrayLike<unknown>;
}

interface MlMatrix {
  rows: number;
  columns: number;
  to1DArray(): number[];
}

function has<T>(value: unknown, method: PropertyKey): value is T {
  return typeof (value as Record<PropertyKey, unknown> | null)?.[method] === "function";
}

/** The numbers of a tensor as transformers.js and ONNX Runtime give it. They keep 16-bit floats as integers. */
export function tensorData(value: unknown): ArrayLike<number> | undefined {
  const { data, dims, type } = Object(value);
  const size = Array.isArray(dims) && dims.reduce((product, length) => product * length, 1);
  return data?.length === size && (type !== "float16" || !tagOf(data)?.includes("int")) ? data : undefined;
}

/** For what is known not to be data yet: what it is, and how to convert it. */
function conversionOf(value: unknown): string | undefined {
  if (typeof value === "string") return "text: use parseCsv, parseLibsvm or readDataset";
  if (!isObject(value)) return undefined;
  // An object of columns may have one named "shape".
  if (Array.isArray(value.shape ?? value.dims) && value.constructor?.name !== "Object") {
    return "a tensor: use nested arrays, as from await tensor.array()";
  }
  if (tagOf(value) === "ArrayBuffer") return "bytes: use parseCsv or parseLibsvm";
  if (has(value, "arrayBuffer")) return "a file: use parseCsv(await file.arrayBuffer())";
  if (has(value, "then")) return "a promise: await it";
  return has(value, Symbol.asyncIterator) ? "a stream: use await Array.fromAsync(stream)" : undefined;
}

function refuseUnconverted(value: unknown): void {
  const conversion = conversionOf(value);
  if (conversion) invalidData(`the data cannot be ${conversion}`);
}

/** Any sequence of values as one with indices. What is no sequence comes back as it is. */
export function asList(given: unknown): unknown {
  if (!isRecord(given)) return given;
  const data = tensorData(given);
  if (data) {
    // Of two dimensions, it is a column of vectors.
    const [rows] = (given as { dims: number[] }).dims;
    const length = data.length / rows;
    const rowAt = (_: unknown, i: number) => (data as number[]).slice(i * length, (i + 1) * length);
    return length > 1 ? Array.from({ length: rows }, rowAt) : data;
  }
  refuseUnconverted(given);
  if (has<MlMatrix>(given, "to1DArray")) return given.to1DArray();
  if (!has<Iterable<unknown> & { type?: { scale?: number } }>(given, Symbol.iterator)) return given;
  // Arrow gives a decimal as an object that holds its digits, and the column's type has the decimal places.
  const places = given.type?.scale;
  return Array.from(given, (cell) => (cell && places !== undefined ? Number(`${cell}e${-places}`) : cell));
}

/** Arrow's ids for the types of dates and timestamps, whose cells it gives as numbers. */
const TIME_TYPES = [8, 10];

function fromSequences(names: string[], sequenceOf: (name: string, j: number) => unknown): PackedTable {
  const sequences = names.map(sequenceOf);
  const table = fromColumns(names, sequences.map(asList));
  sequences.forEach((sequence, j) => {
    if (TIME_TYPES.includes(Object(sequence).type?.typeId)) table.columns[j].isTime = true;
  });
  return table;
}

/** An object of columns, or else one record: most of its fields are then not lists. */
function fromObject(object: object): PackedTable {
  const names: string[] = [];
  const fields: unknown[] = [];
  fieldReader()(object, (name, field) => {
    names.push(name);
    fields.push(field);
  });
  const lists = fields.filter(
    (field) => isRow(field) || tensorData(field) || (isObject(field) && has(field, Symbol.iterator)),
  );
  return 2 * lists.length < Math.max(1, fields.length)
    ? fromRecords([object])
    : fromSequences(names, (_, j) => fields[j]);
}

/** The items of an iterator whose first has been taken. */
function* resume(first: IteratorResult<unknown>, iterator: Iterator<unknown>): Generator<unknown> {
  for (let item = first; !item.done; item = iterator.next()) yield item.value;
}

function fromIterable(iterable: Iterable<unknown>): Matrix | PackedTable {
  const iterator = iterable[Symbol.iterator]();
  const start = iterator.next();
  const first = start.value;
  const items = Array.isArray(iterable) ? iterable : resume(start, iterator);
  if (isRecord(first)) {
    refuseUnconverted(first);
    return fromRecords(items);
  }
  if (Array.isArray(items)) return items;
  // A Map, and a row of an Arrow table, iterate over their fields.
  const isKeyed = typeof first?.[0] === "string" && (tagOf(iterable) === "Map" || first[0] in iterable);
  return isKeyed && Array.isArray(first) ? fromObject(iterable) : ([...items] as Matrix);
}

/** A matrix is checked later, by `checkMatrix`. Converting twice costs nothing. */
export function asFeatures(given: unknown): Matrix | PackedTable {
  const data = tensorData(given);
  if (data) {
    // One dimension is one row.
    const { dims } = given as { dims: number[] };
    if (dims.length > 2) invalidData(`a tensor must have two dimensions, not ${dims.length}`);
    return dims.length === 2
      ? { rows: dims[0], columns: dims[1], values: data }
      : (data as unknown as Matrix);
  }
  refuseUnconverted(given);
  if (typeof given !== "object" || !given || ArrayBuffer.isView(given)) return given as Matrix;
  const { names, rows, values } = given as Record<string, unknown>;
  // Columns may have these names too, but then `rows` is a list.
  if ("rows" in given && !isList(rows)) {
    if (isList(names) && ("cells" in given || "header" in given)) return packTable(given as Table);
    if (isList(values)) return given as Matrix;
  }
  if (has<MlMatrix>(given, "to1DArray"))
    return { rows: given.rows, columns: given.columns, values: given.to1DArray() };
  if (has<ArqueroTable>(given, "columnNames"))
    return fromSequences(given.columnNames(), (name) => given.array(name));
  if (has<ArrowTable>(given, "getChildAt") && given.schema) {
    const names = given.schema.fields.map(({ name }) => name);
    return fromSequences(names, (_, j) => given.getChildAt(j));
  }
  return has<Iterable<unknown>>(given, Symbol.iterator) ? fromIterable(given) : fromObject(given);
}

/** The features as a table, or undefined if they are a matrix. */
export function asTable(given: unknown): PackedTable | undefined {
  const features = asFeatures(given) as PackedTable | undefined;
  return Array.isArray(features?.columns) ? features : undefined;
}
