// Applies an encoding to a table: each column gives its entries, and they are laid side by side.

import type { DenseTail } from "../../wasm/matrix.ts";
import type { DenseEntries, Entries, EvenEntries, Field, SparseEntries } from "../columns/kind.ts";
import { type Input, kindOf } from "../columns/kinds.ts";
import type { CheckedMatrix } from "../matrix/matrix.ts";
import { alignTable, findInputs } from "./align.ts";
import { columnOf, STRETCH_ROWS } from "./column.ts";
import type { PackedTable } from "./packed-table.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** A block of rows with this many entries stays in a 512 kB cache while it is written and read. */
const BLOCK_ENTRIES = 2 ** 15;
/** Columns are written across a stretch of a block, which at this many entries stays in the first cache. */
const STRETCH_ENTRIES = 2 ** 12;
/** Fewer rows would not repay the call for each column of a wide table. */
const MIN_ROWS = 32;

export type Rows = Pick<CheckedMatrix, "rows" | "columns" | "values" | "sparse" | "tail">;

/** An encoded table whose rows are computed as they are asked for. */
export interface BlockSource {
  rows: number;
  columns: number;
  entries: number;
  isSparse: boolean;
  /** How many of the columns are dense and 32-bit. They are the last. */
  tailColumns: number;
  /** The number of rows that suits the cache. */
  step: number;
  /** A call may reuse the arrays of the one before. */
  encodeRows(first: number, count: number): Rows;
}

const encoders = /* @__PURE__ */ new WeakMap<Input, (field: Field) => Entries>();

function encoderOf(input: Input): (field: Field) => Entries {
  const encoder = encoders.get(input) ?? kindOf(input).encoder(input);
  encoders.set(input, encoder);
  return encoder;
}

/** The column that each input reads. One that records may lack, and do, is empty. */
export function findFields(given: PackedTable, encoding: TableEncoding): Field[] {
  const table = alignTable(given, encoding);
  const numeric = new Set(given.roles?.numeric);
  return findInputs(table, encoding).map((position, j) => ({
    name: encoding.inputs[j].name,
    column: table.columns[position] ?? columnOf(new Array(table.rows)),
    table,
    role: numeric.has(given.names[position]) ? "numeric" : undefined,
  }));
}

/** A column's entries, the index of its first feature, and its place among a row's even entries or in the tail. */
type Part<Kind> = [entries: Kind, offset: number, place: number];

/** Arrays that are used again from block to block. */
function reusable<List extends Int32Array | Float32Array | Float64Array>(Type: new (length: number) => List) {
  let room = new Type(0);
  return (length: number) => {
    // Blocks of text differ in length.
    if (room.length < length) room = new Type(room.length ? 2 * length : length);
    return room.length > length ? (room.subarray(0, length) as List) : room;
  };
}

/** Moves the even entries up from the end of the arrays, and puts those of the uneven columns' rows in among them. */
function interleave(
  { indptr, indices, values }: { indptr: Int32Array; indices: Int32Array; values: Float64Array },
  stride: number,
  uneven: Part<SparseEntries>[],
  start: number,
): void {
  const count = indptr.length - 1;
  let at = 0;
  const copy = (source: Omit<SparseEntries, "indptr">, first: number, end: number, offset: number) => {
    for (let k = first, to = at; k < end; k++, to++) {
      indices[to] = offset + source.indices[k];
      values[to] = source.values[k];
    }
    at += end - first;
  };
  const own = { indices, values };
  for (let i = 0; i < count; i++) {
    const first = values.length - (count - i) * stride;
    let moved = 0;
    for (const [entries, offset, place] of uneven) {
      copy(own, first + moved, first + place, 0);
      copy(entries, entries.indptr[start + i], entries.indptr[start + i + 1], offset);
      moved = place;
    }
    copy(own, first + moved, first + stride, 0);
    indptr[i + 1] = at;
  }
}

/** `known` has the entries that learning has computed already. */
export function encodeTable(
  given: PackedTable,
  encoding: TableEncoding,
  known: (Entries | undefined)[] = [],
): BlockSource {
  const fields = findFields(given, encoding);
  const { rows } = fields[0].table;
  let columns = 0;
  let stride = 0;
  let tailColumns = 0;
  const even: Part<EvenEntries>[] = [];
  const uneven: Part<SparseEntries>[] = [];
  const dense: Part<DenseEntries>[] = [];
  encoding.inputs.forEach((input, j) => {
    const entries = known[j] ?? encoderOf(input)(fields[j]);
    const width = kindOf(input).width(input);
    if ("writeRow" in entries) {
      dense.push([entries, columns, tailColumns]);
      tailColumns += width;
    } else if ("write" in entries) {
      even.push([entries, columns, stride]);
      stride += entries.perRow;
    } else uneven.push([entries, columns, stride]);
    columns += width;
  });
  const entriesBefore = (row: number) =>
    uneven.reduce((total, [{ indptr }]) => total + indptr[row], row * stride);
  const entries = entriesBefore(rows) + rows * tailColumns;
  const isSparse = stride < columns && tailColumns < columns;
  const rowsWithin = (limit: number) =>
    Math.min(STRETCH_ROWS, Math.max(MIN_ROWS, Math.floor((limit * rows) / (entries + 1))));
  const [step, stretch] = [BLOCK_ENTRIES, STRETCH_ENTRIES].map(rowsWithin);
  const tailRoom = reusable(Float32Array);
  const valueRoom = reusable(Float64Array);
  const [indexRoom, indptrRoom] = [Int32Array, Int32Array].map(reusable);

  function encodeRows(start: number, count: number): Rows {
    const tail = tailColumns ? { columns: tailColumns, values: tailRoom(count * tailColumns) } : undefined;
    for (const [{ writeRow }, , place] of dense)
      for (let i = 0; i < count; i++)
        writeRow(start + i, (tail as DenseTail).values, i * tailColumns + place);
    if (tail && tailColumns === columns) return { rows: count, ...tail };

    const length = entriesBefore(start + count) - entriesBefore(start);
    const values = valueRoom(length);
    const indices = indexRoom(length);
    // The even entries go at the end, which leaves room to put the others in among them.
    const from = length - count * stride;
    for (let i = 0; i < count; i += stretch) {
      for (const [{ write }, offset, place] of even) {
        const first = from + i * stride + place;
        write(start + i, start + Math.min(count, i + stretch), { values, indices, stride, first, offset });
      }
    }
    if (!isSparse) return { rows: count, columns, values };
    const sparse = { indptr: indptrRoom(count + 1), indices };
    for (let i = 1; i <= count; i++) sparse.indptr[i] = i * stride;
    if (uneven.length > 0) interleave({ values, ...sparse }, stride, uneven, start);
    return { rows: count, columns, values, sparse, tail };
  }

  return { rows, columns, entries, isSparse, tailColumns, step, encodeRows };
}

/** Consecutive blocks of a length that suits the cache. Each is good until the next. */
export function* blocksOf({ rows, step, encodeRows }: BlockSource): Generator<Rows> {
  let first = 0;
  do {
    yield encodeRows(first, Math.min(rows - first, step));
    first += step;
  } while (first < rows);
}
