import { sum } from "../data/dataset.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { descending, worstShare } from "../objective/uncertainty/worst-share.ts";
import { argmax } from "../vector.ts";

/** Classifiers have the first five and regression the next three. Every mean is weighted. */
export interface Metrics {
  accuracy?: number;
  /** The mean recall of the classes present. */
  balancedAccuracy?: number;
  /** The accuracy of always answering the most frequent class of these rows. */
  majorityAccuracy?: number;
  /** Past two classes, the mean of each class against the rest. NaN if only one class is present. */
  auc?: number;
  /** Absent for the "auc" loss, which gives no probabilities. */
  logLoss?: number;
  rmse?: number;
  mae?: number;
  r2?: number;
  /** The mean loss of the worst tenth of rows. Absent for the "auc" loss. */
  worstTenthLoss?: number;
}

/** The rows that count: a class index or a number for each, and a weight above 0. */
export interface Truth {
  targets: number[];
  weights: number[];
}

function mean(weights: number[], value: (row: number) => number): number {
  return sum(weights.map((weight, i) => weight * value(i))) / sum(weights);
}

function worstTenthLoss(losses: number[], weights: number[]): number {
  return mean(worstShare(losses, weights, 0.1).parts, (i) => losses[i]);
}

/** The chance that a row of class `positive` outscores a row of another, a tie counting half. */
function areaUnderCurve(scores: number[], { targets, weights }: Truth, positive: number): number {
  let area = 0;
  let positives = 0;
  let negatives = 0;
  let positivesAbove = 0;
  let negativesAbove = 0;
  descending(scores).forEach((i, rank, order) => {
    if (targets[i] === positive) positives += weights[i];
    else negatives += weights[i];
    if (scores[order[rank + 1]] === scores[i]) return;
    area += ((negatives - negativesAbove) * (positives + positivesAbove)) / 2;
    positivesAbove = positives;
    negativesAbove = negatives;
  });
  return area / (positives * negatives);
}

export function classMetrics(scores: number[][], truth: Truth): Metrics {
  const { targets, weights } = truth;
  const totals = scores[0].map(() => 0);
  const hits = [...totals];
  targets.forEach((target, i) => {
    totals[target] += weights[i];
    if (argmax(scores[i]) === target) hits[target] += weights[i];
  });
  const present = [...new Set(targets)].sort();
  const macro = (value: (k: number) => number) => sum(present.map(value)) / present.length;
  const losses = totals.length > 2 && scores.map(classLosses);
  const margins = (k: number) => (losses ? losses.map((row) => -row[k]) : scores.map((row) => row[1]));
  const auc = (k: number) => areaUnderCurve(margins(k), truth, k);
  return {
    accuracy: sum(hits) / sum(totals),
    balancedAccuracy: macro((k) => hits[k] / totals[k]),
    majorityAccuracy: Math.max(...totals) / sum(totals),
    auc: losses ? macro(auc) : auc(1),
  };
}

export function lossMetrics(losses: number[], { weights }: Truth): Metrics {
  return { logLoss: mean(weights, (i) => losses[i]), worstTenthLoss: worstTenthLoss(losses, weights) };
}

export function regressionMetrics(predictions: number[], losses: number[], truth: Truth): Metrics {
  const { targets, weights } = truth;
  const squaredError = 2 * mean(weights, (i) => losses[i]);
  // Measured from the first target, so that constant targets have a variance of exactly 0.
  const centre = targets[0] + mean(weights, (i) => targets[i] - targets[0]);
  const variance = mean(weights, (i) => (targets[i] - centre) ** 2);
  return {
    rmse: Math.sqrt(squaredError),
    mae: mean(weights, (i) => Math.abs(predictions[i] - targets[i])),
    r2: variance > 0 ? 1 - squaredError / variance : Number(squaredError === 0),
    worstTenthLoss: worstTenthLoss(losses, weights),
  };
}
