// A column of free text, as tf-idf.
import { arrayOf, count, positive } from "../../../checks.ts";
import { invalidData, show } from "../../../errors.ts";
import { isNested } from "../../table/categories.ts";
import { cellText } from "../../table/cells.ts";
import { writtenAt } from "../../table/column.ts";
import { placeOf } from "../../table/packed-table.ts";
import { type BaseInput, type ColumnKind, type Field, isString, savedInput } from "../kind.ts";
import { forEachTerm, splitWords } from "./terms.ts";

/**
 * A term's feature is the square root of its share of the text's terms, known or not, × its `idf` × `scale`. So it
 * is the same whichever other terms are kept.
 */
export interface TextInput extends BaseInput {
  kind: "text";
  /** Words, pairs such as "my card", and grams such as "car*". A fit lists the commonest first. */
  terms: string[];
  /** Each term's inverse document frequency, in whole steps. */
  idf: number[];
  scale: number;
}

export function wordsAt({ name, column, table }: Field, row: number): string[] {
  const cell = writtenAt(column, row);
  if (isNested(cell))
    invalidData(`${placeOf(table, row)}: ${show(cell)} in column ${show(name)} is not text`);
  return splitWords(cellText(cell));
}

export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(2 * length);
  larger.set(array);
  return larger;
}

export const textKind: ColumnKind<TextInput> = {
  check(input, name) {
    savedInput({ terms: arrayOf(isString), idf: arrayOf(count), scale: positive })(input, name);
    const { terms, idf } = input as TextInput;
    if (idf.length !== terms.length || new Set(terms).size < terms.length) {
      throw new Error("a text column's terms must differ, and each must have an idf");
    }
  },
  width: ({ terms }) => terms.length,
  featureNames: ({ name, terms }) => terms.map((term) => `${name}:${term}`),
  encoder({ terms, idf, scale }) {
    const features = new Map<string, number>();
    for (let j = 0; j < terms.length; j++) features.set(terms[j], j);
    return (field) => {
      const indptr = [0];
      let indices = new Int32Array(0);
      let values = new Float64Array(0);
      for (let row = 0, end = 0; row < field.table.rows; indptr[++row] = end) {
        const counts = new Map<number, number>();
        let total = 0;
        forEachTerm(wordsAt(field, row), (term) => {
          const j = features.get(term);
          if (j !== undefined) counts.set(j, (counts.get(j) ?? 0) + 1);
          total++;
        });
        indices = withRoom(indices, end + counts.size);
        values = withRoom(values, end + counts.size);
        for (const [j, times] of counts) {
          indices[end] = j;
          values[end++] = Math.sqrt(times / total) * idf[j] * scale;
        }
      }
      return { indptr, indices, values };
    };
  },
  contributions({ name, terms }, features, amounts, cell, hasOthers) {
    // For each term, the word behind each of its occurrences. A pair has two.
    const sources = new Map<string, string[]>();
    forEachTerm(splitWords(cellText(cell)), (term, ...words) => {
      if (!sources.get(term)?.push(...words)) sources.set(term, words);
    });
    const totals = new Map<string, number>();
    features.forEach((feature, k) => {
      const words = sources.get(terms[feature]) as string[];
      for (const word of words) totals.set(word, (totals.get(word) ?? 0) + amounts[k] / words.length);
    });
    return Array.from(totals, ([word, amount]) => ({ name: hasOthers ? `${name}:${word}` : word, amount }));
  },
};
