// A column of numbers, standardised.
import { type Check, flag, oneOf, positive } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { categorise, isNested } from "../table/categories.ts";
import { isDate, isGap } from "../table/cells.ts";
import {
  type Column,
  cellAt,
  countListed,
  listedCells,
  numberReader,
  PLACES,
  writtenAt,
} from "../table/column.ts";
import { dateOrderOf, hasFewValues, holdsNumbers } from "../table/column-kinds.ts";
import { cellTime, type DateOrder } from "../table/dates.ts";
import { noteDisguises, undisguise } from "../table/disguised-numbers.ts";
import { counted, placeOf } from "../table/packed-table.ts";
import { type DecimalMark, spelledNumber } from "../table/spelled-numbers.ts";
import { describeMerges } from "../table/spellings.ts";
import { type CategoryInput, categoryLearner } from "./category.ts";
import {
  type BaseInput,
  CONSTANT,
  type ColumnKind,
  type ColumnLearner,
  type Context,
  type Field,
  isFiniteNumber,
  type Learnt,
  type LeftOut,
  refuseCell,
  savedInput,
} from "./kind.ts";

/** How a column's cells become numbers, for a line or a curve. */
export interface Spelling {
  /** Text counts as missing instead of being an error. */
  lenient?: boolean;
  /** Dates are read as milliseconds since 1970, with their day and month in this order. */
  dates?: DateOrder;
  /** How to read a text such as "1,234". */
  decimal?: DecimalMark;
}

/** Encoded as (value − mean) / scale, and as 0 where missing. */
export interface NumberInput extends BaseInput, Spelling {
  kind: "number";
  mean: number;
  scale: number;
}

function converter({ lenient, dates, decimal }: Spelling, column: Column): (cell: unknown) => number {
  if (dates) return (cell) => cellTime(cell, dates);
  return (cell) =>
    lenient && typeof cell === "boolean" ? +cell : spelledNumber(cell, column.decimal ?? decimal);
}

export function savedNumeric(required: Record<string, Check>): Check {
  const dates = oneOf(["day-first", "month-first", "unknown"]);
  return savedInput(required, { lenient: flag, dates, decimal: oneOf([".", ","]) });
}

/** Gives `missing` for a gap, and NaN for a cell that must be refused. */
export function numericReader(spelling: Spelling, { column, role }: Field, missing: number) {
  const lenient = spelling.lenient || (!spelling.dates && role === "numeric");
  const convert = converter(spelling, column);
  return numberReader(column, (cell) => {
    const value = convert(cell);
    return Number.isNaN(value) && (lenient ? !isNested(cell) : isGap(cell)) ? missing : value;
  });
}

/** `value` is what came of the cell: NaN, or infinite. */
export function refuseNumber({ dates }: Spelling, field: Field, row: number, value: number): never {
  const number = spelledNumber(cellAt(field.column, row), ".") ? "a number with one reading" : "a number";
  const expected = dates ? "a date with one reading, such as 2024-05-31" : number;
  refuseCell(field, row, value ? "is too large" : `is not ${expected}`);
}

export const numberKind: ColumnKind<NumberInput> = {
  check: (input, name) => savedNumeric({ mean: isFiniteNumber, scale: positive })(input, name),
  width: () => 1,
  featureNames: ({ name }) => [name],
  encoder: (input) => (field) => {
    const read = numericReader(input, field, input.mean);
    return {
      perRow: 1,
      write(start, end, { values, indices, stride, first, offset }) {
        const { mean, scale } = input;
        const numbers = read(start, end);
        for (let i = 0, at = first; i < end - start; i++, at += stride) {
          const value = (numbers[i] - mean) / scale;
          if (!Number.isFinite(value)) refuseNumber(input, field, start + i, value);
          values[at] = value;
          indices[at] = offset;
        }
      },
    };
  },
};

/** Spreadsheets write 15 digits, so values this close, relative to their size, may differ by rounding alone. */
const ROUNDING = 2 ** -46;
/** With more distinct values a column is a measurement, and not a set of versions such as 3.1 and 3.10. */
const MOST_VERSIONS = 30;

/** Of the numbers that are present. */
export type Summary = Record<"least" | "most" | "total" | "gaps", number>;

function summarise(values: Float64Array): Summary {
  let least = Infinity;
  let most = -Infinity;
  let total = 0;
  let gaps = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value > most) most = value;
    if (Number.isNaN(value)) gaps++;
    else total += value;
  }
  return { least, most, total, gaps };
}

