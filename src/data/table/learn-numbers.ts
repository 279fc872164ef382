// Learns how to standardise a numeric column.
import { SredaError, show } from "../../errors.ts";
import { categorise } from "./categories.ts";
import { cellNumber, isGap } from "./cells.ts";
import { type Column, countListed, numberReader, PLACES } from "./column.ts";
import { dateOrderOf, hasFewValues } from "./column-kinds.ts";
import { cellTime } from "./dates.ts";
import { learnCategories } from "./learn-categories.ts";
import { CONSTANT, type Context, NEARLY_CONSTANT, NO_NUMBERS, type Reason } from "./learning.ts";
import { counted } from "./packed-table.ts";
import { describeMerges } from "./spellings.ts";
import type { Input, NumberInput } from "./table-encoding.ts";

/** Spreadsheets write 15 digits, so values this close, relative to their size, may differ by rounding alone. */
const ROUNDING = 2 ** -46;
/** With more distinct values a column is a measurement, and not a set of versions such as 3.1 and 3.10. */
const MOST_VERSIONS = 30;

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
  const hasCodes = column.written.some((text) => /^0\d/.test(String(text)));
  const mayMerge = () => hasCodes || variesInPlaces(column);
  // The first rows rule most columns out.
  const isFew = (rows: number) => hasFewValues(values.subarray(0, rows), MOST_VERSIONS);
  if (!isFew(4 * MOST_VERSIONS) || !mayMerge() || !isFew(values.length)) return;
  const merges = describeMerges(column, categorise(column));
  if (merges) notes.push(`In the numeric column ${show(name)}, read ${merges}.`);
}

function converter({ dates }: Pick<NumberInput, "dates">): (cell: unknown) => number {
  return dates ? (cell) => cellTime(cell, dates) : cellNumber;
}

/** Notes the cells that will be filled in, and marks the input if there are any. */
export function withGaps(input: NumberInput, column: Column, { notes }: Context): NumberInput {
  const counts = countListed(column);
  const convert = converter(input);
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
  notes.push(
    `Filled ${counted(gaps, "missing value")} of column ${show(input.name)} with its mean.${unread}`,
  );
  const forced = texts > 0 && input.dates;
  return forced ? { ...input, optional: true, lenient: true } : { ...input, optional: true };
}

export function learnNumbers(name: string, column: Column, context: Context): Input | Reason {
  const { weights, values } = context;
  const forced = context.kinds.has(name);
  const dates = forced ? dateOrderOf(name, column) : undefined;
  const { least, most, total, gaps } = numberReader(column, converter({ dates }))(
    0,
    values.length,
    values,
    0,
    1,
  );
  if (gaps === values.length) return NO_NUMBERS;
  // A tick box, 1 or empty, would lose its meaning if it were filled in.
  if (least === most) return forced || gaps === 0 ? CONSTANT : learnCategories(name, column, context);
  if (differsByRounding(values, least, most)) return NEARLY_CONSTANT;
  if (!forced && !context.alone && context.identifiers.isRowNumber(name, values, least, most)) {
    return "it looks like an identifier (the option numeric keeps it)";
  }

  const present = values.length - gaps;
  const [mean, totalWeight] = weights ? weigh(values, weights) : [total / present, present];
  const largestDeviation = Math.max(most - mean, mean - least);
  const scale =
    largestDeviation * Math.sqrt(squaredDeviations(values, weights, mean, largestDeviation) / totalWeight);
  if (!(scale > 0 && scale < Infinity)) {
    throw new SredaError("TOO_LARGE", `the numbers of column ${show(name)} are too extreme to standardise`);
  }
  const input: NumberInput = { name, mean: mean + 0, scale };
  if (dates) input.dates = dates;
  else if (forced) input.lenient = true;
  else noteSpellings(name, column, context);
  return gaps > 0 ? withGaps(input, column, context) : input;
}
