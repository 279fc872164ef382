import { checkLength, checkWeights, type Dataset, type Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { alignTable } from "../data/table/align.ts";
import { cellKey, isGap } from "../data/table/cells.ts";
import { type Column, cellAt, codesOf, columnOf, keyAt, writtenAt } from "../data/table/column.ts";
import { spelledNumbersOf } from "../data/table/spelled-numbers.ts";
import { asTable, counted, listOf, nameFinder, type PackedTable, placeOf } from "../data/table/table.ts";
import { invalidData, show } from "../errors.ts";

/** The rows that count: those with a label and a weight above 0. */
export interface LabelledRows {
  /** The given row behind each entry of the other arrays. */
  rows: Int32Array;
  /** A class index or a number. A class that the model lacks has the index after the model's last. */
  targets: Float64Array;
  weights: Float64Array;
  notes: string[];
}

/** The labels, and the table whose lines they are on. */
function findLabels(dataset: Dataset, count: number, { table: learnt }: Encoding): [Column, PackedTable?] {
  let table = asTable(dataset.features);
  // A reader that was not told `verbatim` has merged spellings that the model keeps apart.
  const reread = learnt?.verbatimLabel ? table?.roles?.label : undefined;
  if (table && reread !== undefined) return [table.columns[table.names.indexOf(reread)], table];
  if (!table || learnt?.label === undefined || dataset.labels) {
    return [columnOf(checkLength(dataset.labels, "labels", count)), table];
  }
  table = alignTable(table, learnt);
  const column = table.columns[nameFinder(table.names)(learnt.label)];
  return [column ?? invalidData(`the label column ${show(learnt.label)} is missing`), table];
}

/** Each row's class, or NaN where it is missing. */
function classesOf(labels: Column, classes: Label[], verbatim: boolean | undefined): Float64Array {
  const exact = new Map<unknown, number>(classes.map((label, k) => [label, k]));
  const keys = verbatim ? classes : classes.map(cellKey);
  const found: number[] = [];
  const codes = codesOf(labels, (row) => {
    const key = keyAt(labels, row, verbatim);
    const target = exact.get(writtenAt(labels, row)) ?? keys.indexOf(key);
    const isMissing = target < 0 && (verbatim ? key === "" : isGap(cellAt(labels, row)));
    return found.push(isMissing ? NaN : target < 0 ? classes.length : target) - 1;
  });
  const targets = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) targets[row] = found[codes[row]];
  return targets;
}

/** Labels in another coding, such as −1 and 1 for 0 and 1, are a mistake and not a new class. */
function areRecoded(known: Set<number>, classes: Label[]): boolean {
  return known.size === 0 || (known.size === 1 && classes.length === 2 && typeof classes[0] === "number");
}

/** Reads labels as a model's targets. */
export function readTruth(
  dataset: Dataset,
  count: number,
  classes: Label[],
  encoding: Encoding,
): LabelledRows {
  const [labels, table] = findLabels(dataset, count, encoding);
  const given = dataset.weights && checkWeights(dataset.weights, count);
  const targets = classes.length
    ? classesOf(labels, classes, encoding.table?.verbatimLabel)
    : spelledNumbersOf(labels);
  const refuse = (row: number) => {
    const expected = classes.length ? `one of the model's classes, ${listOf(classes)}` : "a number";
    invalidData(`labels: ${placeOf(table, row)} is ${show(writtenAt(labels, row))}, not ${expected}`);
  };

  const rows = new Int32Array(count);
  const weights = new Float64Array(count);
  const unknown: number[] = [];
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const weight = given ? given[i] : 1;
    if (weight === 0) continue;
    if (Number.isNaN(targets[i])) {
      if (table && isGap(cellAt(labels, i))) continue;
      refuse(i);
    }
    if (classes.length > 0 && targets[i] === classes.length) unknown.push(i);
    rows[kept] = i;
    targets[kept] = targets[i];
    weights[kept++] = weight;
  }
  if (kept === 0) invalidData("no row has a label and a weight above 0");

  const notes: string[] = [];
  if (unknown.length > 0) {
    if (areRecoded(new Set(targets.subarray(0, kept).filter((target) => target < classes.length)), classes))
      refuse(unknown[0]);
    const names = [...new Set(unknown.map((row) => writtenAt(labels, row)))];
    notes.push(
      `Counted ${counted(unknown.length, "row")} as wrong, for a class that was not in training: ${listOf(names)}.`,
    );
  }
  return {
    rows: rows.subarray(0, kept),
    targets: targets.subarray(0, kept),
    weights: weights.subarray(0, kept),
    notes,
  };
}