/** The weighted mean of the values that are present, and their weight. */
function weigh(values: Float64Array, weights: Float64Array): [mean: number, weight: number] {
  let total = 0;
  let totalWeight = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    total += weights[i] * values[i];
    totalWeight += weights[i];
  }
  return [total / totalWeight, totalWeight];
}

/** In units of `unit`, so that the squares neither overflow nor vanish. */
function squaredDeviations(values: Float64Array, weights: Context["weights"], mean: number, unit: number) {
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = (values[i] - mean) / unit;
    if (!Number.isNaN(deviation)) total += (weights ? weights[i] : 1) * (deviation * deviation);
  }
  return total;
}

/** As 0.3 does from 0.1 + 0.2, and from its copy in 32 bits. Standardising would blow that up into a feature. */
function differsByRounding(values: Float64Array, least: number, most: number): boolean {
  if (Number.isSafeInteger(least) && Number.isSafeInteger(most)) return false;
  if (most - least <= ROUNDING * Math.abs(most)) return true;
  return (Math.fround(least) === most || Math.fround(most) === least) && hasFewValues(values, 2);
}

/** Whether two fractions that differ only in their last zeros may both occur. */
function variesInPlaces({ forms }: Column): boolean {
  let seen = 0;
  for (let row = 0; row < forms.length; row++) {
    const places = forms[row] & PLACES;
    if (places > 0 && seen > 0 && places !== seen) return true;
    seen ||= places;
  }
  return false;
}

function noteSpellings(name: string, column: Column, { values, notes }: Context): void {
  const hasCodes = column.written.some((text) => typeof text === "string" && /^0\d|\d[.,]\d/.test(text));
  const mayMerge = () => hasCodes || variesInPlaces(column);
  // The first rows rule most columns out.
  const isFew = (rows: number) => hasFewValues(values.subarray(0, rows), MOST_VERSIONS);
  if (!isFew(4 * MOST_VERSIONS) || !mayMerge() || !isFew(values.length)) return;
  const merges = describeMerges(column, categorise(column));
  if (merges) notes.push(`In the numeric column ${show(name)}, read ${merges}.`);
}

/** Notes the cells that hold no number, and marks the input if there are any. */
export function withGaps<Input extends BaseInput & Spelling>(
  input: Input,
  column: Column,
  { notes }: Context,
): Input {
  const counts = countListed(column);
  const convert = converter(input, column);
  let gaps = 0;
  let texts = 0;
  let example: unknown;
  column.values.forEach((cell, k) => {
    if (counts[k] === 0 || !Number.isNaN(convert(cell))) return;
    gaps += counts[k];
    if (isGap(cell)) return;
    texts += counts[k];
    example ??= cell;
  });
  if (gaps === 0) return input;
  const unread = texts > 0 ? ` Of these, ${texts} held text such as ${show(example)}.` : "";
  const missing = `${counted(gaps, "missing value")} of column ${show(input.name)}`;
  notes.push(
    ("mean" in input ? `Filled ${missing} with its mean.` : `Gave ${missing} a separate term.`) + unread,
  );
  const forced = texts > 0 && input.dates;
  return forced ? { ...input, optional: true, lenient: true } : { ...input, optional: true };
}

/** A column that an option asks for is never left out. If it does not vary it is all zeros, until a warm start. */
function learnConstant(
  { name, column }: Field,
  spelling: Spelling,
  value: number | undefined,
  context: Context,
) {
  const why = value === undefined ? "is empty" : "has only one value";
  context.notes.push(`Column ${show(name)} ${why}, so it adds nothing.`);
  const input: NumberInput = {
    kind: "number",
    name,
    mean: value || 0,
    scale: 1,
    ...spelling,
    optional: true,
  };
  return {
    input: value === undefined ? input : withGaps(input, column, context),
    largest: 1,
    isConstant: true,
  };
}

