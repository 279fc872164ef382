import { type Label, sum } from "../data/dataset.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { worstShare } from "../objective/uncertainty/worst-share.ts";
import { descendingOrder } from "../sort.ts";
import { weightedMean, weightedVariance } from "../vector.ts";
import type { ScoredRows } from "./scored-rows.ts";

/** A fit has at most 1000 classes, but a saved model may claim any number, and their matrix must not exhaust memory. */
const MOST_CONFUSED = 4096;

/** A ratio with nothing to divide by is 0, as in scikit-learn. */
export interface ClassResult {
  label: Label;
  rows: number;
  precision: number;
  recall: number;
  f1: number;
}

/** Classifiers have those down to `confusion`, and regression the next three. Every mean is weighted. */
export interface OverallMetrics {
  accuracy?: number;
  /** The mean recall of the classes present. */
  balancedAccuracy?: number;
  /** The accuracy of always answering the most frequent class of these rows. */
  majorityAccuracy?: number;
  /** Past two classes, the mean of each class against the rest. NaN if only one class is present. */
  auc?: number;
  /** Absent for the "auc" loss, which gives no probabilities. */
  logLoss?: number;
  /** The mean F1 of the classes that are present or predicted. */
  macroF1?: number;
  /** In the order of the model's `classes`. */
  byClass?: ClassResult[];
  /** `confusion[actual][predicted]` is the weight of those rows, or their number. It too follows `classes`. */
  confusion?: number[][];
  rmse?: number;
  mae?: number;
  r2?: number;
  /** The mean loss of the worst tenth of rows. Absent for the "auc" loss. */
  worstTenthLoss?: number;
}

export function overallMetrics(scored: ScoredRows, classes: Label[]): OverallMetrics {
  const { chosen, losses, knownWeights } = scored;
  const ofClasses = chosen && classMetrics(scored, chosen, classes);
  if (!losses) return { ...ofClasses };
  const meanLoss = weightedMean(losses, knownWeights);
  const worstTenthLoss = weightedMean(losses, worstShare(losses, knownWeights, 0.1).parts);
  if (ofClasses) return { ...ofClasses, logLoss: meanLoss, worstTenthLoss };
  return { ...regressionMetrics(scored, 2 * meanLoss), worstTenthLoss };
}

function regressionMetrics({ scores, targets, weights }: ScoredRows, squaredError: number): OverallMetrics {
  const variance = weightedVariance(targets, weights);
  const errors = scores.map((score, i) => Math.abs(score - targets[i]));
  return {
    rmse: Math.sqrt(squaredError),
    mae: weightedMean(errors, weights),
    r2: variance > 0 ? 1 - squaredError / variance : Number(squaredError === 0),
  };
}

function classMetrics(scored: ScoredRows, chosen: Float64Array, classes: Label[]): OverallMetrics {
  const { scores, targets, weights } = scored;
  const outputs = scores.length / targets.length;
  // One more than the model has, for any class that it lacks.
  const [rows, totals, right, predicted] = [0, 0, 0, 0].map(() => new Float64Array(classes.length + 1));
  const confusion = classes.length > MOST_CONFUSED ? [] : classes.map(() => classes.map(() => 0));
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i];
    rows[target]++;
    totals[target] += weights[i];
    predicted[chosen[i]] += weights[i];
    if (chosen[i] === target) right[target] += weights[i];
    if (confusion[target]) confusion[target][chosen[i]] += weights[i];
  }
  const present = [...totals.keys()].filter((k) => totals[k] > 0);
  const byClass = classes.map((label, k) => ({
    label,
    rows: rows[k],
    precision: right[k] / predicted[k] || 0,
    recall: right[k] / totals[k] || 0,
    f1: (2 * right[k]) / (predicted[k] + totals[k]) || 0,
  }));
  return {
    accuracy: sum(right) / sum(totals),
    balancedAccuracy: sum(byClass.map(({ recall }) => recall)) / present.length,
    majorityAccuracy: Math.max(...totals) / sum(totals),
    macroF1: sum(byClass.map(({ f1 }) => f1)) / totals.filter((total, k) => total + predicted[k] > 0).length,
    byClass,
    confusion,
    auc: outputs > 1 ? meanAreaUnderCurve(scored, outputs, present) : areaUnderCurve(scores, scored, 1),
  };
}

/** Each class that is present and known against the rest, ranked by its log probability. */
function meanAreaUnderCurve(scored: ScoredRows, outputs: number, present: number[]): number {
  const losses = classLosses(scored.scores, outputs);
  const ranked = new Float64Array(scored.rows.length);
  const known = present.filter((k) => k < outputs);
  const areas = known.map((k) => {
    for (let i = 0; i < ranked.length; i++) ranked[i] = -losses[i * outputs + k];
    return areaUnderCurve(ranked, scored, k);
  });
  return sum(areas) / known.length;
}

/** The chance that a row of class `positive` outscores a row of another, a tie counting half. */
function areaUnderCurve(
  scores: Float64Array,
  { targets, knownWeights }: ScoredRows,
  positive: number,
): number {
  const order = descendingOrder(scores);
  let area = 0;
  let positives = 0;
  let negatives = 0;
  let positivesAbove = 0;
  let negativesAbove = 0;
  for (let rank = 0; rank < order.length; rank++) {
    const i = order[rank];
    if (targets[i] === positive) positives += knownWeights[i];
    else negatives += knownWeights[i];
    if (rank + 1 < order.length && scores[order[rank + 1]] === scores[i]) continue;
    area += ((negatives - negativesAbove) * (positives + positivesAbove)) / 2;
    positivesAbove = positives;
    negativesAbove = negatives;
  }
  return area / (positives * negatives);
}
