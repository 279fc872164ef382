// A column of free text, as tf-idf.
import { arrayOf, count, positive } from "../../../checks.ts";
import { cellText } from "../../table/cells.ts";
import { type BaseInput, type ColumnKind, isString, savedInput } from "../kind.ts";
import { TermCounter } from "./counter.ts";
import { pairOf, splitWords, termsOf } from "./terms.ts";

/** A term's feature is its frequency in the text × (its `idf` × `scale`), whichever other terms are kept. */
export interface TextInput extends BaseInput {
  kind: "text";
  /** Ascending: words, pairs such as "my card", and n-grams such as "ca*". */
  terms: string[];
  /** Each term's inverse document frequency, in whole steps. */
  idf: number[];
  scale: number;
}

/** For each term of a text, the word behind each of its occurrences. A pair has two. */
function sourcesOf(text: string): Map<string, string[]> {
  const sources = new Map<string, string[]>();
  const add = (term: string, word: string) => sources.get(term)?.push(word) ?? sources.set(term, [word]);
  splitWords(text).forEach((word, i, words) => {
    for (const term of termsOf(word)) add(term, word);
    if (i > 0) for (const member of [words[i - 1], word]) add(pairOf(words[i - 1], word), member);
  });
  return sources;
}

export const textKind: ColumnKind<TextInput> = {
  check(input, name) {
    savedInput({ terms: arrayOf(isString), idf: arrayOf(count), scale: positive })(input, name);
    const { terms, idf } = input as TextInput;
    if (idf.length !== terms.length || terms.some((term, j) => terms[j - 1] >= term)) {
      throw new Error("a text column's terms must ascend, and each must have an idf");
    }
  },
  width: ({ terms }) => terms.length,
  featureNames: ({ name, terms }) => terms.map((term) => `${name}:${term}`),
  encoder({ terms, idf, scale }) {
    const counter = new TermCounter(terms);
    return (field) => {
      const entries = counter.frequencies(field);
      const { indices, values } = entries;
      for (let k = 0; k < values.length; k++) values[k] *= idf[indices[k]] * scale;
      return entries;
    };
  },
  contributions({ name, terms }, features, amounts, cell, hasOthers) {
    const sources = sourcesOf(cellText(cell));
    const totals = new Map<string, number>();
    features.forEach((feature, k) => {
      const words = sources.get(terms[feature]) as string[];
      for (const word of words) totals.set(word, (totals.get(word) ?? 0) + amounts[k] / words.length);
    });
    return Array.from(totals, ([word, amount]) => ({ name: hasOthers ? `${name}:${word}` : word, amount }));
  },
};
