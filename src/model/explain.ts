// A linear model's scores, taken apart by the columns, categories and words that made them.
import type { Contribution } from "../data/columns/kind.ts";
import { type Input, kindOf } from "../data/columns/kinds.ts";
import { type Data, type Label, sum } from "../data/dataset.ts";
import { datasetFor, type Encoding, encodeBlocks } from "../data/encoding.ts";
import { writtenAt } from "../data/table/column.ts";
import { findFields, type Rows } from "../data/table/encode-table.ts";
import type { TableEncoding } from "../data/table/table-encoding.ts";
import { SredaError } from "../errors.ts";
import { multiplierOf } from "./layer.ts";
import type { Scorer } from "./scored-rows.ts";
import { chosenClass } from "./scores.ts";

export interface Explanation<L extends Label = Label> {
  prediction: L;
  /** The score of a usual row. With the amounts it sums to this row's: its only one, or its predicted class's. */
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

type Parts = Omit<Explanation, "prediction">;
/** A value times its feature's weight. */
type AmountOf = (feature: number, value: number) => number;

/** Hands each column's terms, which lie together and in the columns' order, to its kind. */
function tableParts(inputs: Input[], cells: unknown[], terms: Terms, amountOf: AmountOf): Parts {
  let base = 0;
  let next = 0;
  let offset = 0;
  const contributions = inputs.flatMap((input, j) => {
    const kind = kindOf(input);
    const features: number[] = [];
    const amounts: number[] = [];
    for (; terms[next]?.[0] < offset + kind.width(input); next++) {
      features.push(terms[next][0] - offset);
      amounts.push(amountOf(...terms[next]));
    }
    const reference = kind.reference?.(input);
    const usual = reference ? amountOf(offset + reference[0], reference[1]) : 0;
    base += usual;
    offset += kind.width(input);
    return (
      kind.contributions?.(input, features, amounts, cells[j], inputs.length > 1) ?? {
        name: input.name,
        amount: sum(amounts) - usual,
      }
    );
  });
  return { base, contributions };
}

function matrixParts({ indexBase = 0 }: Encoding, terms: Terms, amountOf: AmountOf): Parts {
  const contributions = terms.map(([j, value]) => ({
    name: String(j + indexBase),
    amount: amountOf(j, value),
  }));
  return { base: 0, contributions };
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
  const fields = table && findFields(table, encoding.table as TableEncoding);
  let row = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.rows; i++, row++) {
      const chosen = chosenClass(scores, intercepts.length, row);
      const prediction = (classes[chosen] ?? scores[row]) as L;
      const output = intercepts.length > 1 ? chosen : 0;
      const amountOf: AmountOf = (j, value) =>
        value * (steps?.[j] ?? 1) * entries[output * encoding.columns + j];
      const terms = termsOf(block, i);
      const { base, contributions } = fields
        ? tableParts(
            (encoding.table as TableEncoding).inputs,
            fields.map(({ column }) => writtenAt(column, row)),
            terms,
            amountOf,
          )
        : matrixParts(encoding, terms, amountOf);
      yield {
        prediction,
        base: intercepts[output] + base,
        contributions: contributions
          .filter(({ amount }) => amount !== 0)
          .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount)),
      };
    }
  }
}
