// One column of a table, packed: numbers are held as numbers, and any other cell as an index into a dictionary.
import { Notation } from "../../wasm/layouts.generated.ts";
import { cellKey, cellNumber, cellText, typographicKey, unbox } from "./cells.ts";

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
  /** The decimal mark of the column's file, if that shows it. */
  decimal?: "." | ",";
  /** Its numbers are known to be milliseconds since 1970. */
  isTime?: boolean;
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

/** `indexOf` is the indexer of the column's dictionary. */
export function setCell(
  { forms, data }: Column,
  row: number,
  given: unknown,
  indexOf: (cell: unknown) => number,
): void {
  const cell = typeof given === "object" && given ? unbox(given) : given;
  const isNumber = Number.isFinite(cell);
  forms[row] = isNumber ? Notation.Given : Notation.Listed;
  data[row] = isNumber ? (cell as number) : indexOf(cell);
}

export function columnOf(cells: ArrayLike<unknown>): Column {
  const { length } = cells;
  const values: unknown[] = [];
  const column = {
    forms: new Uint8Array(length),
    data: new Float64Array(length),
    values,
    written: values,
    spell: Number,
  };
  const indexOf = indexer(values);
  for (let row = 0; row < length; row++) setCell(column, row, cells[row], indexOf);
  return column;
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
export function keyAt(column: Column, row: number, verbatim?: boolean, typographic?: boolean): string {
  if (verbatim) return cellText(writtenAt(column, row));
  return (typographic ? typographicKey : cellKey)(cellAt(column, row));
}

export function cellsOf(column: Column): unknown[] {
  return Array.from(column.forms, (_, row) => cellAt(column, row));
}

/** The most rows that a reader gives at once without being handed an array for them. */
export const STRETCH_ROWS = 1024;

/** Reads the rows from `start` to `end` into `out`, which by default is shared, and good until the next call. */
type ColumnReader<Out> = (start: number, end: number, out?: Out) => Out;

const sharedNumbers = /* @__PURE__ */ new Float64Array(STRETCH_ROWS);
const sharedCodes = /* @__PURE__ */ new Int32Array(STRETCH_ROWS);

/** Reads the cells as numbers. `convert` gives the number of a dictionary entry, or NaN. */
export function numberReader(column: Column, convert = cellNumber): ColumnReader<Float64Array> {
  const listed: number[] = [];
  return (start, end, out = sharedNumbers) => {
    while (listed.length < column.values.length) listed.push(convert(column.values[listed.length]));
    // Locals, since V8 would read a closure's variables again for each row.
    const { forms, data } = column;
    const { Listed } = Notation;
    const divisors = DIVISORS;
    // A loop that met all four types of `data` would be slow, and so would one with a branch that it never takes.
    out.set(end - start < data.length ? data.subarray(start, end) : data);
    for (let row = start; row < end; row++) out[row - start] /= divisors[forms[row]];
    for (let row = listed.length > 0 ? start : end; row < end; row++)
      if (forms[row] === Listed) out[row - start] = listed[data[row]];
    return out;
  };
}

export function numbersOf(column: Column): Float64Array {
  const { length } = column.forms;
  return numberReader(column)(0, length, new Float64Array(length));
}

/** Reads the cells as codes. `classify` gives them, and is asked about one row of each distinct cell. */
export function codeReader(column: Column, classify: (row: number) => number): ColumnReader<Int32Array> {
  const listed = new Array<number | undefined>(column.values.length);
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
  return (start, end, out = sharedCodes) => {
    const { forms, data } = column;
    const { Listed } = Notation;
    for (let row = start; row < end; row++) {
      const datum = data[row];
      if (forms[row] !== Listed) out[row - start] = lookUp(row, forms[row], datum);
      else {
        listed[datum] ??= classify(row);
        out[row - start] = listed[datum];
      }
    }
    return out;
  };
}

export function codesOf(column: Column, classify: (row: number) => number): Int32Array {
  const { length } = column.forms;
  return codeReader(column, classify)(0, length, new Int32Array(length));
}

const listedCounts = /* @__PURE__ */ new WeakMap<Column["forms"], Int32Array>();

/** How many rows use each entry of the dictionary. Remembered, since each test of a column's kind asks. */
export function countListed({ forms, data, values }: Column): Int32Array {
  const known = listedCounts.get(forms);
  if (known) return known;
  const counts = new Int32Array(values.length);
  const { Listed } = Notation;
  const end = values.length > 0 ? forms.length : 0;
  for (let row = 0; row < end; row++) if (forms[row] === Listed) counts[data[row]]++;
  listedCounts.set(forms, counts);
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
