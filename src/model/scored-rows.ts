import type { Data, Dataset } from "../data/dataset.ts";
import { datasetFor } from "../data/encoding.ts";
import { lossOf } from "../objective/losses/losses.ts";
import type { ModelParts } from "./saved.ts";
import { chosenClass } from "./scores.ts";
import { type LabelledRows, readTruth } from "./truth.ts";

export interface Scorer extends ModelParts {
  decisionFunction(data: Data): Float64Array;
}

/** How a model did on each row that counts. */
export interface ScoredRows extends LabelledRows {
  /** All given rows, and their number. */
  dataset: Dataset;
  count: number;
  /** `weights`, with 0 where the class is unknown, since no loss or rank can be given there. */
  knownWeights: Float64Array;
  /** Rows × outputs. */
  scores: Float64Array;
  /** Absent for a loss on pairs. */
  losses?: Float64Array;
  /** The index of the predicted class. Absent for regression. */
  chosen?: Float64Array;
}

export function scoredRows(model: Scorer, data: Data): ScoredRows {
  const { classes, encoding, objective } = model;
  const outputs = model.intercepts.length;
  const dataset = datasetFor(data, encoding);
  const allScores = model.decisionFunction(dataset);
  const count = allScores.length / outputs;
  const truth = readTruth(dataset, count, classes, encoding);
  const { rows, targets } = truth;
  const scores = allScores.subarray(0, rows.length * outputs);
  for (let i = 0; i < rows.length; i++)
    if (rows[i] > i) allScores.copyWithin(i * outputs, rows[i] * outputs, (rows[i] + 1) * outputs);
  const knownWeights = truth.weights.slice();
  const losses = lossOf(objective.loss).rowLosses?.(scores, targets);
  const chosen = classes.length > 0 ? new Float64Array(rows.length) : undefined;
  for (let i = 0; i < rows.length; i++) {
    if (chosen && targets[i] === classes.length) knownWeights[i] = 0;
    if (chosen) chosen[i] = chosenClass(scores, outputs, i);
    if (losses) losses[i] = knownWeights[i] > 0 ? Math.min(losses[i], Number.MAX_VALUE) : 0;
  }
  return { ...truth, dataset, count, knownWeights, scores, losses, chosen };
}
