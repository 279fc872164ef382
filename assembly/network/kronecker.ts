// Kronecker-factored curvature (K-FAC, Martens and Grosse 2015) in f32. Orders are multiples of 4.
import { addFloats, atFloat, clearFloats, copyFloats, getFloat, getFour, putFloat, putFour } from "./floats";
import { Layer } from "./network";
import { addProducts } from "./product";

/**
 * The moments of a layer's inputs, or of its deltas. Only square blocks on the diagonal are kept, one below the
 * other, so each matrix is order × block. `block` is a multiple of 4, or 1 for the data's own factor.
 */
@unmanaged
export class Factor {
  order: i32;
  block: i32;
  means: usize;
  moments: usize;
  /** Of the damped covariance. */
  inverse: usize;
}

/** Adds `count` rows to the sums behind the means and the second moments. */
export function addMoments(factor: Factor, rows: usize, count: i32): void {
  const order = factor.order;
  const block = factor.block;
  for (let first = 0; first < order; first += block) {
    const size = min(block, order - first);
    const part = atFloat(rows, first);
    addProducts(
      atFloat(factor.moments, first * block),
      size,
      size,
      count,
      part,
      4,
      order << 2,
      part,
      block,
      order,
    );
  }
  for (let t = 0; t < count; t++) addFloats(factor.means, 1, atFloat(rows, t * order), order);
}

/** Gauss-Jordan elimination in place. Damping keeps each block well conditioned, so it needs no pivoting. */
export function invertBlocks(factor: Factor): void {
  const block = factor.block;
  for (let k = 0; k < factor.order; k++) {
    const column = k % block;
    const end = min(factor.order, k - column + block);
    const pivotRow = atFloat(factor.inverse, k * block);
    const inverse = f32x4.splat(1 / getFloat(pivotRow, column));
    putFloat(pivotRow, column, 1);
    for (let j = 0; j < block; j += 4) putFour(pivotRow, j, f32x4.mul(getFour(pivotRow, j), inverse));
    for (let i = k - column; i < end; i++) {
      if (i == k) continue;
      const row = atFloat(factor.inverse, i * block);
      const multiple = getFloat(row, column);
      putFloat(row, column, 0);
      addFloats(row, -multiple, pivotRow, block);
    }
  }
}

/**
 * Replaces one layer's part of v by A⁻¹·V·G⁻¹, where A is the second moment of its inputs and a 1 for the
 * bias. Centring the inputs first reduces A to their covariance. `spare` is as long as v.
 */
export function preconditionLayer(layer: Layer, a: Factor, g: Factor, v: usize, spare: usize): void {
  const inputs = layer.inputs;
  const width = layer.width;
  const weights = atFloat(v, layer.weightsAt);
  const biases = atFloat(v, layer.biasesAt);
  const halfway = atFloat(spare, layer.weightsAt);
  const newBiases = atFloat(spare, layer.biasesAt);
  clearFloats(halfway, inputs * width);
  clearFloats(newBiases, width);
  for (let first = 0; first < width; first += g.block) {
    const size = min(g.block, width - first);
    const inverse = atFloat(g.inverse, first * g.block);
    addProducts(
      atFloat(halfway, first),
      inputs,
      size,
      size,
      atFloat(weights, first),
      width << 2,
      4,
      inverse,
      width,
      g.block,
    );
    for (let j = 0; j < size; j++)
      addFloats(atFloat(newBiases, first), getFloat(biases, first + j), atFloat(inverse, j * g.block), size);
  }
  for (let i = 0; i < inputs; i++)
    addFloats(atFloat(halfway, i * width), -getFloat(a.means, i), newBiases, width);
  clearFloats(weights, inputs * width);
  for (let first = 0; first < inputs; first += a.block) {
    const size = min(a.block, inputs - first);
    const inverse = atFloat(a.inverse, first * a.block);
    const out = atFloat(weights, first * width);
    const rows = atFloat(halfway, first * width);
    if (size == 1) addFloats(out, getFloat(inverse, 0), rows, width);
    else addProducts(out, size, width, size, inverse, a.block << 2, 4, rows);
  }
  copyFloats(biases, newBiases, width);
  for (let i = 0; i < inputs; i++)
    addFloats(biases, -getFloat(a.means, i), atFloat(weights, i * width), width);
}
