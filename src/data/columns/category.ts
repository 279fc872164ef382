// A column of categories, one-hot.
import { arrayOf, flag } from "../../checks.ts";
import { show } from "../../errors.ts";
import { type Categories, categorise, isNested } from "../table/categories.ts";
import { cellNumber } from "../table/cells.ts";
import { type Column, codeReader, keyAt, listedCells } from "../table/column.ts";
import { areDates, nonNumberAmong } from "../table/column-kinds.ts";
import { counted, listOf } from "../table/packed-table.ts";
import { describeMerges, describeMissingWord } from "../table/spellings.ts";
import {
  type BaseInput,
  CONSTANT,
  type ColumnKind,
  type ColumnLearner,
  type Context,
  EMPTY,
  type Field,
  isString,
  type Learnt,
  type LeftOut,
  savedInput,
} from "./kind.ts";

/** "" is the category of missing values; one never seen is all zeros. */
export interface CategoryInput extends BaseInput {
  kind: "category";
  categories: string[];
  /** A cell's category is its text as written. */
  verbatim?: boolean;
  /** Typographic dashes and quotes differ from plain ones, as they did in formats 1 and 2. */
  typographic?: boolean;
}

const featureName = (name: string, key: string) => `${name}=${key || "(missing)"}`;

export const categoryKind: ColumnKind<CategoryInput> = {
  check: (input, name) =>
    savedInput({ categories: arrayOf(isString) }, { verbatim: flag, typographic: flag })(input, name),
  width: ({ categories }) => categories.length,
  featureNames: ({ name, categories }) => categories.map((key) => featureName(name, key)),
  encoder({ categories, verbatim, typographic }) {
    const positions = new Map(categories.map((key, position) => [key, position]));
    return ({ column }) => {
      const read = codeReader(
        column,
        (row) => positions.get(keyAt(column, row, verbatim, typographic)) ?? -1,
      );
      return {
        perRow: 1,
        write(start, end, { values, indices, stride, first, offset }) {
          const codes = read(start, end);
          for (let i = 0, at = first; i < end - start; i++, at += stride) {
            // A category that was never seen is a stored zero.
            values[at] = codes[i] < 0 ? 0 : 1;
            indices[at] = offset + Math.max(0, codes[i]);
          }
        },
      };
    };
  },
  contributions: ({ name, categories }, features, amounts) =>
    features.map((feature, k) => ({ name: featureName(name, categories[feature]), amount: amounts[k] })),
};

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

function tally(
  column: Column,
  { verbatim, typographic }: Partial<CategoryInput>,
  weights: Context["weights"],
): Tally {
  const categories = categorise(column, verbatim, typographic);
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
function withCategories(
  input: CategoryInput,
  found: Tally,
  { role }: Field,
  notes: string[],
): Learnt<CategoryInput> {
  const { name, verbatim } = input;
  const { keys, totals, gaps } = found;
  const known = new Set(input.categories);
  let added = [...keys.keys()].filter((code) => !known.has(keys[code]));
  const unlimited = verbatim || role || known.size > MAX_CATEGORIES;
  const isCapped = !unlimited && known.size + added.length > MAX_CATEGORIES;
  if (isCapped) {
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
  return {
    input: { ...input, categories, ...(gaps > 0 && { optional: true }) },
    largest: 1,
    binary: !isCapped,
  };
}

function learn(field: Field, context: Context): Learnt<CategoryInput> | LeftOut {
  const { name, column, role } = field;
  if (listedCells(column).some(isNested)) return { reason: "it holds objects, not numbers or text" };
  const verbatim = role === "verbatim";
  const found = tally(column, { verbatim }, context.weights);
  const { keys, texts } = found;
  if (keys.length === 1) {
    const merges = describeMerges(found.column, found);
    if (merges) context.notes.push(`In column ${show(name)}, read ${merges}.`);
    return keys[0] === "" ? EMPTY : CONSTANT;
  }
  if (!role) {
    const filled = keys.filter(Boolean);
    const fault = nonNumberAmong(
      filled,
      texts.filter((_, code) => keys[code]),
    );
    const quantities = fault && `values such as ${show(fault)} are not plain numbers`;
    if (areDates(filled))
      return {
        reason: "it holds dates (the option numeric reads them as time, and categorical as categories)",
      };
    if (context.identifiers.isFreeText(found, found.filledWeight)) {
      return {
        reason: quantities || "it looks like free text or an identifier (the option categorical keeps it)",
      };
    }
    const mixed = filled.length > 1 && filled.some((key) => !Number.isNaN(cellNumber(key)));
    if (quantities || mixed) {
      context.notes.push(
        `Read column ${show(name)} as categories: ${quantities || "it mixes numbers and text"}.`,
      );
    }
  }
  const input: CategoryInput = { kind: "category", name, categories: [], ...(verbatim && { verbatim }) };
  return withCategories(input, found, field, context.notes);
}

export const categoryLearner: ColumnLearner<CategoryInput> = {
  roles: ["categorical", "verbatim"],
  recognises: () => true,
  learn,
  grow: (input, field, { weights, notes }) =>
    withCategories(input, tally(field.column, input, weights), field, notes),
  keeping: (input, features) => ({ ...input, categories: features.map((j) => input.categories[j]) }),
};
