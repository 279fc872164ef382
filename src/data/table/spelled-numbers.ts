// Numbers as spreadsheets display them: 1.234,5 and $1,234.50 and (12) and 7%.
import { cellNumber } from "./cells.ts";

export type DecimalMark = "." | ",";

const SPELLING = {
  ".": /^(\d*|[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ '’]\d{3})+))(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ",": /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’]\d{3})+))(?:,(\d+))?(e[+-]?\d+)?$/i,
};
const CURRENCY = / ?[$€£¥₹] ?/;

/** The number that `text` spells with this decimal mark, or else NaN. */
export function spelledNumber(text: string, mark: DecimalMark): number {
  if (text.length > 64 || /[a-df-z]/i.test(text) || !/[\d０-９]/.test(text)) return NaN;
  const signed = text
    .replace(/[！-～\s]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–]/g, "-")
    .replace(CURRENCY, "")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
  const parts = SPELLING[mark].exec(signed.replace(/^[+-]| ?%$/g, ""));
  if (!parts) return NaN;
  const [, whole, fraction = "", exponent = ""] = parts;
  const value = cellNumber(
    `${signed[0] === "-" ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}${exponent}`,
  );
  return signed.endsWith("%") ? value / 100 : value;
}

export function isSpelledNumber(text: string): boolean {
  if (/^-?\d{1,30}(\.\d{1,30})?$/.test(text)) return true;
  return !Number.isNaN(spelledNumber(text, ".")) || !Number.isNaN(spelledNumber(text, ","));
}

export function currencyOf(text: string): string | undefined {
  return CURRENCY.exec(text)?.[0].trim();
}
