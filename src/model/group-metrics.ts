import type { Label } from "../data/dataset.ts";
import { type Grouping, type GroupName, groupMeans, groupTotals, splitByClass } from "./groups.ts";
import type { ScoredRows } from "./scored-rows.ts";

export interface GroupResult extends GroupName {
  rows: number;
  /** The mean loss. Absent for the "auc" loss, and for a class that the model lacks. */
  loss?: number;
  accuracy?: number;
  rmse?: number;
}

/** Present when there are groups. */
export interface GroupMetrics {
  byGroup?: GroupResult[];
  worstGroupLoss?: number;
  worstGroupAccuracy?: number;
  worstGroupRmse?: number;
  /** For two classes: the larger of the ranges, over the groups, of the true and of the false positive rate. */
  equalizedOddsGap?: number;
}

function equalizedOddsGap(split: Grouping, accuracies: Float64Array, classes: readonly Label[]): number {
  const gaps = classes.map((label) => {
    const recalls = accuracies.filter((_, g) => split.names[g].label === label);
    return recalls.length > 0 ? Math.max(...recalls) - Math.min(...recalls) : 0;
  });
  return Math.max(...gaps);
}

/** `unsplit` are the groups before any split by class. */
export function groupMetrics(
  scored: ScoredRows,
  unsplit: Grouping,
  byClass: boolean,
  classes: readonly Label[],
): GroupMetrics {
  const { targets, weights, knownWeights, losses, chosen } = scored;
  const hits = chosen?.map((k, i) => Number(k === targets[i]));
  const grouping = byClass ? splitByClass(unsplit, targets, classes) : unsplit;
  const rows = groupTotals(grouping);
  const meanLosses = losses && groupMeans(grouping, losses, knownWeights);
  const accuracies = hits && groupMeans(grouping, hits, weights);
  const byGroup = grouping.names.map((name, g) => {
    const result: GroupResult = { ...name, rows: rows[g] };
    if (meanLosses && !Number.isNaN(meanLosses[g])) result.loss = meanLosses[g];
    if (accuracies) result.accuracy = accuracies[g];
    else if (meanLosses) result.rmse = Math.sqrt(2 * meanLosses[g]);
    return result;
  });

  const metrics: GroupMetrics = { byGroup };
  const worstLoss = Math.max(...byGroup.map(({ loss = 0 }) => loss));
  if (meanLosses) metrics.worstGroupLoss = worstLoss;
  if (accuracies) metrics.worstGroupAccuracy = Math.min(...accuracies);
  else metrics.worstGroupRmse = Math.sqrt(2 * worstLoss);
  if (hits && classes.length === 2 && unsplit.names[0].group !== "") {
    const split = byClass ? grouping : splitByClass(unsplit, targets, classes);
    metrics.equalizedOddsGap = equalizedOddsGap(split, groupMeans(split, hits, weights), classes);
  }
  return metrics;
}