/** Reads the column into `context.values`. If it varies and is worth keeping, `describe` gives its kind's own fields. */
export function learnNumeric<Own extends { kind: string }>(
  field: Field,
  context: Context,
  describe: (field: Field, context: Context, summary: Summary) => [Own, largest: number],
): Learnt<(Own & BaseInput) | NumberInput | CategoryInput> | LeftOut {
  const { name, column } = field;
  const { values } = context;
  const refuseFirst = (isFaulty: (cell: unknown) => boolean, problem: string) => {
    if (!listedCells(column).some(isFaulty)) return;
    refuseCell(
      field,
      column.forms.findIndex((_, row) => isFaulty(cellAt(column, row))),
      problem,
    );
  };
  refuseFirst(isNested, "is not a number");
  const forced = field.role !== undefined;
  const dates = column.isTime ? "unknown" : forced ? dateOrderOf(name, column) : undefined;
  const { texts, decimal } = undisguise(column);
  const spelling: Spelling = dates
    ? { dates }
    : { ...(forced && { lenient: true }), ...(decimal && { decimal }) };
  numberReader(column, converter(spelling, column))(0, values.length, values);
  const summary = summarise(values);
  const { least, most, gaps } = summary;
  if (gaps === values.length)
    refuseFirst((cell) => !isGap(cell), "is not a number, nor is any other cell there");
  if (!(least < most) || differsByRounding(values, least, most)) {
    if (forced) return learnConstant(field, spelling, least <= most ? least : undefined, context);
    if (least < most) return { reason: "it has only one value, but for rounding", isConstant: true };
    // A tick box, 1 or empty, would lose its meaning if it were filled in.
    return gaps === 0 ? CONSTANT : categoryLearner.learn(field, context);
  }
  if (!forced && !context.alone && context.identifiers.isRowNumber(name, values, least, most)) {
    return { reason: "it looks like an identifier (the option numeric keeps it)" };
  }

  const [own, largest] = describe(field, context, summary);
  const input = { name, ...own, ...spelling };
  if (!forced) noteSpellings(name, column, context);
  if (texts.length > 0) noteDisguises(name, column, texts, context.notes);
  return { input: gaps > 0 ? withGaps(input, column, context) : input, largest };
}

/** So many pairs of rows show how far apart a column's values usually are. */
const PAIRS = 256;
/** A deviation this many times the usual distance leaves most rows all but equal. Clean tables reached 8. */
const SWAMPED = 15;

/** Whether most pairs of unequal values are very close, beside the deviation. */
function isSwamped(values: Float64Array, scale: number): boolean {
  const { length } = values;
  let lead = 0;
  for (let k = 0; k < PAIRS; k++) {
    // Large primes scatter the pairs, so that the order of the rows does not matter.
    const distance = Math.abs(
      values[(k * 15_485_863) % length] - values[(k * k * 32_452_843 + k + 1) % length],
    );
    if (distance > 0) lead += SWAMPED * distance < scale ? 1 : -1;
  }
  return lead > Math.sqrt(PAIRS) / 2;
}

function standardise(
  { name, column, table }: Field,
  { values, weights, notes }: Context,
  { least, most, total, gaps }: Summary,
): [Omit<NumberInput, "name">, number] {
  const present = values.length - gaps;
  const [mean, totalWeight] = weights ? weigh(values, weights) : [total / present, present];
  const largestDeviation = Math.max(most - mean, mean - least);
  const scale =
    largestDeviation * Math.sqrt(squaredDeviations(values, weights, mean, largestDeviation) / totalWeight);
  if (!(scale > 0 && scale < Infinity)) {
    throw new SredaError("TOO_LARGE", `the numbers of column ${show(name)} are too extreme to standardise`);
  }
  if (isSwamped(values, scale)) {
    const row = values.indexOf(most - mean > mean - least ? most : least);
    notes.unshift(
      `Column ${show(name)} is swamped by extreme values such as ${show(writtenAt(column, row))} (${placeOf(table, row)}), ` +
        "so the model can learn little from its other rows. Correct them, or name it in the option splines.",
    );
  }
  return [{ kind: "number", mean: mean + 0, scale }, largestDeviation / scale];
}

export const numberLearner: ColumnLearner<NumberInput, CategoryInput> = {
  roles: ["numeric"],
  recognises: ({ name, column, table }) =>
    !listedCells(column).some((cell) => isNested(cell) || isDate(cell)) && holdsNumbers(table, name, column),
  learn: (field, context) => learnNumeric(field, context, standardise),
  // The earlier weights mean nothing under another mean or scale, so those stay.
  grow(input, field, context) {
    const { mean, scale } = input;
    const { least, most } = summarise(numericReader(input, field, mean)(0, field.table.rows, context.values));
    return {
      input: withGaps(input, field.column, context),
      largest: Math.max(0, most - mean, mean - least) / scale,
    };
  },
};
