// The forward and backward pass over one block of listed rows. Rows past `count` hold leftovers.
import { get, getInt, put } from "../math/lanes";
import { applyLoss } from "../objective/losses";
import { activate, multiplyBySlopes } from "./activation";
import {
  addFloats,
  atFloat,
  clearFloats,
  copyFloats,
  getFloat,
  getFour,
  narrow,
  putFloat,
  putFour,
  SMALLEST,
  widen,
} from "./floats";
import { addInputGradient, addInputProducts, gatherRows } from "./inputs";
import { layerOf, Network, Scratch } from "./network";
import { addProducts } from "./product";

/** Makes the f32 copy of x that the passes read. */
export function loadParameters(network: Network, x: usize, parameters: usize): void {
  narrow(parameters, x, network.length);
  for (let k = 1; k <= network.hiddenLayers; k++) {
    const layer = layerOf(network, k);
    const weights = atFloat(parameters, layer.weightsAt);
    const transpose = atFloat(parameters, layer.transposeAt);
    for (let j = 0, inputs = layer.inputs, width = layer.width; j < layer.units; j++)
      for (let i = 0; i < inputs; i++) putFloat(transpose, j * inputs + i, getFloat(weights, i * width + j));
  }
}

export function gatherIfDense(network: Network, scratch: Scratch, list: usize, count: i32): void {
  if (!network.inputs.indptr) gatherRows(network.inputs, list, count, scratch.gathered);
}

/** Writes the rows' losses, and replaces their scores by the loss's slopes. The loss itself is taken in f64. */
function applyOutputLoss(
  network: Network,
  scratch: Scratch,
  list: usize,
  count: i32,
  out: usize,
  losses: usize,
): void {
  const last = layerOf(network, network.hiddenLayers);
  const scores = scratch.scores;
  const targets = scratch.targets;
  for (let t = 0; t < count; t++) put(targets, t, get(network.targets, getInt(list, t)));
  if (last.units > 1) {
    widen(scores, out, count * last.width, 1, false);
    applyLoss(network.loss, scores, targets, count, losses, last.units, last.width);
    narrow(out, scores, count * last.width);
    return;
  }
  for (let t = 0; t < count; t++) put(scores, t, getFloat(out, 4 * t));
  applyLoss(network.loss, scores, targets, count, losses, 1, 1);
  for (let t = 0; t < count; t++) {
    const slope = get(scores, t) as f32;
    putFloat(out, 4 * t, abs(slope) < SMALLEST ? 0 : slope);
  }
}

/** Writes the activations and the loss's slopes to the block `values`, and the rows' losses to `losses`. */
export function forward(
  network: Network,
  scratch: Scratch,
  list: usize,
  count: i32,
  parameters: usize,
  values: usize,
  losses: usize,
): void {
  let below: usize = 0;
  for (let k = 0; k <= network.hiddenLayers; k++) {
    const layer = layerOf(network, k);
    const width = layer.width;
    const out = atFloat(values, layer.valuesAt);
    const weights = atFloat(parameters, layer.weightsAt);
    const biases = atFloat(parameters, layer.biasesAt);
    for (let t = 0; t < ((count + 3) & ~3); t++) copyFloats(atFloat(out, t * width), biases, width);
    if (k == 0) addInputProducts(network.inputs, list, count, scratch.gathered, weights, width, out);
    else addProducts(out, count, width, layer.inputs, below, layer.inputs << 2, 4, weights);
    if (k < network.hiddenLayers) activate(out, count * width);
    below = out;
  }
  applyOutputLoss(network, scratch, list, count, below, losses);
}

/** Fills the block `deltas`, for the sum of scale·weight·ratio·loss over the rows. */
export function backward(
  network: Network,
  count: i32,
  parameters: usize,
  values: usize,
  deltas: usize,
  scale: f64,
  weights: usize,
  ratios: usize,
): void {
  const last = layerOf(network, network.hiddenLayers);
  for (let t = 0, i = last.valuesAt; t < count; t++) {
    const multiplier = (scale * get(weights, t) * get(ratios, t)) as f32;
    const factor = f32x4.splat(abs(multiplier) < SMALLEST ? 0 : multiplier);
    for (const end = i + last.width; i < end; i += 4)
      putFour(deltas, i, f32x4.mul(factor, getFour(values, i)));
  }
  for (let k = network.hiddenLayers; k > 0; k--) {
    const layer = layerOf(network, k);
    const belowAt = layerOf(network, k - 1).valuesAt;
    const own = atFloat(deltas, layer.valuesAt);
    const out = atFloat(deltas, belowAt);
    const transpose = atFloat(parameters, layer.transposeAt);
    clearFloats(out, ((count + 3) & ~3) * layer.inputs);
    addProducts(out, count, layer.inputs, layer.units, own, layer.width << 2, 4, transpose);
    multiplyBySlopes(out, atFloat(values, belowAt), count * layer.inputs);
  }
}

/** Adds the gradient in layer k's biases, and in its weights unless it is the first. */
function addLayerGradient(
  network: Network,
  k: i32,
  count: i32,
  values: usize,
  deltas: usize,
  out: usize,
): void {
  const layer = layerOf(network, k);
  const width = layer.width;
  const own = atFloat(deltas, layer.valuesAt);
  for (let t = 0; t < count; t++) addFloats(atFloat(out, layer.biasesAt), 1, atFloat(own, t * width), width);
  if (k == 0) return;
  const below = atFloat(values, layerOf(network, k - 1).valuesAt);
  addProducts(atFloat(out, layer.weightsAt), layer.inputs, width, count, below, 4, layer.inputs << 2, own);
}

/** Adds the gradient in every layer but the first. */
export function addUpperGradient(
  network: Network,
  count: i32,
  values: usize,
  deltas: usize,
  out: usize,
): void {
  for (let k = 1; k <= network.hiddenLayers; k++) addLayerGradient(network, k, count, values, deltas, out);
}

/** The first layer comes first among the parameters and in a block. */
export function addFirstGradient(network: Network, scratch: Scratch, list: usize, count: i32): void {
  const width = layerOf(network, 0).width;
  addLayerGradient(network, 0, count, 0, scratch.deltas, scratch.gradient);
  addInputGradient(network.inputs, list, count, scratch.gathered, scratch.deltas, width, scratch.gradient);
}
