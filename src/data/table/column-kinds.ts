// Tells what a column holds: numbers, categories, or something that a model cannot learn from.
import { show } from "../../errors.ts";
import { invalidData } from "../dataset.ts";
import { cellKey, cellNumber, fold, isGapKey, keyReader } from "./cells.ts";
import { placeOf, type Table } from "./table.ts";

/** A column with at most this many distinct values can be a scale such as 1, 2, "3+". Twelve admits months and 0 to 10. */
const FEW_VALUES = 12;
/** Fewer distinct values than this are too few to tell an identifier from a feature. */
const MANY_VALUES = 20;
/** An ascending run this long is taken for row numbers wherever it stands and starts: no age or year spans it. */
const LONG_RUN = 200;
/** Values that recur this often are no identifiers, even if their rows are all copies. */
const MOST_COPIES = 5;
const IDENTIFIER_NAME = /(^|[^a-z])id$|^(#|row|index|unnamed: 0)$/;
/** These endings also fit "amount paid" and "Mach number", so the values must look like codes as well. */
const CODE_NAME = /(id|key|code|num|number|no|nr)\.?$/;
const DATE =
  /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/. ])(\d\d?|\p{L}{3,9})\3(19|20)\d\d|\d\d?\/\d\d?\/\d\d|\p{L}{3,9} \d\d?, \d{4})([t ]\d\d?:.*)?$/u;
const QUANTITY = /^[^\p{L}\d]{0,2}\d[\d.,' ]*\D{0,8}$/u;

/** Whether the cells are numbers. Throws where a little text among them may be a typing mistake. */
export function holdsNumbers(table: Table, name: string, cells: ArrayLike<unknown>): boolean {
  const keyOf = keyReader();
  const numbers = new Set<number>();
  const texts = new Map<string, { row: number; count: number }>();
  let numberCount = 0;
  let textCount = 0;
  for (let row = 0; row < cells.length; row++) {
    const value = cellNumber(cells[row]);
    if (!Number.isNaN(value)) {
      numberCount++;
      if (numbers.size <= FEW_VALUES) numbers.add(value);
      continue;
    }
    const key = keyOf(cells[row]);
    const text = texts.get(key);
    if (text) text.count++;
    else if (isGapKey(key)) continue;
    else texts.set(key, { row, count: 1 });
    textCount++;
    // Too much text, and too varied, for typing mistakes among numbers.
    if (texts.size > 3 && textCount > cells.length / 10) return false;
  }
  if (textCount === 0) return numberCount > 0;

  const few = numbers.size <= FEW_VALUES;
  const mostlyNumbers =
    textCount <= numberCount / 9 || (texts.size <= 3 && (!few || textCount < numberCount));
  // Among a few recurring numbers, text that also recurs is one more level of a scale.
  const stray = [...texts.values()].find(({ count }) => !few || count === 1);
  if (!mostlyNumbers || !stray) return false;
  const others = textCount > 1 ? ` (one of ${textCount} such cells)` : "";
  invalidData(
    `${placeOf(table, stray.row)}: ${show(cells[stray.row])} in column ${show(name)} is not a number${others}, ` +
      `but ${numberCount} other cells are. Correct it, or name the column in the option numeric (text counts ` +
      "as missing), categorical or drop",
  );
}

/**
 * Whether at least `enough` rows share their value with an earlier row that they are no copy of. Copies do
 * not count, so that a repeated row and a weight of 2 lead to the same decision.
 */
function recurs({ cells }: Table, values: ArrayLike<unknown>, enough: number): boolean {
  const whole = (row: number) => cells.map((column) => cellKey(column[row])).join("\0");
  const firstRows = new Map<unknown, number>();
  const recurring = new Set<string>();
  for (let row = 0; row < values.length && recurring.size < enough; row++) {
    if (values[row] === "") continue;
    const first = firstRows.get(values[row]);
    if (first === undefined) firstRows.set(values[row], row);
    else if (whole(row) !== whole(first)) recurring.add(whole(row));
  }
  return recurring.size >= enough;
}

/** Whole numbers that never recur, under a name such as "id" or ascending with the rows. */
export function isRowNumber(table: Table, name: string, values: Float64Array): boolean {
  if (!values.every(Number.isInteger) || recurs(table, values, 1)) return false;
  const distinct = [...new Set(values)];
  const { length } = distinct;
  if (values.length > MOST_COPIES * length) return false;
  if (IDENTIFIER_NAME.test(fold(name)) || /[a-z]I[dD]$/.test(name)) return true;
  if (length < MANY_VALUES) return false;
  const sorted = Float64Array.from(distinct).sort();
  const [least, most] = [sorted[0], sorted[length - 1]];
  const dense = least >= 0 && most - least < 2 * length;
  if (CODE_NAME.test(fold(name))) return dense || (least >= 1e5 && most < 10 * least);
  const counts = dense && distinct.every((value, i) => value === sorted[i]);
  return counts && (length >= LONG_RUN || (name === table.names[0] && least <= length / 4));
}

/** Text in which most values occur once: names, codes, remarks. `totalWeight` is the weight of the filled rows. */
export function isFreeText(table: Table, keys: string[], distinct: number, totalWeight: number): boolean {
  if (totalWeight > MOST_COPIES * distinct) return false;
  if (distinct >= MANY_VALUES) return !recurs(table, keys, distinct);
  return distinct >= 8 && totalWeight < 2 * distinct && !recurs(table, keys, 1);
}

/** A later file's dates are new, or written another way, so as categories they would never match. */
export function areDates(keys: string[]): boolean {
  return keys.every((key) => DATE.test(key));
}

/** Many values such as "39.3 mm": numbers to the user, but text to the reader. */
export function areQuantities(keys: string[]): boolean {
  const isText = (key: string) => Number.isNaN(cellNumber(key));
  return keys.length > FEW_VALUES && keys.every((key) => QUANTITY.test(key)) && keys.some(isText);
}
