// A column as categories: which cells count as the same value.
import { cellText, isDate } from "./cells.ts";
import { type Column, codesOf, keyAt, writtenAt } from "./column.ts";

/** The categories that occur, in order of appearance. */
export interface Categories {
  /** Each row's index in `keys`. */
  codes: Int32Array;
  /** Equal for values that mean the same, in this table or another. "" stands for missing. */
  keys: string[];
  /** Each category's first spelling, and "(missing)". */
  texts: string[];
  /** Whether a category may have been spelt in several ways. */
  hasMerged: boolean;
}

export function isNested(cell: unknown): boolean {
  return typeof cell === "object" && cell !== null && !isDate(cell);
}

export function categorise(column: Column, verbatim?: boolean, typographic?: boolean): Categories {
  const found = new Map<string, number>();
  const texts: string[] = [];
  let hasMerged = false;
  const codes = codesOf(column, (row) => {
    const key = keyAt(column, row, verbatim, typographic);
    if (found.has(key)) hasMerged = true;
    else found.set(key, texts.push(key ? cellText(writtenAt(column, row)) : "(missing)") - 1);
    return found.get(key) as number;
  });
  return { codes, keys: [...found.keys()], texts, hasMerged };
}
