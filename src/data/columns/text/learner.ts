// Learns a text column's vocabulary from the training rows, or adds to that of an earlier fit.
import { show } from "../../../errors.ts";
import { writtenAt } from "../../table/column.ts";
import { areDates, areQuantities } from "../../table/column-kinds.ts";
import { counted } from "../../table/packed-table.ts";
import { type ColumnLearner, type Context, EMPTY, type Field, type Learnt } from "../kind.ts";
import { countFeatures } from "./counter.ts";
import { TermIndex } from "./term-index.ts";
import { splitWords } from "./terms.ts";
import { type TextInput, wordsAt } from "./text.ts";
import { documentCounts, idfOf, usefulTerms } from "./vocabulary.ts";

/** With 1000 classes, one set of weights then takes 512 MB. */
const MAX_TERMS = 2 ** 16;
/** The root mean square length of a training row, at which the default regulariser suits text. */
const ROW_LENGTH = 3;
/** So many cells, and so much of each, show whether a column is prose. */
const SAMPLE = 200;

/** The factor that gives the rows their length. */
function scaleFor(indptr: Int32Array, values: Float64Array, weights?: Float64Array): number {
  let squares = 0;
  let total = 0;
  for (let row = 0; row < indptr.length - 1; row++) {
    const weight = weights?.[row] ?? 1;
    for (let k = indptr[row]; k < indptr[row + 1]; k++) squares += weight * values[k] * values[k];
    total += weight;
  }
  return Math.fround(ROW_LENGTH * Math.sqrt(total / squares));
}

/** The earlier terms keep their idf and scale, without which their weights would mean something else. */
function grow(earlier: TextInput, field: Field, { weights, notes }: Context): Learnt<TextInput> {
  const index = new TermIndex();
  const indptr = new Int32Array(field.table.rows + 1);
  for (let row = 0; row < field.table.rows; indptr[++row] = index.end) index.read(wordsAt(field, row));
  const hasGaps = indptr.some((start, row) => start === indptr[row + 1]);
  const { counts, total } = documentCounts(indptr, index, weights);

  const terms = [...earlier.terms];
  const idf = [...earlier.idf];
  const known = new Map(terms.map((term, j) => [term, j]));
  const features = new Int32Array(index.size).fill(-1);
  if (known.size > 0) {
    counts.forEach((count, id) => {
      if (count > 0) features[id] = known.get(index.spell(id)) ?? -1;
    });
  }
  for (const id of usefulTerms(counts, total)) {
    if (features[id] >= 0) continue;
    if (terms.length >= MAX_TERMS) {
      notes.push(
        `Kept the ${terms.length} commonest terms of column ${show(field.name)}, which is the limit.`,
      );
      break;
    }
    features[id] = terms.push(index.spell(id)) - 1;
    idf.push(idfOf(index, id, counts[id], total));
  }
  if (known.size > 0 && terms.length > known.size) {
    notes.push(`Added ${counted(terms.length - known.size, "new term")} of column ${show(field.name)}.`);
  }

  const entries = countFeatures(indptr, index, features, idf);
  const { values } = entries;
  const scale = earlier.scale || scaleFor(indptr, values, weights);
  let largest = 0;
  for (let k = 0; k < values.length; k++) {
    values[k] *= scale;
    if (values[k] > largest) largest = values[k];
  }
  return { input: { ...earlier, terms, idf, scale, ...(hasGaps && { optional: true }) }, entries, largest };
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
