// Applies an encoding to a table.
import { invalidData, show } from "../../errors.ts";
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
/** Up to here the whole matrix is kept, at 25 MB or less. Past it, each use encodes the rows afresh. */
const MAX_KEPT_ENTRIES = 2 ** 21;

/** Every row has one entry for each input. Without categories they are dense rows, and need no indices. */
interface Entries {
  values: Float64Array;
  indices?: Int32Array;
}

/** Writes one input's entries for the rows from `start` to `end`: the first at `at`, the rest `stride` apart. */
type Encoder = (start: number, end: number, entries: Entries, at: number, stride: number) => void;

function categoryEncoder({ categories, verbatim }: CategoryInput, column: Column, offset: number): Encoder {
  const positions = new Map(categories.map((key, position) => [key, position]));
  const read = codeReader(column, (row) => positions.get(keyAt(column, row, verbatim)) ?? -1);
  return (start, end, entries, at, stride) => {
    const { values, indices } = entries as Required<Entries>;
    read(start, end, indices, at, stride);
    for (let row = start; row < end; row++, at += stride) {
      const position = indices[at];
      values[at] = position < 0 ? 0 : 1;
      indices[at] = position < 0 ? offset : offset + position;
    }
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
    for (let row = start; row < end; row++, at += stride) {
      const value = (values[at] - mean) / scale;
      if (!Number.isFinite(value)) refuse(row, value);
      values[at] = value;
      if (indices) indices[at] = offset;
    }
  };
}

function createEncoders(table: PackedTable, encoding: TableEncoding): Encoder[] {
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
    const lenient = input.lenient || (!input.dates && numeric.has(table.names[positions[j]]));
    return numberEncoder({ ...input, lenient }, column, offset, table);
  });
}

export function encodeTable(given: PackedTable, encoding: TableEncoding): CheckedMatrix {
  const table = alignTable(given, encoding);
  const encoders = createEncoders(table, encoding);
  const { rows } = table;
  const width = encoders.length;
  const columns = encodedWidth(encoding);
  const isSparse = encoding.inputs.some((input) => "categories" in input);
  const blockRows = Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_ENTRIES / width));

  /** The table as matrices of `length` rows, which share their arrays. */
  function* parts(length: number): Generator<CheckedMatrix> {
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

  let kept: CheckedMatrix | undefined;
  const whole = () => {
    kept ??= parts(rows).next().value as CheckedMatrix;
    return kept;
  };
  if (rows * width <= MAX_KEPT_ENTRIES) return whole();
  const matrix = {
    rows,
    columns,
    nonzeros: 0,
    largest: 0,
    binary: true,
    blocks: () => (kept ? [kept] : parts(blockRows)),
    get values() {
      return whole().values;
    },
    get sparse() {
      return isSparse ? whole().sparse : undefined;
    },
  };
  for (const { nonzeros, largest, binary } of matrix.blocks()) {
    matrix.nonzeros += nonzeros;
    matrix.largest = Math.max(matrix.largest, largest);
    matrix.binary &&= binary;
  }
  return matrix;
}
