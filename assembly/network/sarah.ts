// The recursive update on a batch.
import { Batch, gatherBatch, weighBatch } from "../adversary/batch";
import { get, getInt, put } from "../math/lanes";
import { addFloats, clearFloats, widen } from "./floats";
import {
  addFirstGradient,
  addUpperGradient,
  backward,
  forward,
  gatherIfDense,
  loadParameters,
} from "./layers";
import { layerOf, Network, scratchOf } from "./network";

/** Readies the two points of an update, which may take several batches. `xBefore` may be 0. */
export function beginUpdate(network: Network, x: usize, xBefore: usize): void {
  loadParameters(network, x, network.parameters);
  if (xBefore) loadParameters(network, xBefore, network.parametersBefore);
  clearFloats(scratchOf(network, 0).gradient, network.length);
}

/** One point's part of the update, all but the first layer's. That is left in `deltas`. */
function differentiate(
  network: Network,
  batch: Batch,
  count: i32,
  scale: f64,
  parameters: usize,
  y: usize,
  u: usize,
  deltas: usize,
): void {
  const scratch = scratchOf(network, 0);
  forward(network, scratch, batch.list, count, parameters, scratch.values, batch.losses);
  weighBatch(batch, count, scale, y, u, 0);
  backward(network, count, parameters, scratch.values, deltas, scale, batch.weights, batch.ratios);
  addUpperGradient(network, count, scratch.values, deltas, scratch.gradient);
}

/**
 * Sums scale·[∇F(x, y) − ∇F(xBefore, yBefore)] over the batch's first `count` rows, at most a block, in the terms
 * that depend on the data. The part in y goes to u at once. With `subtracts` false there is no point before.
 */
export function addToUpdate(
  network: Network,
  batch: Batch,
  count: i32,
  scale: f64,
  subtracts: bool,
  y: usize,
  yBefore: usize,
  u: usize,
): void {
  const scratch = scratchOf(network, 0);
  gatherBatch(batch, count);
  for (let t = 0; t < count; t++)
    put(batch.weights, t, get(batch.weights, t) * get(network.corrections, getInt(batch.list, t)));
  gatherIfDense(network, scratch, batch.list, count);
  differentiate(network, batch, count, scale, network.parameters, y, u, scratch.deltas);
  if (subtracts) {
    const before = scratchOf(network, 1).deltas;
    differentiate(network, batch, count, -scale, network.parametersBefore, yBefore, u, before);
    // The data is the same at both points, so one product serves for the first layer's difference.
    addFloats(scratch.deltas, 1, before, count * layerOf(network, 0).width);
  }
  addFirstGradient(network, scratch, batch.list, count);
}

/** v += the sum since `beginUpdate`. */
export function endUpdate(network: Network, v: usize): void {
  widen(v, scratchOf(network, 0).gradient, network.length, 1, true);
}
