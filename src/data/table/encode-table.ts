// Applies an encoding to a table: each column gives its entries, and they are laid side by side.
import { addEntry, type Block, type Entries, type Field } from "../columns/kind.ts";
import { type Input, kindOf } from "../columns/kinds.ts";
import type { BlockSource } from "../matrix/lazy.ts";
import { type CheckedMatrix, summarise } from "../matrix/matrix.ts";
import { alignTable, findInputs } from "./align.ts";
import { columnOf, STRETCH_ROWS } from "./column.ts";
import type { PackedTable } from "./packed-table.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** Columns are written across a block of rows, which at this many entries stays in a 512 kB cache. */
const BLOCK_ENTRIES = 2 ** 15;
/** Fewer rows would not repay the call for each column of a wide table. */
const MIN_BLOCK_ROWS = 32;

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

function write(entries: Entries, start: number, end: number, block: Block, offset: number): void {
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
  let perRow = 0;
  const uneven: ArrayLike<number>[] = [];
  const parts = encoding.inputs.map((input, j) => {
    const entries = known[j] ?? encoderOf(input)(fields[j]);
    if ("write" in entries) perRow += entries.perRow;
    else uneven.push(entries.indptr);
    const offset = columns;
    columns += kindOf(input).width(input);
    return { entries, offset };
  });
  const entriesBefore = (row: number) => uneven.reduce((total, indptr) => total + indptr[row], row * perRow);
  const entries = entriesBefore(rows);
  const isSparse = perRow < columns;
  const step = Math.min(
    STRETCH_ROWS,
    Math.max(MIN_BLOCK_ROWS, Math.floor((BLOCK_ENTRIES * rows) / (entries + 1))),
  );

  let room: Omit<Block, "next"> | undefined;
  function encodeRows(first: number, end: number): CheckedMatrix {
    const count = end - first;
    const indptr = new Int32Array(count + 1);
    const before = entriesBefore(first);
    for (let i = 1; i <= count; i++) indptr[i] = entriesBefore(first + i) - before;
    const length = indptr[count];
    if (count === rows || room?.values.length !== length) {
      room = { values: new Float64Array(length), indices: isSparse ? new Int32Array(length) : undefined };
    }
    const { values, indices } = room;
    for (let i = 0; i < count; i += step) {
      const block = { values, indices, next: indptr.slice(i, i + step) };
      for (const part of parts)
        write(part.entries, first + i, Math.min(end, first + i + step), block, part.offset);
    }
    return summarise({ rows: count, columns, values }, indices && { indptr, indices });
  }

  function* blocks(length = step): Generator<CheckedMatrix> {
    let first = 0;
    do {
      yield encodeRows(first, Math.min(rows, first + length));
      first += length;
    } while (first < rows);
  }
  return { rows, columns, entries, isSparse, blocks };
}
