// Counts the terms of each text in a column.
import { invalidData, show } from "../../../errors.ts";
import { isNested } from "../../table/categories.ts";
import { cellText } from "../../table/cells.ts";
import { writtenAt } from "../../table/column.ts";
import { placeOf } from "../../table/packed-table.ts";
import type { Field } from "../kind.ts";
import { pairOf, splitWords, termsOf } from "./terms.ts";

/** Bounds the memory that a column of ever new words takes, and keeps each `Map` within its limit. */
const MAX_REMEMBERED = 2 ** 20;

/** A row for each text, in CSR. A row's terms are in order of appearance. */
export interface Frequencies {
  indptr: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

/** A word's terms, as indices or −1. They are looked up once for a column, however often the word occurs. */
interface Word {
  text: string;
  terms: number[];
  /** The pairs that this word ends, by their first word. */
  pairs: Map<Word, number>;
}

export function textAt({ name, column, table }: Field, row: number): string {
  const cell = writtenAt(column, row);
  if (isNested(cell))
    invalidData(`${placeOf(table, row)}: ${show(cell)} in column ${show(name)} is not text`);
  return cellText(cell);
}

function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

export class TermCounter {
  private readonly indices = new Map<string, number>();
  /** How often each term occurs in the text at hand. All zeros between texts. */
  private readonly counts: number[] = [];

  /** A term that is not among `terms` is added to them while they are fewer than `limit`, and otherwise passed over. */
  constructor(
    private readonly terms: string[],
    private readonly limit = 0,
  ) {
    for (const term of terms) this.indices.set(term, this.counts.push(0) - 1);
  }

  /**
   * A term's frequency is the square root of its share of the text's terms, known or not. So it is the same under
   * any vocabulary, and a row has a length of at most 1.
   */
  frequencies(field: Field): Frequencies {
    const { rows } = field.table;
    const { counts } = this;
    const indptr = new Int32Array(rows + 1);
    let indices = new Int32Array(0);
    let values = new Float64Array(0);
    const words = new Map<string, Word>();
    for (let row = 0, end = 0; row < rows; indptr[++row] = end) {
      const found: number[] = [];
      const total = this.count(textAt(field, row), words, found);
      if (end + found.length > indices.length) {
        indices = grown(indices, 2 * end + found.length);
        values = grown(values, indices.length);
      }
      for (const term of found) {
        indices[end] = term;
        values[end++] = Math.sqrt(counts[term] / total);
        counts[term] = 0;
      }
    }
    return { indptr, indices, values };
  }

  /** Adds to `counts`, lists the distinct terms in `found`, and returns the number of all terms. */
  private count(text: string, words: Map<string, Word>, found: number[]): number {
    const { counts } = this;
    let total = 0;
    let previous: Word | undefined;
    for (const spelling of splitWords(text)) {
      let word = words.get(spelling);
      if (!word) {
        if (words.size === MAX_REMEMBERED) words.clear();
        word = {
          text: spelling,
          terms: termsOf(spelling).map((term) => this.indexOf(term)),
          pairs: new Map(),
        };
        words.set(spelling, word);
      }
      for (const term of word.terms) if (term >= 0 && counts[term]++ === 0) found.push(term);
      total += word.terms.length;
      if (previous) {
        let pair = word.pairs.get(previous);
        if (pair === undefined) {
          pair = this.indexOf(pairOf(previous.text, spelling));
          if (pair >= 0) word.pairs.set(previous, pair);
        }
        if (pair >= 0 && counts[pair]++ === 0) found.push(pair);
        total++;
      }
      previous = word;
    }
    return total;
  }

  private indexOf(term: string): number {
    const known = this.indices.get(term);
    if (known !== undefined || this.terms.length >= this.limit) return known ?? -1;
    this.indices.set(term, this.terms.length);
    this.counts.push(0);
    return this.terms.push(term) - 1;
  }
}
