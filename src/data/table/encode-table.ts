// Applies an encoding to a table.
import { invalidData, show } from "../../errors.ts";
import type { BlockSource } from "../matrix/lazy.ts";
import { type CheckedMatrix, summarise } from "../matrix/matrix.ts";
import { alignTable, findInputs } from "./align.ts";
import { cellNumber, isGap } from "./cells.ts";
import { type Column, cellAt, codeReader, columnOf, keyAt, numberReader } from "./column.ts";
import { cellTime } from "./dates.ts";
import { type PackedTable, placeOf } from "./packed-table.ts";
import {
  type CategoryInput,
  encodedWidth,
  type NumberInput,
  type TableEncoding,
  widthOf,
} from "./table-encoding.ts";

/** Columns are written across a block of rows, which at this many entries stays in a 512 kB cache. */
const BLOCK_ENTRIES = 2 ** 15;
/** Fewer rows would not repay the call for each column of a wide table. */
const MIN_BLOCK_ROWS = 32;

/** Every row has one entry for each input. Without categories they are dense rows, and need no indices. */
interface Entries {
  values: Float64Array;
  indices?: Int32Array;
}

/** Writes one input's entries for the rows from `start` to `end`: the first at `at`, the rest `stride` apart. */
type Encoder = (start: number, end: number, entries: Entries, at: number, stride: number) => void;

/** Turns positions among a column's categories into entries. −1, for one never seen, becomes a stored zero. */
function oneHot(
  { values, indices }: Required<Entries>,
  at: number,
  stride: number,
  count: number,
  offset: number,
) {
  for (const end = at + count * stride; at < end; at += stride) {
    const position = indices[at];
    values[at] = position < 0 ? 0 : 1;
    indices[at] = position < 0 ? offset : offset + position;
  }
}

/** Standardises in place, and returns how many values came out finite before one did not. */
function standardise(
  values: Float64Array,
  at: number,
  stride: number,
  count: number,
  mean: number,
  scale: number,
) {
  for (let i = 0; i < count; i++, at += stride) {
    const value = (values[at] - mean) / scale;
    if (!(Math.abs(value) < Infinity)) return i;
    values[at] = value;
  }
  return count;
}

function categoryEncoder({ categories, verbatim }: CategoryInput, column: Column, offset: number): Encoder {
  const positions = new Map(categories.map((key, position) => [key, position]));
  const read = codeReader(column, (row) => positions.get(keyAt(column, row, verbatim)) ?? -1);
  return (start, end, entries, at, stride) => {
    read(start, end, entries.indices as Int32Array, at, stride);
    oneHot(entries as Required<Entries>, at, stride, end - start, offset);
  };
}

function numberEncoder(input: NumberInput, column: Column, offset: number, table: PackedTable): Encoder {
  const { name, mean, scale, lenient, dates } = input;
  const read = numberReader(column, (cell) => {
    const value = dates ? cellTime(cell, dates) : cellNumber(cell);
    if (!Number.isNaN(value)) return value;
    return lenient || isGap(cell) ? mean : NaN;
  });
  const refuse = (row: number, value: number) => {
    const expected = dates ? "a date with one reading, such as 2024-05-31" : "a number";
    const problem = Number.isNaN(value) ? `is not ${expected}` : "is too large";
    invalidData(`${placeOf(table, row)}: ${show(cellAt(column, row))} in column ${show(name)} ${problem}`);
  };
  return (start, end, { values, indices }, at, stride) => {
    read(start, end, values, at, stride);
    const count = standardise(values, at, stride, end - start, mean, scale);
    if (start + count < end) refuse(start + count, values[at + count * stride]);
    for (let i = 0; indices && i < count; i++) indices[at + i * stride] = offset;
  };
}

function createEncoders(given: PackedTable, table: PackedTable, encoding: TableEncoding): Encoder[] {
  const positions = findInputs(table, encoding);
  const numeric = new Set(table.roles?.numeric);
  let absent: Column | undefined;
  let end = 0;
  return encoding.inputs.map((input, j) => {
    if (positions[j] < 0) absent ??= columnOf(new Array(table.rows));
    const column = table.columns[positions[j]] ?? absent;
    const offset = end;
    end += widthOf(input);
    if ("categories" in input) return categoryEncoder(input, column, offset);
    const lenient = input.lenient || (!input.dates && numeric.has(given.names[positions[j]]));
    return numberEncoder({ ...input, lenient }, column, offset, table);
  });
}

export function encodeTable(given: PackedTable, encoding: TableEncoding): BlockSource {
  const table = alignTable(given, encoding);
  const encoders = createEncoders(given, table, encoding);
  const { rows } = table;
  const width = encoders.length;
  const columns = encodedWidth(encoding);
  const isSparse = encoding.inputs.some((input) => "categories" in input);
  const blockRows = Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_ENTRIES / width));

  function* blocks(length = Math.min(rows, blockRows)): Generator<CheckedMatrix> {
    const values = new Float64Array(length * width);
    const indices = isSparse ? new Int32Array(values.length) : undefined;
    const indptr = new Int32Array(isSparse ? length + 1 : 0);
    for (let i = 0; i < indptr.length; i++) indptr[i] = i * width;
    let first = 0;
    do {
      const count = Math.min(length, rows - first);
      for (let i = 0; i < count; i += blockRows) {
        const end = first + Math.min(count, i + blockRows);
        for (let j = 0; j < width; j++)
          encoders[j](first + i, end, { values, indices }, i * width + j, width);
      }
      const sparse = indices && {
        indptr: indptr.subarray(0, count + 1),
        indices: indices.subarray(0, count * width),
      };
      yield summarise({ rows: count, columns, values: values.subarray(0, count * width) }, sparse);
      first += length;
    } while (first < rows);
  }

  return { rows, columns, entries: rows * width, isSparse, blocks };
}
