// Tells the columns that only identify rows, from which a model would learn nothing that holds for new ones.
import type { Categories } from "./categories.ts";
import { fold } from "./cells.ts";
import { keyAt } from "./column.ts";
import type { PackedTable } from "./packed-table.ts";

/** Fewer distinct values than this are too few to tell an identifier from a feature. */
const MANY_VALUES = 20;
/** Text with fewer distinct values than this is kept even if none recurs, as in a small example. */
const FEWEST_TEXTS = 8;
/** An ascending run this long is taken for row numbers wherever it stands and starts: no age or year spans it. */
const LONG_RUN = 200;
/** Values that recur this often are no identifiers, even if their rows are all copies. */
const MOST_COPIES = 5;
/** Account and order numbers have six digits or more, and all the same number of them. */
const SMALLEST_CODE = 1e5;
const IDENTIFIER_NAME = /(^|[^a-z])id$|^(#|row|index|unnamed: 0)$/;
/** These endings also fit "amount paid" and "Mach number", so the values must look like codes as well. */
const CODE_NAME = /(id|key|code|num|number|no|nr)\.?$/;
const TIME_NAME =
  /(^|[^a-z])(t|time|date|(milli|micro|nano)?second|sec|minute|hour|day|week|month|quarter|year|yr|period|epoch)s?(num|number|no|nr|index|stamp|step|of[a-z]+)?([^a-z]|$)/;

export class Identifiers {
  /** Each row that has been compared, as a number that it shares with its copies. */
  private readonly contents = new Map<number, number>();
  private readonly numbering = new Map<string, number>();

  constructor(private readonly table: PackedTable) {}

  /** Whole numbers that never recur, under a name such as "id" or ascending with the rows. */
  isRowNumber(name: string, values: Float64Array, least: number, most: number): boolean {
    if (values.length > MOST_COPIES * (most - least + 1)) return false;
    const words = fold(name.replace(/([a-z])([A-Z])/g, "$1 $2"));
    const isId = IDENTIFIER_NAME.test(words);
    const isCode = CODE_NAME.test(words);
    // A count of days or years carries a trend.
    if (!isId && TIME_NAME.test(words)) return false;

    const distinct = new Set<number>();
    let last = -Infinity;
    for (const value of values) {
      if (!Number.isInteger(value)) return false;
      if (distinct.has(value)) continue;
      if (value < last && !isId && !isCode) return false;
      distinct.add(value);
      last = value;
    }
    const { size } = distinct;
    if (values.length > MOST_COPIES * size || (size < MANY_VALUES && !isId)) return false;
    const dense = least >= 0 && most - least < 2 * size;
    const opensTable = name === this.table.names[0] && least <= size / 4;
    const fits = isCode
      ? dense || (least >= SMALLEST_CODE && most < 10 * least)
      : dense && (size >= LONG_RUN || opensTable);
    return (isId || fits) && (size === values.length || !this.recurs(values, NaN, 1));
  }

  /** Text in which most values occur once: names, codes, remarks. `weight` is that of the filled rows. */
  isFreeText({ codes, keys }: Categories, weight: number): boolean {
    const missing = keys.indexOf("");
    const distinct = keys.length - Number(missing >= 0);
    if (weight > MOST_COPIES * distinct) return false;
    // Each row past the first of its value is at most one recurrence.
    if (distinct >= MANY_VALUES) return codes.length < 2 * distinct || !this.recurs(codes, missing, distinct);
    return distinct >= FEWEST_TEXTS && weight < 2 * distinct && !this.recurs(codes, missing, 1);
  }

  /** Remembered, so that the time stays linear in the number of columns. */
  private content(row: number): number {
    let number = this.contents.get(row);
    if (number === undefined) {
      const whole = this.table.columns.map((column) => keyAt(column, row)).join("\0");
      number = this.numbering.get(whole) ?? this.numbering.size;
      this.numbering.set(whole, number);
      this.contents.set(row, number);
    }
    return number;
  }

  /**
   * Whether at least `enough` rows share their value with an earlier row that they are no copy of. Copies do
   * not count, so that a repeated row and a weight of 2 lead to the same decision.
   */
  private recurs(values: ArrayLike<number>, missing: number, enough: number): boolean {
    const firstRows = new Map<number, number>();
    const recurring = new Set<number>();
    for (let row = 0; row < values.length && recurring.size < enough; row++) {
      if (values[row] === missing) continue;
      const first = firstRows.get(values[row]);
      if (first === undefined) firstRows.set(values[row], row);
      else if (this.content(row) !== this.content(first)) recurring.add(this.content(row));
    }
    return recurring.size >= enough;
  }
}
