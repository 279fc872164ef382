// Chooses the terms that become features, and weighs them.
import { descendingOrder } from "../../../sort.ts";
import type { Frequencies } from "./counter.ts";
import { isGram } from "./terms.ts";

/** A vocabulary of at most this many terms costs little, so it keeps even those that occur in one text. */
const FEW_TERMS = 2 ** 15;
/** e^¼. An idf is a whole number of these steps, which is short to save and needs no `Math.log`, whose bits vary by host. */
const IDF_STEP = 1.284;
const STEPS_IN_ONE = 4;

/** The number of texts that hold each term, and of all texts. A row of weight 3 counts as three, and any as at least one. */
export function documentCounts({ indptr, indices }: Frequencies, terms: number, weights?: Float64Array) {
  const counts = new Float64Array(terms);
  let total = 0;
  for (let row = 0; row < indptr.length - 1; row++) {
    const weight = weights ? Math.max(1, weights[row]) : 1;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) counts[indices[k]] += weight;
    total += weight;
  }
  return { counts, total };
}

/** The terms from `first` on that are worth a feature, the commonest first. */
export function usefulTerms(counts: Float64Array, first: number): number[] {
  const fewest = counts.length > FEW_TERMS ? 2 : 1;
  const order = descendingOrder(counts.subarray(first));
  const useful: number[] = [];
  for (const j of order) if (counts[first + j] >= fewest) useful.push(first + j);
  return useful;
}

/** 1 + log((1 + total) / (1 + count)), as in scikit-learn. An n-gram counts half, since each word has so many. */
export function idfOf(term: string, count: number, total: number): number {
  let steps = STEPS_IN_ONE;
  for (let reach = (1 + count) * IDF_STEP; reach <= 1 + total; reach *= IDF_STEP) steps++;
  return isGram(term) ? steps : 2 * steps;
}
