import { Notation } from "../../../wasm/layouts.generated.ts";
import type { ColumnSink } from "../../../wasm/parsing/csv.ts";
import { type Column, indexer, type NumberArray, PLACES } from "../../table/column.ts";

/** From the narrowest, each with the largest size that it holds. */
const ARRAYS = [
  { Type: Int8Array, limit: 0x7f },
  { Type: Int16Array, limit: 0x7fff },
  { Type: Int32Array, limit: 0x7fffffff },
  { Type: Float64Array, limit: Infinity },
];
/** Pages that are never written cost no memory, so it pays to grow in few steps. */
const GROWTH = 4;

function spell(value: number, form: number): string {
  const places = form & PLACES;
  const notation = form - places;
  if (notation >= Notation.LowerExponent) {
    const text = value.toExponential(places).replace(/([+-])(\d)$/, "$10$2");
    return notation === Notation.UpperExponent ? text.toUpperCase() : text;
  }
  const text = value.toFixed(places);
  return notation === Notation.Comma || notation === Notation.LongComma ? text.replace(".", ",") : text;
}

/** Collects a column of a file, in the narrowest array that holds its data. */
export class ColumnBuilder implements ColumnSink {
  rows = 0;
  /** Every bit that has been set in the form of a number. */
  formBits = 0;
  /** A guess at the final number of rows, which spares copying. */
  expectedRows = 0;
  /** The length of all the text in the dictionary. */
  textLength = 0;
  private forms = new Uint8Array(0);
  private data: NumberArray = new Int8Array(0);
  /** The largest size that `data` can hold. */
  private limit = 0;
  private readonly values: string[] = [];
  private readonly indexOf = indexer(this.values);

  codeOf(text: string): number {
    const known = this.values.length;
    const code = this.indexOf(text);
    if (code === known) this.textLength += text.length;
    return code;
  }

  append(forms: Uint8Array, data: Int32Array | Float64Array, largest: number, formBits: number): void {
    this.formBits |= formBits;
    this.reserve(this.rows + forms.length, largest);
    this.forms.set(forms, this.rows);
    this.data.set(data, this.rows);
    this.rows += forms.length;
  }

  /** Appends one trimmed field. Only the kernel packs numbers: this one is read with the rest of the dictionary. */
  add(field: string): void {
    this.putText(this.rows, field);
    this.rows++;
  }

  putText(row: number, text: string): void {
    const code = this.codeOf(text);
    this.reserve(row + 1, code);
    this.forms[row] = Notation.Listed;
    this.data[row] = code;
  }

  /** The rows so far. Their texts are not yet read as numbers. */
  get column(): Column {
    const { values } = this;
    return {
      forms: this.forms.subarray(0, this.rows),
      data: this.data.subarray(0, this.rows),
      values,
      written: values,
      spell,
    };
  }

  /** Moves these rows, which ascend, to the front, and drops the others. */
  keep(rows: number[]): void {
    rows.forEach((row, i) => {
      this.forms[i] = this.forms[row];
      this.data[i] = this.data[row];
    });
    this.rows = rows.length;
  }

  private reserve(rows: number, largest: number): void {
    const grows = rows > this.forms.length;
    if (!grows && largest <= this.limit) return;
    const capacity = grows
      ? Math.max(rows < this.expectedRows ? this.expectedRows : GROWTH * rows, 64)
      : this.forms.length;
    const needed = Math.max(largest, this.limit);
    const { Type, limit } = ARRAYS.find((array) => needed <= array.limit) as (typeof ARRAYS)[number];
    const { forms, data } = this.column;
    this.limit = limit;
    this.data = new Type(capacity);
    this.data.set(data);
    if (!grows) return;
    this.forms = new Uint8Array(capacity);
    this.forms.set(forms);
  }
}
