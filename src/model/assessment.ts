import type { Dataset } from "../data/dataset.ts";
import { lossOf } from "../objective/losses/losses.ts";
import type { ModelParts } from "./saved.ts";
import { chosenClass } from "./scores.ts";
import { readTruth } from "./truth.ts";

/** How a model did on each row that counts: those with a label and a weight above 0. */
export interface Assessment {
  /** The given row behind each entry of the arrays below. */
  rows: Int32Array;
  /** A class index or a number. A class that the model lacks has the index after the model's last. */
  targets: Float64Array;
  weights: Float64Array;
  /** `weights`, with 0 where the class is unknown, since no loss or rank can be given there. */
  knownWeights: Float64Array;
  /** Rows × outputs. */
  scores: Float64Array;
  /** Absent for a loss on pairs. */
  losses?: Float64Array;
  /** 1 where the predicted class is right. Absent for regression. */
  hits?: Float64Array;
  notes: string[];
}

function pickRows(scores: Float64Array, outputs: number, rows: Int32Array): Float64Array {
  if (scores.length === rows.length * outputs) return scores;
  const picked = new Float64Array(rows.length * outputs);
  for (let k = 0; k < picked.length; k++)
    picked[k] = scores[rows[Math.floor(k / outputs)] * outputs + (k % outputs)];
  return picked;
}

export function assess(model: ModelParts, dataset: Dataset, allScores: Float64Array): Assessment {
  const { classes, encoding, objective } = model;
  const outputs = model.intercepts.length;
  const truth = readTruth(dataset, allScores.length / outputs, classes, encoding);
  const { rows, weights, notes } = truth;
  const scores = pickRows(allScores, outputs, rows);
  const targets = truth.targets.slice();
  const knownWeights = weights.slice();
  const losses = lossOf(objective.loss).rowLosses?.(scores, truth.targets);
  const hits = classes.length > 0 ? new Float64Array(rows.length) : undefined;
  for (let i = 0; i < rows.length; i++) {
    if (hits && targets[i] < 0) {
      targets[i] = classes.length;
      knownWeights[i] = 0;
    }
    if (hits) hits[i] = Number(chosenClass(scores, outputs, i) === targets[i]);
    if (losses) losses[i] = knownWeights[i] > 0 ? Math.min(losses[i], Number.MAX_VALUE) : 0;
  }
  return { rows, targets, weights, knownWeights, scores, losses, hits, notes };
}
