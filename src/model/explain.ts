// A linear model's scores, taken apart by the columns, categories and words that made them.
import type { Contribution } from "../data/columns/kind.ts";
import { kindOf } from "../data/columns/kinds.ts";
import { type Data, type Label, sum } from "../data/dataset.ts";
import { datasetFor, encodeBlocks } from "../data/encoding.ts";
import { writtenAt } from "../data/table/column.ts";
import { findFields, type Rows } from "../data/table/encode-table.ts";
import type { PackedTable } from "../data/table/packed-table.ts";
import type { TableEncoding } from "../data/table/table-encoding.ts";
import { SredaError } from "../errors.ts";
import { multiplierOf } from "./layer.ts";
import type { Scorer } from "./scored-rows.ts";
import { chosenClass } from "./scores.ts";

export interface Explanation<L extends Label = Label> {
  prediction: L;
  /** The intercept. With the amounts it sums to the row's score: the only one, or that of the predicted class. */
  base: number;
  /** The largest in size first. What adds nothing is left out. */
  contributions: Contribution[];
}

/** A row's features, each with its value. */
type Terms = [feature: number, value: number][];

function termsOf({ columns, values, sparse, tail }: Rows, row: number): Terms {
  const terms: Terms = [];
  if (sparse)
    for (let k = sparse.indptr[row]; k < sparse.indptr[row + 1]; k++)
      terms.push([sparse.indices[k], values[k]]);
  const dense = sparse ? tail : { columns, values };
  for (let j = 0; dense && j < dense.columns; j++)
    terms.push([columns - dense.columns + j, dense.values[row * dense.columns + j]]);
  return terms;
}

/** Hands each column's terms, which lie together and in the columns' order, to its kind. */
function tableNamer(table: PackedTable, encoding: TableEncoding) {
  const { inputs } = encoding;
  const fields = findFields(table, encoding);
  return (terms: Terms, row: number): Contribution[] => {
    let next = 0;
    let offset = 0;
    return inputs.flatMap((input, j) => {
      const { width, contributions } = kindOf(input);
      const features: number[] = [];
      const amounts: number[] = [];
      for (; terms[next]?.[0] < offset + width(input); next++) {
        features.push(terms[next][0] - offset);
        amounts.push(terms[next][1]);
      }
      offset += width(input);
      return (
        contributions?.(input, features, amounts, writtenAt(fields[j].column, row), inputs.length > 1) ?? {
          name: input.name,
          amount: sum(amounts),
        }
      );
    });
  };
}

export function checkLinear({ hiddenLayers }: Scorer): void {
  if (hiddenLayers?.length)
    throw new SredaError(
      "UNSUPPORTED",
      "explain is for linear models: a network's score is no sum over its features",
    );
}

/** A row at a time, since they take many times the memory of the rows. */
export function* explanations<L extends Label>(model: Scorer, data: Data): Generator<Explanation<L>> {
  checkLinear(model);
  const { classes, encoding, intercepts } = model;
  const dataset = datasetFor(data, encoding);
  const scores = model.decisionFunction(dataset);
  const { entries, steps } = multiplierOf(model);
  const { blocks, table } = encodeBlocks(dataset.features, encoding);
  const named = table
    ? tableNamer(table, encoding.table as TableEncoding)
    : (terms: Terms) => terms.map(([j, amount]) => ({ name: String(j + (encoding.indexBase ?? 0)), amount }));
  let row = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.rows; i++, row++) {
      const chosen = chosenClass(scores, intercepts.length, row);
      const prediction = (classes[chosen] ?? scores[row]) as L;
      const output = intercepts.length > 1 ? chosen : 0;
      const terms = termsOf(block, i);
      for (const term of terms)
        term[1] *= (steps?.[term[0]] ?? 1) * entries[output * encoding.columns + term[0]];
      const contributions = named(terms, row)
        .filter(({ amount }) => amount !== 0)
        .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
      yield { prediction, base: intercepts[output], contributions };
    }
  }
}
