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
}

/** The bits of a form that hold the decimal places. */
export const PLACES = 31;
/** Past this many entries a column is free text, and looking for repeats costs more than it saves. */
const MAX_LOOKUP = 2 ** 16;
/** Parsed, not multiplied, so that every host has the same bits. */
const POWERS_OF_TEN = /* @__PURE__ */ Float64Array.from({ length: PLACES + 1 }, (_, e) => Number(`1e${e}`));

export class Dictionary<T> {
  readonly values: T[] = [];
  private readonly indices = new Map<T, number>();

  /** The value's index, which is new if the value is. */
  add(value: T): number {
    let index = this.indices.get(value);
    if (index === undefined) {
      index = this.values.push(value) - 1;
      if (index < MAX_LOOKUP) this.indices.set(value, index);
    }
    return index;
  }
}

export function columnOf(cells: ArrayLike<unknown>): Column {
  const forms = new Uint8Array(cells.length).fill(Notation.Given);
  const data = new Float64Array(cells.length);
  const dictionary = new Dictionary();
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (Number.isFinite(cell)) data[row] = cell as number;
    else {
      forms[row] = Notation.Listed;
      data[row] = dictionary.add(cell);
    }
  }
  return { forms, data, values: dictionary.values, written: dictionary.values };
}

function unpack(form: number, datum: number): number {
  return form < Notation.LongPoint ? datum / POWERS_OF_TEN[form & PLACES] : datum;
}

/** The column below one more cell. */
export function prependCell({ forms, data, values, written }: Column, cell: unknown): Column {
  const longer = { forms: new Uint8Array(forms.length + 1), data: new Float64Array(forms.length + 1) };
  longer.forms.fill(Notation.Listed).set(forms, 1);
  longer.data.fill(values.length).set(data, 1);
  return { ...longer, values: [...values, cell], written: [...written, cell] };
}

export function cellAt({ forms, data, values }: Column, row: number): unknown {
  return forms[row] === Notation.Listed ? values[data[row]] : unpack(forms[row], data[row]);
}

/** The cell as its file or record had it. */
export function writtenAt({ forms, data, written }: Column, row: number): unknown {
  const places = forms[row] & PLACES;
  const notation = forms[row] - places;
  if (notation === Notation.Listed) return written[data[row]];
  const value = unpack(forms[row], data[row]);
  if (notation === Notation.Given) return value;
  if (notation >= Notation.LowerExponent) {
    const text = value.toExponential(places).replace(/([+-])(\d)$/, "$10$2");
    return notation === Notation.UpperExponent ? text.toUpperCase() : text;
  }
  const text = value.toFixed(places);
  return notation === Notation.Comma || notation === Notation.LongComma ? text.replace(".", ",") : text;
}

/** What a cell is matched by, as a category or a class. Empty if it is missing. */
export function keyAt(column: Column, row: number, verbatim = false): string {
  return verbatim ? cellText(writtenAt(column, row)) : cellKey(cellAt(column, row));
}

export function cellsOf(column: Column): unknown[] {
  return Array.from(column.forms, (_, row) => cellAt(column, row));
}

/** Writes a number for each of the rows from `start` to `end`: the first at `out[at]`, the rest `stride` apart. */
export type ColumnReader = (start: number, end: number, out: NumberArray, at: number, stride: number) => void;

/** Reads the cells as numbers. `convert` gives the number of a dictionary entry, or NaN. */
export function numberReader({ forms, data, values }: Column, convert = cellNumber): ColumnReader {
  const listed = Float64Array.from(values, (value) => convert(value));
  return (start, end, out, at, stride) => {
    for (let row = start; row < end; row++, at += stride) {
      const form = forms[row];
      out[at] = form === Notation.Listed ? listed[data[row]] : unpack(form, data[row]);
    }
  };
}

export function numbersOf(
  column: Column,
  out: Float64Array = new Float64Array(column.forms.length),
  convert = cellNumber,
) {
  numberReader(column, convert)(0, out.length, out, 0, 1);
  return out;
}

/** Reads the cells as codes from −1, or NaN. `classify` gives them, and is asked about one row of each distinct cell. */
export function codeReader({ forms, data, values }: Column, classify: (row: number) => number): ColumnReader {
  const UNSEEN = -2;
  const listed = new Float64Array(values.length).fill(UNSEEN);
  const packed: Map<number, number>[] = [];
  return (start, end, out, at, stride) => {
    for (let row = start; row < end; row++, at += stride) {
      const form = forms[row];
      const datum = data[row];
      let code: number | undefined;
      if (form === Notation.Listed) {
        code = listed[datum];
        if (code === UNSEEN) code = listed[datum] = classify(row);
      } else {
        packed[form] ??= new Map();
        code = packed[form].get(datum);
        if (code === undefined) {
          code = classify(row);
          packed[form].set(datum, code);
        }
      }
      out[at] = code;
    }
  };
}

/** How many rows use each entry of the dictionary. */
export function countListed({ forms, data, values }: Column): Int32Array {
  const counts = new Int32Array(values.length);
  for (let row = 0; values.length > 0 && row < forms.length; row++) {
    if (forms[row] === Notation.Listed) counts[data[row]]++;
  }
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
