// Applies an encoding to a table: each column gives its entries, and they are laid side by side.
import {
  addEntry,
  type Block,
  type DenseEntries,
  type Entries,
  type EvenEntries,
  type Field,
  type SparseEntries,
} from "../columns/kind.ts";
import { type Input, kindOf } from "../columns/kinds.ts";
import type { CheckedMatrix } from "../matrix/matrix.ts";
import { alignTable, findInputs } from "./align.ts";
import { columnOf, STRETCH_ROWS } from "./column.ts";
import type { PackedTable } from "./packed-table.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** Columns are written across a block of rows, which at this many entries stays in a 512 kB cache. */
const BLOCK_ENTRIES = 2 ** 15;
/** Fewer rows would not repay the call for each column of a wide table. */
const MIN_BLOCK_ROWS = 32;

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
  encodeRows(first: number, count: number, withTail?: boolean): Rows;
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

function write(
  entries: EvenEntries | SparseEntries,
  start: number,
  end: number,
  block: Block,
  offset: number,
) {
  if ("write" in entries) entries.write(start, end, block, offset);
  else {
    const { indptr, indices, values } = entries;
    for (let row = start; row < end; row++) {
      for (let k = indptr[row]; k < indptr[row + 1]; k++)
        addEntry(block, row - start, offset + indices[k], values[k]);
    }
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
  let tailColumns = 0;
  let perRow = 0;
  const parts: [EvenEntries | SparseEntries, offset: number][] = [];
  const tailParts: [DenseEntries, offset: number][] = [];
  const uneven: ArrayLike<number>[] = [];
  encoding.inputs.forEach((input, j) => {
    const entries = known[j] ?? encoderOf(input)(fields[j]);
    const width = kindOf(input).width(input);
    if ("writeRow" in entries) {
      tailParts.push([entries, tailColumns]);
      tailColumns += width;
    } else {
      parts.push([entries, columns]);
      if ("write" in entries) perRow += entries.perRow;
      else uneven.push(entries.indptr);
    }
    columns += width;
  });
  const entriesBefore = (row: number) => uneven.reduce((total, indptr) => total + indptr[row], row * perRow);
  const entries = entriesBefore(rows) + rows * tailColumns;
  const isSparse = perRow < columns && tailColumns < columns;
  const step = Math.min(
    STRETCH_ROWS,
    Math.max(MIN_BLOCK_ROWS, Math.floor((BLOCK_ENTRIES * rows) / (entries + 1))),
  );

  let tailRoom: Float32Array | undefined;
  function encodeTail(first: number, count: number): Float32Array {
    if (tailRoom?.length !== count * tailColumns) tailRoom = new Float32Array(count * tailColumns);
    for (let i = 0; i < count; i++)
      for (const [part, offset] of tailParts) part.writeRow(first + i, tailRoom, i * tailColumns + offset);
    return tailRoom;
  }

  let room: Omit<Block, "next"> | undefined;
  function encodeRows(first: number, count: number, withTail = true): Rows {
    const tail =
      tailColumns && withTail ? { columns: tailColumns, values: encodeTail(first, count) } : undefined;
    if (tail && tailColumns === columns) return { rows: count, ...tail };
    const indptr = new Int32Array(count + 1);
    const before = entriesBefore(first);
    for (let i = 1; i <= count; i++) indptr[i] = entriesBefore(first + i) - before;
    const length = indptr[count];
    if (room?.values.length !== length) {
      room = { values: new Float64Array(length), indices: isSparse ? new Int32Array(length) : undefined };
    }
    const { values, indices } = room;
    for (let i = 0; i < count; i += step) {
      const block = { values, indices, next: indptr.slice(i, i + step) };
      for (const [part, offset] of parts)
        write(part, first + i, first + Math.min(count, i + step), block, offset);
    }
    return { rows: count, columns, values, sparse: indices && { indptr, indices }, tail };
  }

  return { rows, columns, entries, isSparse, tailColumns, step, encodeRows };
}

/** Consecutive blocks of a length that suits the cache. Each is good until the next. */
export function* blocksOf({ rows, step, encodeRows }: BlockSource, withTail?: boolean): Generator<Rows> {
  let first = 0;
  do {
    yield encodeRows(first, Math.min(rows - first, step), withTail);
    first += step;
  } while (first < rows);
}
