// A column whose cells are arrays of numbers of one length, such as embeddings. It is centred and scaled as a whole.
import { arrayOf, positive } from "../../checks.ts";
import { show } from "../../errors.ts";
import { asList, tensorData } from "../features.ts";
import { asNumbers, checkSize } from "../matrix/matrix.ts";
import { cellNumber, isGap } from "../table/cells.ts";
import { cellAt } from "../table/column.ts";
import { counted } from "../table/packed-table.ts";
import { isRow } from "../table/records.ts";
import {
  type BaseInput,
  CONSTANT,
  type ColumnKind,
  type ColumnLearner,
  type Context,
  type DenseEntries,
  EMPTY,
  type Field,
  isFiniteNumber,
  type Learnt,
  refuseCell,
  savedInput,
} from "./kind.ts";

/** Encoded as (cell − centre) / scale in 32 bits, and as zeros where missing. */
export interface VectorInput extends BaseInput {
  kind: "vector";
  centre: number[];
  scale: number;
}

type Cell = ArrayLike<number> | undefined;

/** As JSON and pgvector, PostgreSQL's arrays, and NumPy write one. */
const BRACKETED = /^\s*[[{](.*)[\]}]\s*$/s;

function parse(text: string): unknown {
  const inner = BRACKETED.exec(text)?.[1];
  try {
    return inner === undefined ? text : JSON.parse(`[${inner}]`);
  } catch {
    return inner
      ?.trim()
      .split(/\s*,\s*|\s+/)
      .map(cellNumber);
  }
}

function listIn(cell: unknown): unknown {
  return typeof cell === "string" ? parse(cell) : (tensorData(cell) ?? asList(cell));
}

/** A row's numbers, or undefined if it has none. Without `length`, any will do. */
function vectorAt(field: Field, row: number, length?: number): Cell {
  const cell = cellAt(field.column, row);
  const list = listIn(cell);
  if (!isRow(list)) return isGap(cell) ? undefined : refuseCell(field, row, "is not an array of numbers");
  if (list.length !== (length ?? list.length))
    refuseCell(field, row, `has ${list.length} numbers, not ${length}`);
  const numbers = asNumbers(list as number[]);
  // A typed array holds only numbers, and `writeRow` finds any that is not finite.
  if (Array.isArray(numbers) && !numbers.every(Number.isFinite)) refuseEntry(field, row);
  return numbers;
}

function refuseEntry(field: Field, row: number): never {
  refuseCell(field, row, "has an entry that is too large or is not a number");
}

/** Writes (numbers − centre) × factor, and tells whether all of that fits in 32 bits. */
function writeScaled(
  numbers: ArrayLike<number>,
  centre: number[],
  factor: number,
  out: Float32Array,
  at: number,
) {
  for (let j = 0, { length } = centre; j < length; j++) {
    const value = (numbers[j] - centre[j]) * factor;
    if (!(Math.abs(value) < 3e38)) return false;
    out[at + j] = value;
  }
  return true;
}

function entriesOf({ centre, scale }: VectorInput, field: Field, read: (row: number) => Cell): DenseEntries {
  return {
    writeRow: (row, out, at) =>
      writeScaled(read(row) ?? centre, centre, 1 / scale, out, at) || refuseEntry(field, row),
  };
}

export const vectorKind: ColumnKind<VectorInput> = {
  check: (input, name) => savedInput({ centre: arrayOf(isFiniteNumber), scale: positive })(input, name),
  width: ({ centre }) => centre.length,
  featureNames: ({ name, centre }) => centre.map((_, j) => `${name}[${j}]`),
  encoder: (input) => (field) => entriesOf(input, field, (row) => vectorAt(field, row, input.centre.length)),
};

/** The root mean square length of a training row. On embeddings, 3 to 5 suited the default regulariser. */
const ROW_LENGTH = 4;
/** A variance below this share of the mean square is rounding error. */
const ROUNDING = 2 ** -48;

function firstVector(field: Field): Cell {
  for (let row = 0; row < field.table.rows; row++) {
    const numbers = vectorAt(field, row);
    if (numbers) return numbers;
  }
}

/** Adds weight × (numbers − origin) to `sums`, and returns the squared length of the difference. */
function accumulate(
  numbers: ArrayLike<number>,
  origin: Float64Array,
  weight: number,
  sums: Float64Array,
): number {
  let square = 0;
  for (let j = 0, { length } = origin; j < length; j++) {
    const difference = numbers[j] - origin[j];
    sums[j] += weight * difference;
    square += difference * difference;
  }
  return square;
}

/** Reads every row once. Moments are taken about `origin`, so that a large common mean costs no digits. */
function measure(field: Field, { weights, notes }: Context, origin: Float64Array) {
  const { rows } = field.table;
  checkSize(origin.length, rows * origin.length);
  const cells: Cell[] = [];
  const sums = new Float64Array(origin.length);
  let [total, squares, largestSquare, gaps] = [0, 0, 0, 0];
  for (let row = 0; row < rows; row++) {
    const numbers = vectorAt(field, row, origin.length);
    cells.push(numbers);
    if (!numbers) gaps++;
    else {
      const weight = weights?.[row] ?? 1;
      const square = accumulate(numbers, origin, weight, sums);
      if (!(square < Infinity)) refuseEntry(field, row);
      total += weight;
      squares += weight * square;
      largestSquare = Math.max(largestSquare, square);
    }
  }
  const shift = sums.map((sum) => sum / total);
  const shiftSquare = shift.reduce((square, entry) => square + entry * entry, 0);
  return {
    shift,
    variance: squares / total - shiftSquare,
    /** For an input whose centre is the origin or the mean. */
    finish(input: VectorInput): Learnt<VectorInput> {
      if (gaps > 0)
        notes.push(`Filled ${counted(gaps, "missing value")} of column ${show(field.name)} with its mean.`);
      return {
        input: gaps > 0 ? { ...input, optional: true } : input,
        entries: entriesOf(input, field, (row) => cells[row]),
        largest: (2 * Math.sqrt(largestSquare)) / input.scale,
      };
    },
  };
}

export const vectorLearner: ColumnLearner<VectorInput> = {
  roles: ["vector"],
  offer: "it holds arrays of numbers (the option vector learns from them)",
  recognises({ column, table }) {
    let row = 0;
    while (row < table.rows - 1 && isGap(cellAt(column, row))) row++;
    const list = listIn(cellAt(column, row));
    return isRow(list) && !Number.isNaN(cellNumber(list[0]));
  },
  learn(field, context) {
    const origin = Float64Array.from(firstVector(field) ?? []);
    const { shift, variance, finish } = measure(field, context, origin);
    if (origin.length === 0) return EMPTY;
    const centre = Array.from(origin, (entry, j) => entry + shift[j]);
    if (!(variance > ROUNDING * centre.reduce((square, entry) => square + entry * entry, 0))) return CONSTANT;
    return finish({ kind: "vector", name: field.name, centre, scale: Math.sqrt(variance) / ROW_LENGTH });
  },
  // The earlier weights mean nothing under another centre or scale, so those stay.
  grow: (input, field, context) => measure(field, context, Float64Array.from(input.centre)).finish(input),
};
