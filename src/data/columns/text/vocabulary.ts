// Chooses the terms that become features, and weighs them.
import { descendingOrder } from "../../../sort.ts";
import { type TermIndex, UNKNOWN, WORD } from "./term-index.ts";

/** A term of only one text is kept while there are few terms, when it costs little, or few texts, when it is needed. */
const FEW_TERMS = 2 ** 15;
const FEW_TEXTS = 500;
/** e^¼. An idf is a whole number of these steps, which is short to save and needs no `Math.log`, whose bits vary by host. */
const IDF_STEP = 1.284;
const STEPS_IN_ONE = 4;

/** The number of texts that hold each term, and of all texts. A row of weight 3 counts as three, and any as at least one. */
export function documentCounts(indptr: Int32Array, { found: ids, size }: TermIndex, weights?: Float64Array) {
  const counts = new Float64Array(size);
  const lastRows = new Int32Array(size).fill(-1);
  let total = 0;
  for (let row = 0; row < indptr.length - 1; row++) {
    const weight = weights ? Math.max(1, weights[row]) : 1;
    // Ties go to the terms of shorter texts, so that one huge text cannot crowd the others out of the vocabulary.
    const count = weight * (1 + Math.clz32(indptr[row + 1] - indptr[row]) / 2 ** 32);
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (lastRows[ids[k]] < row) counts[ids[k]] += count;
      lastRows[ids[k]] = row;
    }
    total += weight;
  }
  counts[UNKNOWN] = 0;
  return { counts, total };
}

/** The ids that are worth a feature, the commonest first. */
export function usefulTerms(counts: Float64Array, total: number): number[] {
  const terms = counts.reduce((sum, count) => sum + Math.sign(count), 0);
  const fewest = terms > FEW_TERMS && total > FEW_TEXTS ? 2 : 1;
  const useful: number[] = [];
  for (let id = 0; id < counts.length; id++) if (counts[id] >= fewest) useful.push(id);
  const order = descendingOrder(new Float64Array(useful.map((id) => counts[id])));
  return useful.map((_, k) => useful[order[k]]);
}

/** 1 + log((1 + total) / (1 + count)), as in scikit-learn. Pairs and grams repeat what the words say, so they count less. */
export function idfOf({ keys }: TermIndex, id: number, count: number, total: number): number {
  let steps = STEPS_IN_ONE;
  for (let reach = (1 + count) * IDF_STEP; reach <= 1 + total; reach *= IDF_STEP) steps++;
  return steps * (keys[3 * id] === WORD ? 3 : 2);
}
