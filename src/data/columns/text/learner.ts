// Learns a text column's vocabulary from the training rows, or adds to that of an earlier fit.
import { show } from "../../../errors.ts";
import { writtenAt } from "../../table/column.ts";
import { areDates, areQuantities } from "../../table/column-kinds.ts";
import { counted } from "../../table/packed-table.ts";
import { type ColumnLearner, type Context, EMPTY, type Field, type Learnt } from "../kind.ts";
import { type Frequencies, TermCounter } from "./counter.ts";
import { splitWords } from "./terms.ts";
import type { TextInput } from "./text.ts";
import { documentCounts, idfOf, usefulTerms } from "./vocabulary.ts";

const MAX_TERMS = 2 ** 16;
/** Terms that first occur after this many are not counted. A common term has occurred long before. */
const MAX_CANDIDATES = 2 ** 22;
/** The root mean square length of a training row, at which the default regulariser suits text. */
const ROW_LENGTH = 3;
/** So many cells, and so much of each, show whether a column is prose. */
const SAMPLE = 200;

/** The transpose, less the columns that `order` does not list and with the rest in that order. Its rows ascend. */
function transpose({ indptr, indices, values }: Frequencies, order: number[], columns: number): Frequencies {
  const places = new Int32Array(columns).fill(-1);
  order.forEach((column, place) => {
    places[column] = place;
  });
  // Row i's entries go from starts[i + 1] on, which leaves that at the start of the next row.
  const starts = new Int32Array(order.length + 2);
  for (let k = 0, end = indptr[indptr.length - 1]; k < end; k++) {
    if (places[indices[k]] >= 0) starts[places[indices[k]] + 2]++;
  }
  for (let i = 2; i < starts.length; i++) starts[i] += starts[i - 1];
  const rows = new Int32Array(starts[order.length + 1]);
  const moved = new Float64Array(rows.length);
  for (let row = 0; row < indptr.length - 1; row++) {
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      const place = places[indices[k]];
      if (place < 0) continue;
      const at = starts[place + 1]++;
      rows[at] = row;
      moved[at] = values[k];
    }
  }
  return { indptr: starts.subarray(0, -1), indices: rows, values: moved };
}

/** `byTerm` has a row for each term. */
function scaleFor(
  { indptr, indices, values }: Frequencies,
  idf: number[],
  rows: number,
  weights?: Float64Array,
) {
  let squares = 0;
  idf.forEach((factor, j) => {
    let sum = 0;
    for (let k = indptr[j]; k < indptr[j + 1]; k++)
      sum += (weights?.[indices[k]] ?? 1) * values[k] * values[k];
    squares += factor * factor * sum;
  });
  const total = weights?.reduce((sum, weight) => sum + weight) ?? rows;
  return Math.fround(ROW_LENGTH * Math.sqrt(total / squares));
}

/** The earlier terms keep their idf and scale, without which their weights would mean something else. */
function grow(earlier: TextInput, field: Field, { weights, notes }: Context): Learnt<TextInput> {
  const { rows } = field.table;
  const known = earlier.terms.length;
  const candidates = [...earlier.terms];
  const byText = new TermCounter(candidates, MAX_CANDIDATES).frequencies(field);
  const { counts, total } = documentCounts(byText, candidates.length, weights);

  const useful = usefulTerms(counts, known);
  const added = useful.slice(0, Math.max(0, MAX_TERMS - known));
  if (added.length < useful.length) {
    notes.push(
      `Kept the ${known + added.length} commonest terms of column ${show(field.name)}, which is the limit.`,
    );
  }
  if (known > 0 && added.length > 0) {
    notes.push(`Added ${counted(added.length, "new term")} of column ${show(field.name)}.`);
  }
  const kept = [...earlier.terms.keys(), ...added].sort((a, b) => (candidates[a] < candidates[b] ? -1 : 1));
  const terms = kept.map((j) => candidates[j]);
  const idf = kept.map((j) => (j < known ? earlier.idf[j] : idfOf(candidates[j], counts[j], total)));

  // Transposing twice sorts each row, in linear time.
  const byTerm = transpose(byText, kept, candidates.length);
  const scale = earlier.scale || scaleFor(byTerm, idf, rows, weights);
  const entries = transpose(byTerm, [...Array(rows).keys()], rows);
  const { indices, values } = entries;
  for (let k = 0; k < values.length; k++) values[k] *= idf[indices[k]] * scale;

  const hasGaps = byText.indptr.some((start, row) => start === byText.indptr[row + 1]);
  return { input: { ...earlier, terms, idf, scale, ...(hasGaps && { optional: true }) }, entries };
}

/** Whether the cells vary, and two thirds of what they hold is words with no digit: not codes, dates or lists. */
function isProse({ column, table }: Field): boolean {
  const texts = new Set<string>();
  for (let row = 0; row < table.rows && texts.size < SAMPLE; row++) {
    const cell = writtenAt(column, row);
    if (typeof cell === "string" && cell) texts.add(cell.slice(0, SAMPLE).toLowerCase());
  }
  const sample = [...texts];
  if (sample.length < 2 || areDates(sample) || areQuantities(sample)) return false;
  const words = sample.flatMap(splitWords);
  return 3 * words.filter((word) => !/[!-@]/.test(word)).join("").length >= 2 * words.join("").length;
}

export const textLearner: ColumnLearner<TextInput> = {
  roles: ["text"],
  offer: "it looks like free text (the option text learns from its words)",
  recognises: isProse,
  learn(field, context) {
    const learnt = grow({ kind: "text", name: field.name, terms: [], idf: [], scale: 0 }, field, context);
    return learnt.input.terms.length > 0 ? learnt : EMPTY;
  },
  grow,
  keeping: (input, features) => ({
    ...input,
    terms: features.map((j) => input.terms[j]),
    idf: features.map((j) => input.idf[j]),
  }),
  hasOneScale: true,
};
