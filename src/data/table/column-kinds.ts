// Tells what a column holds: numbers, categories, dates or quantities with units.
import { invalidData, show } from "../../errors.ts";
import { cellKey, cellNumber, isGapKey } from "./cells.ts";
import { type Column, cellAt, countListed, numbersOf } from "./column.ts";
import { cellTime, type DateOrder } from "./dates.ts";
import { type Undisguised, undisguise } from "./disguised-numbers.ts";
import { placeOf, type Table } from "./packed-table.ts";
import { spelledNumber } from "./spelled-numbers.ts";

/** A column with at most this many distinct values can be a scale such as 1, 2, "3+". Twelve admits months and 0 to 10. */
const FEW_VALUES = 12;
/** Up to this many distinct texts may be markers among numbers, such as "<0.1" and "refused". */
const FEW_TEXTS = 3;
/** Up to this share of the cells, any text among numbers is taken for mistakes. */
const STRAY_SHARE = 0.1;
/** Up to this many recurring values in disguise are categories. It admits the hours of a day. */
const MOST_LEVELS = 24;
/** Disguises that say nothing about the value: a spreadsheet's quoting, with no leading zero, and Fortran's exponent. */
const NUMBER_ALONE = /^('|=")(?!0\d)|\dd[+-]/i;
const DATE =
  /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/. ])(\d\d?|\p{L}{3,9})\3(19|20)\d\d|\d\d?\/\d\d?\/\d\d|\p{L}{3,9} \d\d?, \d{4})([t ]\d\d?:.*)?$/u;
const QUANTITY = /^[^\p{L}\d]{0,2}\d[\d.,' ]*\D{0,8}$/u;

export function hasFewValues(values: Float64Array, limit = FEW_VALUES): boolean {
  const distinct = new Set<number>();
  for (let row = 0; row < values.length && distinct.size <= limit; row++) {
    if (!Number.isNaN(values[row])) distinct.add(values[row]);
  }
  return distinct.size <= limit;
}

/** A little text among numbers, which may be a typing mistake. */
interface Stray {
  row: number;
  textCount: number;
  numberCount: number;
}

function holdsPlainNumbers(column: Column): boolean | Stray {
  const rows = column.forms.length;
  if (column.values.length === 0) return true;
  const counts = countListed(column);
  const texts = new Map<string, number>();
  const keys = new Map<unknown, string>();
  let numberCount = rows;
  let textCount = 0;
  for (const [k, cell] of column.values.entries()) {
    if (counts[k] === 0 || !Number.isNaN(cellNumber(cell))) continue;
    numberCount -= counts[k];
    const key = cellKey(cell);
    if (isGapKey(key)) continue;
    keys.set(cell, key);
    texts.set(key, (texts.get(key) ?? 0) + counts[k]);
    textCount += counts[k];
    // Too much text, and too varied, for typing mistakes among numbers.
    if (texts.size > FEW_TEXTS && textCount > STRAY_SHARE * rows) return false;
  }
  if (textCount === 0 || numberCount === 0) return numberCount > 0;

  const few = hasFewValues(numbersOf(column));
  const mostlyNumbers =
    textCount <= STRAY_SHARE * (textCount + numberCount) ||
    (texts.size <= FEW_TEXTS && (!few || textCount < numberCount));
  // Among a few recurring numbers, text that also recurs is one more level of a scale.
  const strays = new Set([...keys].filter(([, key]) => !few || texts.get(key) === 1).map(([cell]) => cell));
  if (!mostlyNumbers || strays.size === 0) return false;
  return { row: column.forms.findIndex((_, i) => strays.has(cellAt(column, i))), textCount, numberCount };
}

/** Whether texts that spell numbers name categories, as price bands, hours of the day and quoted postcodes do. */
function areLevels({ column, texts }: Undisguised): boolean {
  if (texts.every((text) => NUMBER_ALONE.test(text))) return false;
  return hasFewValues(numbersOf(column), Math.min(MOST_LEVELS, column.forms.length / 2));
}

/** Whether the cells are numbers, plain or in disguise. Throws for a stray text among plain ones. */
export function holdsNumbers(table: Table, name: string, column: Column): boolean {
  const plain = holdsPlainNumbers(column);
  if (plain === true) return true;
  const undisguised = undisguise(column);
  const found = undisguised.texts.length > 0 ? holdsPlainNumbers(undisguised.column) : plain;
  if (!plain) return found === true && !areLevels(undisguised);
  if (typeof found === "boolean") return found;
  const { row, textCount, numberCount } = found;
  const others = textCount > 1 ? ` (one of ${textCount} such cells)` : "";
  invalidData(
    `${placeOf(table, row)}: ${show(cellAt(column, row))} in column ${show(name)} is not a number${others}, ` +
      `but ${numberCount} other cells are. Correct it, or name the column in the option numeric (text counts ` +
      "as missing), categorical or drop",
  );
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

/** Where categories look meant as numbers, the first that is none. `texts` are the keys as written. */
export function nonNumberAmong(keys: string[], texts: string[]): string | undefined {
  const faulty = texts.filter((text, k) => Number.isNaN(spelledNumber(text, ".")) && !isGapKey(keys[k]));
  const areMostNumbers = keys.length > FEW_VALUES && 2 * faulty.length < keys.length;
  return areMostNumbers || areQuantities(keys) ? faulty[0] : undefined;
}

/** The order of day and month in a column that holds more dates than numbers, else undefined. */
export function dateOrderOf(name: string, column: Column): DateOrder | undefined {
  const counts = countListed(column);
  const orders = new Set<DateOrder>();
  let dates = 0;
  let numbers = column.forms.length;
  let ambiguous: unknown;
  for (const [k, cell] of column.values.entries()) {
    if (counts[k] === 0 || !Number.isNaN(spelledNumber(cell, "."))) continue;
    numbers -= counts[k];
    if (Number.isNaN(cellTime(cell, "day-first"))) continue;
    dates += counts[k];
    if (Number.isNaN(cellTime(cell, "unknown"))) ambiguous ??= cell;
    const [, first, mark, second] = /^\s*(\d\d?)([-/. ])(\d\d?)\2/.exec(String(cell)) ?? [];
    if (Number(second) > 12) orders.add("month-first");
    // No country writes the month first with points.
    else if (Number(first) > 12 || mark === ".") orders.add("day-first");
  }
  if (dates <= numbers) return undefined;
  if (orders.size === 1) return [...orders][0];
  if (ambiguous === undefined) return "unknown";
  return invalidData(
    `${show(ambiguous)} in column ${show(name)} could have the day or the month first; write dates as 2024-05-31`,
  );
}
