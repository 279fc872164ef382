import { checkLength, checkWeights, type Dataset, invalidData, type Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { cellKey, cellNumber, isGap } from "../data/table/cells.ts";
import { asTable, listOf, nameFinder, placeOf } from "../data/table/table.ts";
import { alignTable } from "../data/table/table-encoding.ts";
import { show } from "../errors.ts";
import type { Truth } from "./metrics.ts";

/** Reads labels as a model's targets. `rows` are those that count: with a label and a weight above 0. */
export function readTruth(
  dataset: Dataset,
  count: number,
  classes: Label[],
  { table: learnt }: Encoding,
): Truth & { rows: number[] } {
  let table = asTable(dataset.features);
  let given: ArrayLike<unknown> | undefined = dataset.labels;
  if (table && learnt?.label !== undefined && !given) {
    table = alignTable(table, learnt);
    given =
      table.cells[nameFinder(table.names)(learnt.label)] ??
      invalidData(`the label column ${show(learnt.label)} is missing`);
  }
  const labels = checkLength(given, "labels", count);
  const weights = dataset.weights && checkWeights(dataset.weights, count);
  const exact = new Map<unknown, number>(classes.map((label, k) => [label, k]));
  const keys = classes.map(cellKey);

  const truth = { rows: [] as number[], targets: [] as number[], weights: [] as number[] };
  for (let i = 0; i < count; i++) {
    const label = labels[i];
    const weight = weights ? weights[i] : 1;
    if (weight === 0) continue;
    const target = classes.length ? (exact.get(label) ?? keys.indexOf(cellKey(label))) : cellNumber(label);
    if (classes.length ? target < 0 : Number.isNaN(target)) {
      if (table && isGap(label)) continue;
      const expected = classes.length ? `one of the model's classes, ${listOf(classes)}` : "a number";
      invalidData(`labels: ${placeOf(table, i)} is ${show(label)}, not ${expected}`);
    }
    truth.rows.push(i);
    truth.targets.push(target);
    truth.weights.push(weight);
  }
  if (truth.rows.length === 0) invalidData("no row has a label and a weight above 0");
  return truth;
}
