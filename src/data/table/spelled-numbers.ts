// Numbers as people and programs write them: 1.234,5 and $1,234.50 and (12) and 7% and ="12" and 1:30:00.
import { cellNumber } from "./cells.ts";
import { type Column, numberReader } from "./column.ts";

export type DecimalMark = "." | ",";

const SPELLING = {
  ".": /^(\d*|[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ '\u2019]\d{3})+))(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ",": /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '\u2019]\d{3})+))(?:,(\d+))?(e[+-]?\d+)?$/i,
};
const LONGEST_NUMBER = 64;
/** $ € £ ¥ ₹ */
const SYMBOL = / ?[$\u20ac\u00a3\u00a5\u20b9] ?/;
/** Any three capitals would let in product codes and months, so these are the most traded. */
export const CURRENCY =
  /[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|HKD|SGD|TWD|DKK|NOK|SEK|INR|IDR|KRW|BRL|MXN|ZAR|PLN|CZK|HUF|RUB|TRY|AED|SAR|THB|kr\.?|z\u0142|K\u010d/u;
const CLOCK = /^(-?)(?:(\d+) days?,? )?(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)$/;

/** The number that a spreadsheet would display as `text` with this decimal mark, or else NaN. */
export function displayedNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER || /[a-df-z]/i.test(text) || !/[\d\uff10-\uff19]/.test(text)) return NaN;
  // Full-width forms become plain, and so do the minus sign and the en dash.
  const signed = text
    .replace(/[\uff01-\uff5e\s]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2212\u2013]/g, "-")
    .replace(SYMBOL, "")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  const parts = SPELLING[mark].exec(signed.replace(/^[+-]| ?%$/g, ""));
  if (!parts) return NaN;
  const [, whole, fraction = "", exponent = ""] = parts;
  const value = cellNumber(
    `${signed[0] === "-" ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}${exponent}`,
  );
  return signed.endsWith("%") ? value / 100 : value;
}

/** Takes off a spreadsheet's quoting, and writes any currency as $ and Fortran's exponent with an e. */
export function unwrap(text: string): string {
  if (text.length > LONGEST_NUMBER) return text;
  return text
    .trim()
    .replace(/^'|^="(.*)"$/, "$1")
    .replace(CURRENCY, "$")
    .replace(/(\.\d*)d|d(?=[+-])/i, "$1e");
}

/** Reads `text` with this mark, or else with the other. */
export function eitherNumber(text: string, mark: DecimalMark): number {
  const value = displayedNumber(text, mark);
  return Number.isNaN(value) ? displayedNumber(text, mark === "." ? "," : ".") : value;
}

/** The number in a cell however it is written, or NaN. A duration is in seconds. With no `mark`, 1,234 is NaN. */
export function spelledNumber(cell: unknown, mark?: DecimalMark): number {
  const plain = cellNumber(cell);
  if (typeof cell !== "string" || (mark !== "," && !Number.isNaN(plain))) return plain;
  const text = unwrap(cell);
  const [clock, sign, days = 0, hours = 0, minutes, seconds] = CLOCK.exec(text) ?? [];
  if (clock) return (sign ? -1 : 1) * (((24 * +days + +hours) * 60 + +minutes) * 60 + +seconds);
  const value = eitherNumber(text, mark ?? ".");
  if (Number.isNaN(value)) return plain;
  return mark || !text.includes(",") || value === eitherNumber(text, ",") ? value : NaN;
}

/** The mark that the column's file uses, or else the one that reads more of its texts. */
export function decimalMarkOf({ decimal, values }: Column): DecimalMark {
  if (decimal || !values.some((cell) => typeof cell === "string" && /,|\..*\./.test(cell)))
    return decimal ?? ".";
  const failures = (mark: DecimalMark) =>
    values.filter((cell) => typeof cell === "string" && Number.isNaN(displayedNumber(unwrap(cell), mark)))
      .length;
  return failures(",") < failures(".") ? "," : ".";
}

/** For a column that is known to hold numbers. */
export function spelledNumbersOf(column: Column): Float64Array {
  const { length } = column.forms;
  const mark = decimalMarkOf(column);
  return numberReader(column, (cell) => spelledNumber(cell, mark))(0, length, new Float64Array(length));
}

/** For telling a header from data. Times are left out, since they often name columns. */
export function isSpelledNumber(text: string): boolean {
  return /^-?\d{1,30}(\.\d{1,30})?$/.test(text) || !Number.isNaN(eitherNumber(unwrap(text), "."));
}
