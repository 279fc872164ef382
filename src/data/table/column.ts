// One column of a table, packed: numbers are held as numbers, and any other cell as an index into a dictionary.
import { Notation } from "../../wasm/layouts.generated.ts";
import { cellKey, cellNumber, cellText } from "./cells.ts";

export type NumberArray = Int8Array | Int16Array | Int32Array | Float64Array;

export interface Column {
  /** Each row's `Notation` plus its number of decimal places, which together restore a number's text. */
  forms: Uint8Array;
  /** Each row's digits, number or dictionary index, as its notation says. */
  data: NumberArray;
  /** The dictionary. It may hold entries that no row uses, and a very long one may hold repeats. */
  values: unknown[];
  /** The dictionary as written: "$5" where `values` has 5. */
  written: unknown[];
  /** A number as it was written. */
  spell(value: number, form: number): unknown;
}

/** The bits of a form that hold the decimal places. */
export const PLACES = 31;
/** Past this many entries a column is free text, and looking for repeats costs more than it saves. */
const MAX_LOOKUP = 2 ** 16;
/** What each form's data is divided by. The powers are parsed, so that every host has the same bits. */
const DIVISORS = /* @__PURE__ */ Float64Array.from({ length: 256 }, (_, form) =>
  form < Notation.LongPoint ? Number(`1e${form & PLACES}`) : 1,
);

/** Gives the index of a value in `values`, where it is added if it is new. */
export function indexer<T>(values: T[]): (value: T) => number {
  const indices = new Map<T, number>();
  return (value) => {
    const known = indices.get(value);
    if (known !== undefined) return known;
    if (values.length < MAX_LOOKUP) indices.set(value, values.length);
    return values.push(value) - 1;
  };
}

export function columnOf(cells: ArrayLike<unknown>): Column {
  const forms = new Uint8Array(cells.length).fill(Notation.Given);
  const data = new Float64Array(cells.length);
  const values: unknown[] = [];
  const indexOf = indexer(values);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (Number.isFinite(cell)) data[row] = cell as number;
    else {
      forms[row] = Notation.Listed;
      data[row] = indexOf(cell);
    }
  }
  return { forms, data, values, written: values, spell: Number };
}

/** The column below one more cell. */
export function prependCell(column: Column, cell: unknown): Column {
  const { forms, data, values, written } = column;
  return {
    ...column,
    forms: Uint8Array.from([Notation.Listed, ...forms]),
    data: Float64Array.from([values.length, ...data]),
    values: [...values, cell],
    written: [...written, cell],
  };
}

export function cellAt({ forms, data, values }: Column, row: number): unknown {
  return forms[row] === Notation.Listed ? values[data[row]] : data[row] / DIVISORS[forms[row]];
}

/** The cell as its file or record had it. */
export function writtenAt({ forms, data, written, spell }: Column, row: number): unknown {
  return forms[row] === Notation.Listed
    ? written[data[row]]
    : spell(data[row] / DIVISORS[forms[row]], forms[row]);
}

/** What a cell is matched by, as a category or a class. Empty if it is missing. */
export function keyAt(column: Column, row: number, verbatim = false): string {
  return verbatim ? cellText(writtenAt(column, row)) : cellKey(cellAt(column, row));
}

export function cellsOf(column: Column): unknown[] {
  return Array.from(column.forms, (_, row) => cellAt(column, row));
}

/** Writes a number for each of the rows from `start` to `end`: the first at `out[at]`, the rest `stride` apart. */
type ColumnReader<Result> = (
  start: number,
  end: number,
  out: NumberArray,
  at: number,
  stride: number,
) => Result;

/** Of the numbers that a reader wrote. `gaps` counts NaNs, which the others leave out. */
export interface NumberSummary {
  least: number;
  most: number;
  total: number;
  zeros: number;
  gaps: number;
}

/**
 * Reads the cells as (number − shift) / scale. `convert` gives the number of a dictionary entry, or NaN.
 * The summary comes from the same pass, since each pass of its own would cost as much again.
 */
export function numberReader(
  column: Column,
  convert = cellNumber,
  shift = 0,
  scale = 1,
): ColumnReader<NumberSummary> {
  const listed = new Float64Array(column.values.map((value) => convert(value)));
  return (start, end, out, at, stride) => {
    // Locals, since V8 would read a closure's variables again for each row.
    const { forms, data } = column;
    const { Listed } = Notation;
    const divisors = DIVISORS;
    const origin = +shift;
    const unit = +scale;
    let least = Infinity;
    let most = -Infinity;
    let total = 0;
    let zeros = 0;
    let gaps = 0;
    for (let row = start; row < end; row++, at += stride) {
      const form = forms[row];
      const value = ((form === Listed ? listed[data[row]] : data[row] / divisors[form]) - origin) / unit;
      out[at] = value;
      if (value < least) least = value;
      if (value > most) most = value;
      zeros += +(value === 0);
      if (Number.isNaN(value)) gaps++;
      else total += value;
    }
    return { least, most, total, zeros, gaps };
  };
}

export function numbersOf(column: Column): Float64Array {
  const numbers = new Float64Array(column.forms.length);
  numberReader(column)(0, numbers.length, numbers, 0, 1);
  return numbers;
}

/** Reads the cells as codes from −1. `classify` gives them, and is asked about one row of each distinct cell. */
export function codeReader(column: Column, classify: (row: number) => number): ColumnReader<void> {
  const UNSEEN = -2;
  const codes = new Int32Array(column.values.length).fill(UNSEEN);
  const packed: Map<number, number>[] = [];
  const lookUp = (row: number, form: number, datum: number) => {
    packed[form] ??= new Map();
    let code = packed[form].get(datum);
    if (code === undefined) {
      code = classify(row);
      packed[form].set(datum, code);
    }
    return code;
  };
  return (start, end, out, at, stride) => {
    const { forms, data } = column;
    const listed = codes;
    const { Listed } = Notation;
    for (let row = start; row < end; row++, at += stride) {
      const datum = data[row];
      if (forms[row] !== Listed) out[at] = lookUp(row, forms[row], datum);
      else {
        if (listed[datum] === UNSEEN) listed[datum] = classify(row);
        out[at] = listed[datum];
      }
    }
  };
}

/** How many rows use each entry of the dictionary. */
export function countListed({ forms, data, values }: Column): Int32Array {
  const counts = new Int32Array(values.length);
  const { Listed } = Notation;
  const end = values.length > 0 ? forms.length : 0;
  for (let row = 0; row < end; row++) if (forms[row] === Listed) counts[data[row]]++;
  return counts;
}

/** The entries of the dictionary that are in use. */
export function listedCells(column: Column): unknown[] {
  const counts = countListed(column);
  return column.values.filter((_, k) => counts[k] > 0);
}

export function selectCells(column: Column, rows: ArrayLike<number>): Column {
  const forms = new Uint8Array(rows.length);
  const data = new (column.data.constructor as new (length: number) => NumberArray)(rows.length);
  for (let i = 0; i < rows.length; i++) {
    forms[i] = column.forms[rows[i]];
    data[i] = column.data[rows[i]];
  }
  return { ...column, forms, data };
}
