import type { Dataset } from "../data/dataset.ts";
import { lossOf } from "../objective/losses/losses.ts";
import type { ModelParts } from "./saved.ts";
import { chosenClass } from "./scores.ts";
import { type LabelledRows, readTruth } from "./truth.ts";

/** How a model did on each row that counts. */
export interface ScoredRows extends LabelledRows {
  /** `weights`, with 0 where the class is unknown, since no loss or rank can be given there. */
  knownWeights: Float64Array;
  /** Rows × outputs. */
  scores: Float64Array;
  /** Absent for a loss on pairs. */
  losses?: Float64Array;
  /** 1 where the predicted class is right. Absent for regression. */
  hits?: Float64Array;
}

/** Compares the scores of all given rows, which it overwrites, with their labels. */
export function scoredRows(model: ModelParts, dataset: Dataset, allScores: Float64Array): ScoredRows {
  const { classes, encoding, objective } = model;
  const outputs = model.intercepts.length;
  const truth = readTruth(dataset, allScores.length / outputs, classes, encoding);
  const { rows, targets } = truth;
  const scores = allScores.subarray(0, rows.length * outputs);
  for (let i = 0; i < rows.length; i++)
    if (rows[i] > i) allScores.copyWithin(i * outputs, rows[i] * outputs, (rows[i] + 1) * outputs);
  const knownWeights = truth.weights.slice();
  const losses = lossOf(objective.loss).rowLosses?.(scores, targets);
  const hits = classes.length > 0 ? new Float64Array(rows.length) : undefined;
  for (let i = 0; i < rows.length; i++) {
    if (hits && targets[i] === classes.length) knownWeights[i] = 0;
    if (hits) hits[i] = Number(chosenClass(scores, outputs, i) === targets[i]);
    if (losses) losses[i] = knownWeights[i] > 0 ? Math.min(losses[i], Number.MAX_VALUE) : 0;
  }
  return { ...truth, knownWeights, scores, losses, hits };
}
