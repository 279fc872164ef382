// The adversary's side of a sampled update, which every predictor's kernel calls.
import { addTo, get, getInt, put } from "../math/lanes";
import { gather } from "./groups";
import { exponentialRatios } from "./ratios";
import { applyThreshold, Threshold } from "./simplex";

/** How the adversary's y acts on a row. */
export enum WeightRule {
  /** By a weight that is clipped linear in the loss: chi2 and cvar. */
  Clipped = 0,
  /** By a weight that is exponential in the loss: kl. */
  Exponential = 1,
  /** y is one dual variable, which adds its multiple of the target to every slope: auc. */
  Dual = 2,
}

/** Up to `capacity` sampled rows, a multiple of 4. */
@unmanaged
export class Batch {
  rule: WeightRule;
  threshold: Threshold;
  /** The number of rows in the data, and their targets and weights. */
  rowCount: i32;
  rowTargets: usize;
  rowWeights: usize;
  /** Each row's group, and 1 over each group's total weight. 0 when y has an entry for each row. */
  groups: usize;
  inverseGroupWeights: usize;
  capacity: i32;
  /** The sampled rows. The arrays after it have an entry for each. */
  list: usize;
  targets: usize;
  weights: usize;
  losses: usize;
  ratios: usize;
}

function weighByGroup(batch: Batch, count: i32, scale: f64, y: usize, u: usize): void {
  for (let t = 0; t < count; t++) {
    const group = getInt(batch.groups, getInt(batch.list, t));
    const shareOfGroup = get(batch.weights, t) * get(batch.inverseGroupWeights, group);
    put(batch.ratios, t, get(y, group));
    addTo(u, group, scale * batch.rowCount * shareOfGroup * get(batch.losses, t));
  }
}

/** Fills the batch's targets and weights, for the first `count` listed rows. */
export function gatherBatch(batch: Batch, count: i32): void {
  gather(batch.targets, batch.rowTargets, batch.list, count);
  gather(batch.weights, batch.rowWeights, batch.list, count);
}

/**
 * From the batch's losses, fills its ratios and adds its part of scale·∇_yF to u. With y at 0 the ratios come
 * from the threshold and u is left alone. Returns the dual variable; only `WeightRule.Dual` has one, or reads `slopes`.
 */
export function weighBatch(batch: Batch, count: i32, scale: f64, y: usize, u: usize, slopes: usize): f64 {
  if (batch.groups) {
    weighByGroup(batch, count, scale, y, u);
    return 0;
  }
  const hasDual = batch.rule == WeightRule.Dual;
  if (y && !hasDual) gather(batch.ratios, y, batch.list, count);
  else if (batch.rule == WeightRule.Exponential)
    exponentialRatios(batch.threshold, batch.losses, count, batch.ratios);
  else applyThreshold(batch.threshold, batch.losses, count, batch.ratios);
  for (let t = 0; y && t < count; t++) {
    if (hasDual) addTo(u, 0, scale * get(batch.weights, t) * get(batch.targets, t) * get(slopes, t));
    else addTo(u, getInt(batch.list, t), scale * batch.rowCount * get(batch.losses, t));
  }
  return hasDual ? get(y, 0) : 0;
}
