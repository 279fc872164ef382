// Applies an encoding to a table.
import { invalidData, show } from "../../errors.ts";
import type { BlockSource } from "../matrix/lazy.ts";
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
interface Block {
  values: Float64Array;
  indices?: Int32Array;
  nonzeros: number;
  largest: number;
}

/** Writes one input's entries for the rows from `start` to `end`: the first at `at`, the rest `stride` apart. */
type Encoder = (start: number, end: number, block: Block, at: number, stride: number) => void;

function categoryEncoder({ categories, verbatim }: CategoryInput, column: Column, offset: number): Encoder {
  const positions = new Map(categories.map((key, position) => [key, offset + position]));
  const read = codeReader(column, (row) => positions.get(keyAt(column, row, verbatim)) ?? -1);
  return (start, end, block, at, stride) => {
    const { values, indices } = block as Required<Block>;
    read(start, end, indices, at, stride);
    let known = end - start;
    for (let row = start; row < end; row++, at += stride) {
      values[at] = 1;
      if (indices[at] >= 0) continue;
      // A category that was never seen is a stored zero.
      values[at] = 0;
      indices[at] = offset;
      known--;
    }
    block.nonzeros += known;
    if (known > 0) block.largest = Math.max(block.largest, 1);
  };
}

function numberEncoder(
  input: NumberInput,
  column: Column,
  offset: number,
  table: PackedTable,
  lenient: boolean,
): Encoder {
  const { name, mean, scale, dates } = input;
  const convert = (cell: unknown) => {
    const value = dates ? cellTime(cell, dates) : cellNumber(cell);
    return Number.isNaN(value) && (lenient || isGap(cell)) ? mean : value;
  };
  const read = numberReader(column, convert, mean, scale);
  return (start, end, block, at, stride) => {
    const { values, indices } = block;
    const { least, most, zeros, gaps } = read(start, end, values, at, stride);
    block.nonzeros += end - start - zeros;
    block.largest = Math.max(block.largest, most, -least);
    for (let row = start; (gaps > 0 || block.largest === Infinity) && row < end; row++) {
      const value = values[at + (row - start) * stride];
      if (Number.isFinite(value)) continue;
      const problem = value
        ? "too large"
        : dates
          ? "not a date with one reading, such as 2024-05-31"
          : "not a number";
      invalidData(
        `${placeOf(table, row)}: ${show(cellAt(column, row))} in column ${show(name)} is ${problem}`,
      );
    }
    if (indices) for (let row = start; row < end; row++, at += stride) indices[at] = offset;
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
    return numberEncoder(input, column, offset, table, lenient);
  });
}

function allocate(rows: number, width: number, isSparse: boolean) {
  const values = new Float64Array(rows * width);
  if (!isSparse) return { values };
  const indptr = new Int32Array(rows + 1);
  for (let i = 0; i <= rows; i++) indptr[i] = i * width;
  return { values, sparse: { indptr, indices: new Int32Array(values.length) } };
}

function* eachBlock(source: BlockSource, encoders: Encoder[], binary: boolean, wanted?: number) {
  const { rows, columns, isSparse } = source;
  const width = encoders.length;
  const step = Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_ENTRIES / width));
  let arrays: ReturnType<typeof allocate> | undefined;
  for (let first = 0; !arrays || first < rows; first += wanted ?? step) {
    const count = Math.min(wanted ?? step, rows - first);
    if (arrays?.values.length !== count * width) arrays = allocate(count, width, isSparse);
    const { values, sparse } = arrays;
    const block = { values, indices: sparse?.indices, nonzeros: 0, largest: 0 };
    for (let i = 0; i < count; i += step) {
      const end = first + Math.min(count, i + step);
      for (let j = 0; j < width; j++) encoders[j](first + i, end, block, i * width + j, width);
    }
    yield { rows: count, columns, values, sparse, nonzeros: block.nonzeros, largest: block.largest, binary };
  }
}

export function encodeTable(given: PackedTable, encoding: TableEncoding): BlockSource {
  const table = alignTable(given, encoding);
  const encoders = createEncoders(given, table, encoding);
  const categorical = encoding.inputs.filter((input) => "categories" in input).length;
  const source: BlockSource = {
    rows: table.rows,
    columns: encodedWidth(encoding),
    entries: table.rows * encoders.length,
    isSparse: categorical > 0,
    blocks: (length) => eachBlock(source, encoders, categorical === encoders.length, length),
  };
  return source;
}
