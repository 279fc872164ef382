import { show } from "../errors.ts";
import { cellKey, cellNumber, isGap } from "./cells.ts";
import { invalidData } from "./dataset.ts";
import { placeOf, type Table } from "./table.ts";

export const MAX_CATEGORIES = 1000;
/** A column with at most this many distinct values can be a scale such as 1, 2, "3+". */
const FEW_VALUES = 12;
/** Fewer distinct values than this are too few to tell an identifier from a feature. */
const MANY_VALUES = 20;
const IDENTIFIER_NAME = /(^|[^a-z])(id|ID|Id|key|index)$|[a-z](Id|ID)$|^(#|row|Unnamed: 0)$/;

/** Whether the cells are numbers. Throws where a little text among them may be a slip of the hand. */
export function holdsNumbers(table: Table, name: string, cells: ArrayLike<unknown>): boolean {
  const numbers = new Set<number>();
  const texts = new Map<string, number[]>();
  let numberCount = 0;
  let textCount = 0;
  for (let i = 0; i < cells.length; i++) {
    const value = cellNumber(cells[i]);
    if (!Number.isNaN(value)) {
      numberCount++;
      if (numbers.size <= FEW_VALUES) numbers.add(value);
    } else if (!isGap(cells[i])) {
      textCount++;
      const key = cellKey(cells[i]);
      if (!texts.get(key)?.push(i)) texts.set(key, [i]);
    }
  }
  if (textCount === 0) return numberCount > 0;

  const few = numbers.size <= FEW_VALUES;
  const mostlyNumbers =
    textCount <= numberCount / 9 || (texts.size <= 3 && (!few || textCount < numberCount));
  // Among a few recurring numbers, text that also recurs is one more level of a scale.
  const stray = [...texts.values()].find((rows) => !few || rows.length === 1);
  if (!mostlyNumbers || !stray) return false;
  const others = textCount > 1 ? ` (one of ${textCount} such cells)` : "";
  invalidData(
    `${placeOf(table, stray[0])}: ${show(cells[stray[0]])} in column ${show(name)} is not a number${others}, ` +
      `but ${numberCount} other cells are. Correct it, or name the column in the option numeric (text counts ` +
      "as missing), categorical or drop",
  );
}

/**
 * Counts the rows that differ in some cell, among those where `filled` holds. Judging by these, a repeated
 * row and a weight of 2 lead to the same decision.
 */
function distinctRows({ cells, rows }: Table, filled: (row: number) => boolean): number {
  const seen = new Set<string>();
  for (let i = 0; i < rows; i++)
    if (filled(i)) seen.add(cells.map((column) => cellKey(column[i])).join("\0"));
  return seen.size;
}

/** Whole numbers that never recur, under a name such as "id" or counting the rows off. */
export function isRowNumber(table: Table, name: string, values: Float64Array): boolean {
  if (!values.every(Number.isInteger)) return false;
  const distinct = [...new Set(values)];
  const counts =
    distinct.length >= MANY_VALUES &&
    distinct[0] >= 0 &&
    distinct[distinct.length - 1] <= 2 * distinct.length &&
    distinct.every((value, i) => i === 0 || value > distinct[i - 1]);
  if (!counts && !IDENTIFIER_NAME.test(name)) return false;
  return distinct.length === values.length || distinct.length === distinctRows(table, () => true);
}

/** Text in which most values occur once: names, codes, remarks. A model can learn nothing from it. */
export function isFreeText(table: Table, keys: string[], distinct: number, weights?: Float64Array): boolean {
  if (distinct > MAX_CATEGORIES) return true;
  const filled = (row: number) => keys[row] !== "";
  const count = keys.reduce((total, key, i) => total + (key ? Math.max(1, weights?.[i] ?? 1) : 0), 0);
  if (distinct < 8 || count > 5 * distinct) return false;
  const rows = distinctRows(table, filled);
  return distinct >= MANY_VALUES ? distinct > rows / 2 : distinct === rows && count < 2 * distinct;
}
