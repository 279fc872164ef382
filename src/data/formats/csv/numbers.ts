// Decides each column's decimal mark from the whole file, and reads the numbers in its dictionary.
import { show } from "../../../errors.ts";
import { Notation } from "../../../wasm/layouts.generated.ts";
import { cellNumber, isGap } from "../../table/cells.ts";
import { type Column, countListed, PLACES, writtenAt } from "../../table/column.ts";
import { noteCurrencies } from "../../table/disguised-numbers.ts";
import type { TableFields } from "../../table/packed-table.ts";
import { type DecimalMark, displayedNumber, eitherNumber } from "../../table/spelled-numbers.ts";
import type { ColumnBuilder } from "./column-builder.ts";
import { malformed } from "./lines.ts";

/** Loses nothing as a number, unlike the code 007. */
const PLAIN = /^-?(0|[1-9]\d{0,13})(\.\d+)?$/;

/** The only mark that can read a cell; "same" if both read it alike; "ambiguous" if they differ, as for 1.234. */
type Reading = DecimalMark | "same" | "ambiguous" | "text";

/** How many cells have each reading. Missing values are not counted. */
type Counts = Record<Reading, number>;

function readingOf(text: string): Reading {
  if (PLAIN.test(text) && !/\.\d{3}$/.test(text)) return text.includes(".") ? "." : "same";
  const point = displayedNumber(text, ".");
  const comma = displayedNumber(text, ",");
  if (Number.isNaN(point)) return Number.isNaN(comma) ? "text" : ",";
  if (Number.isNaN(comma)) return ".";
  return point === comma ? "same" : "ambiguous";
}

function markOf(form: number): DecimalMark {
  return form < Notation.LowerExponent && form & Notation.Comma ? "," : ".";
}

/** Whether a packed number has one to three digits, a mark and three more, as 1.234, 12,345 and 1.234e+05 do. */
function isAmbiguous(form: number, datum: number): boolean {
  const size = Math.abs(datum);
  return (form & PLACES) === 3 && (form >= Notation.LowerExponent || (size >= 1e3 && size < 1e6));
}

function countReadings({ column, formBits }: ColumnBuilder, readings: Reading[]): Counts {
  const { forms, data, written } = column;
  const counts = { ".": 0, ",": 0, same: forms.length, ambiguous: 0, text: 0 };
  const count = (reading: Reading, cells: number) => {
    counts.same -= cells;
    counts[reading] += cells;
  };
  const listed = countListed(column);
  for (const [k, reading] of readings.entries()) count(reading, listed[k]);
  if (counts.text < forms.length) {
    for (const [k, text] of written.entries())
      if (readings[k] === "text" && isGap(text)) counts.text -= listed[k];
  }
  // Where no comma can contest it, the first decimal point settles the column.
  const isContested = counts[","] > 0 || formBits & Notation.Comma;
  for (let row = 0; row < forms.length && formBits & PLACES && (isContested || counts["."] === 0); row++) {
    const form = forms[row];
    if (form & PLACES) count(isAmbiguous(form, data[row]) ? "ambiguous" : markOf(form), 1);
  }
  return counts;
}

function isNumeric(counts: Counts): boolean {
  return counts["."] + counts[","] + counts.same + counts.ambiguous > counts.text;
}

function majority(counts: Record<DecimalMark, number>): DecimalMark | undefined {
  if (counts["."] === counts[","]) return undefined;
  return counts["."] > counts[","] ? "." : ",";
}

function convertText(text: string, mark: DecimalMark): unknown {
  if (mark === "." && PLAIN.test(text)) return Number(text);
  const value = eitherNumber(text, mark);
  // Where the text already reads as that number it stays: "007" may be a class, 20 digits a code.
  return Number.isNaN(value) || (value === cellNumber(text) && !PLAIN.test(text)) ? text : value;
}

function convertColumn(builder: ColumnBuilder, decimal: DecimalMark | undefined): Column {
  const mark = decimal ?? ".";
  // The kernel took every mark for a decimal mark. Where it groups thousands, the cell goes back to text.
  if (mark === "," || builder.formBits & Notation.Comma) {
    const packed = builder.column;
    packed.forms.forEach((form, row) => {
      if (isAmbiguous(form, packed.data[row]) && markOf(form) !== mark) {
        builder.putText(row, writtenAt(packed, row) as string);
      }
    });
  }
  const { column } = builder;
  return { ...column, decimal, values: column.written.map((text) => convertText(text as string, mark)) };
}

/** Finishes the columns, and adds what it assumed to the table's notes. */
export function convertNumbers(
  { names, roles, lines = [], notes = [] }: TableFields,
  builders: ColumnBuilder[],
  delimiter: string,
  decimal: DecimalMark | undefined,
): Column[] {
  const readings = builders.map(({ column }) => (column.written as string[]).map(readingOf));
  const counts = builders.map((builder, j) => countReadings(builder, readings[j]));
  const columnsWith = (mark: DecimalMark) =>
    counts.filter((one) => isNumeric(one) && majority(one) === mark).length;
  const fileMark = majority({ ".": columnsWith("."), ",": columnsWith(",") });
  const notNumbers = new Set([...(roles?.drop ?? []), ...(roles?.verbatim ?? [])]);

  /** With no other evidence, the delimiter settles only what its users would never write otherwise. */
  const markOfDelimiter = (column: Column, j: number): DecimalMark => {
    const row = column.forms.findIndex((form, i) =>
      form === Notation.Listed
        ? readings[j][column.data[i]] === "ambiguous"
        : isAmbiguous(form, column.data[i]),
    );
    const text = writtenAt(column, row) as string;
    const both = `${displayedNumber(text, ".")} or ${displayedNumber(text, ",")}`;
    const problem = `${show(text)} in column ${show(names[j])} could be ${both}`;
    const mark = delimiter === ";" ? "," : ".";
    if (!text.includes(mark)) throw malformed(lines[row], `${problem}; set the option decimal to "." or ","`);
    if (mark === ",") notes.push(`${problem}; read it with a decimal comma (see the option decimal).`);
    return mark;
  };

  return builders.map((builder, j) => {
    let mark = decimal ?? majority(counts[j]) ?? fileMark;
    if (!isNumeric(counts[j]) || notNumbers.has(names[j])) return convertColumn(builder, mark);
    if (counts[j].ambiguous > 0) mark ??= markOfDelimiter(builder.column, j);
    if (counts[j]["."] > 0 && counts[j][","] > 0) {
      notes.push(
        `Column ${show(names[j])} mixes decimal points and decimal commas; read both as decimal marks.`,
      );
    }
    noteCurrencies(
      names[j],
      builder.column.written.filter((_, k) => readings[j][k] !== "text"),
      notes,
    );
    return convertColumn(builder, mark);
  });
}
