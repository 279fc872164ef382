// Finds the numbers that a column still holds as text. Categories and classes keep that text, so this comes late.
import { show } from "../../errors.ts";
import { cellNumber } from "./cells.ts";
import { type Column, countListed } from "./column.ts";
import { CURRENCY, type DecimalMark, decimalMarkOf, spelledNumber } from "./spelled-numbers.ts";

export interface Undisguised {
  /** With numbers in place of the texts. */
  column: Column;
  /** The texts that were replaced. */
  texts: string[];
  /** What a model must remember, if the column shows how to read 1,234. */
  decimal?: DecimalMark;
}

export function undisguise(column: Column): Undisguised {
  const counts = countListed(column);
  const mark = decimalMarkOf({ ...column, values: column.values.filter((_, k) => counts[k] > 0) });
  const texts: string[] = [];
  const values = column.values.map((cell, k) => {
    const value = counts[k] > 0 ? spelledNumber(cell, mark) : NaN;
    if (Number.isNaN(value) || value === cellNumber(cell)) return cell;
    texts.push(cell as string);
    return value;
  });
  // A file's decimal comma is not kept: the "1.234" of a later record has a decimal point.
  const isShown =
    mark === "," ? texts.length > 0 : column.written.some((cell) => /\d,\d/.test(cellString(cell)));
  return { column: { ...column, values }, texts, decimal: isShown ? mark : undefined };
}

function cellString(cell: unknown): string {
  return typeof cell === "string" ? cell : "";
}

/** Says what was assumed in reading `texts`, the column's numbers in disguise. */
export function noteDisguises(name: string, column: Column, texts: string[], notes: string[]): void {
  noteCurrencies(
    name,
    column.written.filter((cell) => !Number.isNaN(spelledNumber(cell, "."))),
    notes,
  );
  const isAmbiguous = (text: string) => Number.isNaN(spelledNumber(text));
  const [text] = texts.filter((text) => text.includes(","));
  if (text && !column.decimal && !texts.some((text) => /[.,]/.test(text) && !isAmbiguous(text))) {
    notes.push(
      `In column ${show(name)}, read ${show(text)} as ${spelledNumber(text, decimalMarkOf(column))}.`,
    );
  }
}

/** `texts` are those of a column's numbers. */
export function noteCurrencies(name: string, texts: unknown[], notes: string[]): void {
  const currencies = new Set(texts.flatMap((text) => CURRENCY.exec(cellString(text)) ?? []));
  if (currencies.size < 2) return;
  const note = `Column ${show(name)} mixes ${[...currencies].join(" and ")}; read the amounts unconverted.`;
  if (!notes.includes(note)) notes.push(note);
}
