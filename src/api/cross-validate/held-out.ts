import type { Dataset } from "../../data/dataset.ts";
import { type Encoding, encodeBlocks } from "../../data/encoding.ts";
import { encodeTable } from "../../data/table/encode-table.ts";
import type { PackedTable } from "../../data/table/packed-table.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { ModelParts } from "../../model/saved.ts";
import { scoreRows } from "../../model/scores.ts";
import { type LabelledRows, readTruth } from "../../model/truth.ts";
import { lossOf } from "../../objective/losses/losses.ts";
import { weightedMean } from "../../vector.ts";
import type { Metric } from "./options.ts";

/** What `model.evaluate(rows)[metric]` gives, for many models of one encoding. The rows are encoded once. */
export function heldOutScorer(
  dataset: Dataset,
  encoding: Encoding,
  metric: Metric,
): (model: ModelParts) => number {
  const source = encoding.table && encodeTable(dataset.features as PackedTable, encoding.table);
  const blocks = source
    ? [source.encodeRows(0, source.rows)]
    : [...encodeBlocks(dataset.features, encoding).blocks];
  let truth: LabelledRows | undefined;
  return (model) => {
    const scores = scoreRows({ rows: blocks[0].rows, blocks }, model.hiddenLayers ?? [], model);
    if (metric !== "logLoss" && metric !== "rmse")
      return evaluate({ ...model, decisionFunction: () => scores }, dataset, {})[metric] as number;
    // The default metrics need none of the sorting that the others do. Every held-out row counts, and has a known class.
    truth ??= readTruth(dataset, blocks[0].rows, model.classes, encoding);
    const losses = lossOf(model.objective.loss).rowLosses?.(scores, truth.targets);
    const meanLoss = weightedMean(losses as Float64Array, truth.weights);
    return metric === "rmse" ? Math.sqrt(2 * meanLoss) : meanLoss;
  };
}
