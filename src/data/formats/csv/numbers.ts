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

/** Has one reading, and loses nothing as a number: not 1.234, not the code 007. */
const PLAIN = /^-?(?![1-9]\d{0,2}\.\d{3}$)(0|[1-9]\d{0,13})(\.\d+)?$/;
/** 1.234: a decimal, or a thousand and more. */
const THREE_PLACES = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** The only mark that can read a number; "same" if both read it alike; "ambiguous" if they differ. */
type Reading = DecimalMark | "same" | "ambiguous";

/** How many cells can be read only with a decimal point, and only with a decimal comma. */
type Votes = Record<DecimalMark, number>;

interface Survey {
  votes: Votes;
  /** Whether most cells that are not missing are numbers. */
  isNumeric: boolean;
  /** The marks in the packed numbers that are ambiguous. */
  ambiguousMarks: Votes;
  /** For each entry of the dictionary; undefined if it is no number or not in use. */
  readings: (Reading | undefined)[];
}

function readingOf(text: string): Reading | undefined {
  if (PLAIN.test(text)) return text.includes(".") ? "." : "same";
  const point = displayedNumber(text, ".");
  const comma = displayedNumber(text, ",");
  if (Number.isNaN(point)) return Number.isNaN(comma) ? undefined : ",";
  if (Number.isNaN(comma)) return ".";
  return point === comma ? "same" : "ambiguous";
}

function markOf(form: number): DecimalMark {
  const notation = form & ~PLACES;
  return notation === Notation.Comma || notation === Notation.LongComma ? "," : ".";
}

/** Whether a packed number has one to three digits, a mark and three more, as 1.234, 12,345 and 1.234e+05 do. */
function isAmbiguous(form: number, datum: number): boolean {
  const size = Math.abs(datum);
  return (form & PLACES) === 3 && (form >= Notation.LowerExponent || (size >= 1e3 && size < 1e6));
}

/** Adds the packed numbers to the counts. Where no comma can contest it, the first decimal point settles the column. */
function countPacked({ forms, data }: Column, { votes, ambiguousMarks }: Survey, isContested: boolean): void {
  // Ambiguous points and commas, then the others.
  const counts = new Int32Array(4);
  for (let row = 0; row < forms.length && (isContested || counts[2] === 0); row++) {
    const form = forms[row];
    if (form & PLACES) counts[(isAmbiguous(form, data[row]) ? 0 : 2) + Number(markOf(form) === ",")]++;
  }
  ambiguousMarks["."] = counts[0];
  ambiguousMarks[","] = counts[1];
  votes["."] += counts[2];
  votes[","] += counts[3];
}

function survey({ column, formBits }: ColumnBuilder, decimal: DecimalMark | undefined): Survey {
  const votes = { ".": 0, ",": 0 };
  const counts = countListed(column);
  let numbers = column.forms.length;
  const readings = column.written.map((text, k) => {
    const reading = counts[k] > 0 ? readingOf(text as string) : undefined;
    if (!reading) numbers -= counts[k];
    if (reading === "." || reading === ",") votes[reading] += counts[k];
    return reading;
  });
  let texts = 0;
  for (let k = 0; k < readings.length && texts < numbers; k++) {
    if (counts[k] > 0 && !readings[k] && !isGap(column.written[k])) texts += counts[k];
  }
  const found = { votes, isNumeric: numbers > texts, ambiguousMarks: { ".": 0, ",": 0 }, readings };
  const isContested = decimal === "," || votes[","] > 0 || (formBits & Notation.Comma) !== 0;
  if (formBits & PLACES) countPacked(column, found, isContested);
  return found;
}

function firstAmbiguousRow({ forms, data }: Column, { readings, ambiguousMarks }: Survey): number {
  if (ambiguousMarks["."] + ambiguousMarks[","] === 0 && !readings.includes("ambiguous")) return -1;
  return forms.findIndex((form, row) =>
    form === Notation.Listed ? readings[data[row]] === "ambiguous" : isAmbiguous(form, data[row]),
  );
}

/** A cell that only the other mark can read is read that way. */
function convertText(text: string, mark: DecimalMark): unknown {
  if (PLAIN.test(text) || (mark === "." && THREE_PLACES.test(text))) return Number(text);
  const value = eitherNumber(text, mark);
  // Where the text already reads as that number it stays: "007" may be a class, 20 digits a code.
  return Number.isNaN(value) || value === cellNumber(text) ? text : value;
}

function convertColumn(
  builder: ColumnBuilder,
  { ambiguousMarks, readings }: Survey,
  mark: DecimalMark,
): Column {
  // The kernel took every mark for a decimal mark. Where it groups thousands, the cell goes back to text.
  if (ambiguousMarks[mark === "." ? "," : "."] > 0) {
    const packed = builder.column;
    packed.forms.forEach((form, row) => {
      if (markOf(form) !== mark && isAmbiguous(form, packed.data[row])) {
        builder.putText(row, writtenAt(packed, row) as string);
      }
    });
  }
  const { column } = builder;
  const mayBeNumber = (k: number) => readings[k] || ambiguousMarks[mark === "." ? "," : "."] > 0;
  return {
    ...column,
    values: column.written.map((text, k) => (mayBeNumber(k) ? convertText(text as string, mark) : text)),
  };
}

function majority(votes: Votes): DecimalMark | undefined {
  if (votes["."] === votes[","]) return undefined;
  return votes["."] > votes[","] ? "." : ",";
}

/** With no other evidence, the delimiter settles only what its users would never write otherwise. */
function markOfDelimiter(text: string, delimiter: string): DecimalMark | undefined {
  if (delimiter === ";") return text.includes(",") ? "," : undefined;
  return text.includes(".") ? "." : undefined;
}

/** Finishes the columns, and adds what it assumed to the table's notes. */
export function convertNumbers(
  { names, roles, lines = [], notes = [] }: TableFields,
  builders: ColumnBuilder[],
  delimiter: string,
  decimal: DecimalMark | undefined,
): Column[] {
  const surveys = builders.map((builder) => survey(builder, decimal));
  const fileVotes: Votes = { ".": 0, ",": 0 };
  for (const { votes, isNumeric } of surveys) {
    const mark = majority(votes);
    if (mark && isNumeric) fileVotes[mark]++;
  }
  const notNumbers = new Set([...(roles?.drop ?? []), ...(roles?.verbatim ?? [])]);
  return builders.map((builder, j) => {
    const { column } = builder;
    const { votes, isNumeric, readings } = surveys[j];
    const matters = isNumeric && !notNumbers.has(names[j]);
    let mark = decimal ?? majority(votes) ?? majority(fileVotes);
    const row = !mark && matters ? firstAmbiguousRow(column, surveys[j]) : -1;
    if (row >= 0) {
      const text = writtenAt(column, row) as string;
      const both = `${displayedNumber(text, ".")} or ${displayedNumber(text, ",")}`;
      const problem = `${show(text)} in column ${show(names[j])} could be ${both}`;
      mark = markOfDelimiter(text, delimiter);
      if (!mark) throw malformed(lines[row], `${problem}; set the option decimal to "." or ","`);
      if (mark === ",") notes.push(`${problem}; read it with a decimal comma (see the option decimal).`);
    }
    if (matters && votes["."] > 0 && votes[","] > 0) {
      notes.push(
        `Column ${show(names[j])} mixes decimal points and decimal commas; read both as decimal marks.`,
      );
    }
    if (matters)
      noteCurrencies(
        names[j],
        column.written.filter((_, k) => readings[k]),
        notes,
      );
    return { ...convertColumn(builder, surveys[j], mark ?? "."), decimal: mark };
  });
}
