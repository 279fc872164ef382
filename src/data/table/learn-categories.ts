// Learns the categories of a column, or adds to those of an earlier fit.
import { show } from "../../errors.ts";
import { type Categories, categorise } from "./categories.ts";
import { cellNumber } from "./cells.ts";
import type { Column } from "./column.ts";
import { areDates, areQuantities } from "./column-kinds.ts";
import { CONSTANT, type Context, EMPTY, type Reason } from "./learning.ts";
import { counted, listOf } from "./packed-table.ts";
import { describeMerges, describeMissingWord } from "./spellings.ts";
import type { CategoryInput } from "./table-encoding.ts";

/** Bounds the encoded width. It is the limit of classes too. */
const MAX_CATEGORIES = 1000;

interface Tally extends Categories {
  column: Column;
  /** Each category's weight. */
  totals: ArrayLike<number>;
  /** The weight of the rows that have a value, each counting at least once. */
  filledWeight: number;
  gaps: number;
}

function tally(column: Column, verbatim: boolean | undefined, weights: Context["weights"]): Tally {
  const categories = categorise(column, verbatim);
  const { codes, keys } = categories;
  const missing = keys.indexOf("");
  const counts = new Int32Array(keys.length);
  for (let i = 0; i < codes.length; i++) counts[codes[i]]++;
  const gaps = counts[missing] ?? 0;
  if (!weights) return { ...categories, column, totals: counts, filledWeight: codes.length - gaps, gaps };
  const totals = new Float64Array(keys.length);
  let filledWeight = 0;
  for (let i = 0; i < codes.length; i++) {
    totals[codes[i]] += weights[i];
    if (codes[i] !== missing) filledWeight += Math.max(1, weights[i]);
  }
  return { ...categories, column, totals, filledWeight, gaps };
}

/** The input with the column's categories added, as far as the limit allows. */
function withCategories(input: CategoryInput, found: Tally, { kinds, notes }: Context): CategoryInput {
  const { name, verbatim } = input;
  const { keys, totals, gaps } = found;
  const known = new Set(input.categories);
  let added = [...keys.keys()].filter((code) => !known.has(keys[code]));
  const unlimited = verbatim || kinds.has(name) || known.size > MAX_CATEGORIES;
  if (!unlimited && known.size + added.length > MAX_CATEGORIES) {
    notes.push(
      `Kept the ${MAX_CATEGORIES} most frequent of the ${known.size + added.length} categories of column ` +
        `${show(name)} (the option categorical keeps all).`,
    );
    added.sort((a, b) => totals[b] - totals[a] || (keys[a] < keys[b] ? -1 : 1));
    added = added.slice(0, MAX_CATEGORIES - known.size);
  }
  const categories = [...known, ...added.map((code) => keys[code])].sort();
  if (known.size > 0 && added.length > 0) {
    notes.push(
      `Added the new categories ${listOf(added.map((code) => found.texts[code]))} of column ${show(name)}.`,
    );
  }
  const merges = describeMerges(found.column, found);
  if (merges) notes.push(`In column ${show(name)}, read ${merges}.`);
  if (gaps > 0 && categories[0] === "") {
    const given = `Gave ${counted(gaps, "missing value")} of column ${show(name)} a separate category.`;
    notes.push(given + describeMissingWord(found.column, found));
  }
  return gaps > 0 ? { ...input, categories, optional: true } : { ...input, categories };
}

export function growCategories(input: CategoryInput, column: Column, context: Context): CategoryInput {
  return withCategories(input, tally(column, input.verbatim, context.weights), context);
}

export function learnCategories(name: string, column: Column, context: Context): CategoryInput | Reason {
  const kind = context.kinds.get(name);
  const found = tally(column, kind === "verbatim", context.weights);
  const { keys, texts } = found;
  if (keys.length === 1) {
    const merges = describeMerges(found.column, found);
    if (merges) context.notes.push(`In column ${show(name)}, read ${merges}.`);
    return keys[0] === "" ? EMPTY : CONSTANT;
  }
  if (!kind) {
    const filled = keys.filter(Boolean);
    const quantities =
      areQuantities(filled) && `values such as ${show(texts[keys.indexOf(filled[0])])} are not plain numbers`;
    if (areDates(filled))
      return "it holds dates (the option numeric reads them as time, and categorical as categories)";
    if (context.identifiers.isFreeText(found, found.filledWeight)) {
      return quantities || "it looks like free text or an identifier (the option categorical keeps it)";
    }
    const mixed = filled.length > 1 && filled.some((key) => !Number.isNaN(cellNumber(key)));
    if (quantities || mixed) {
      context.notes.push(
        `Read column ${show(name)} as categories: ${quantities || "it mixes numbers and text"}.`,
      );
    }
  }
  const input = kind === "verbatim" ? { name, categories: [], verbatim: true } : { name, categories: [] };
  return withCategories(input, found, context);
}
