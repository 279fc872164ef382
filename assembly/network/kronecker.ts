// Kronecker-factored curvature (K-FAC, Martens and Grosse 2015) in f32. Orders are multiples of 4.
import { addFloats, atFloat, clearFloats, copyFloats, getFloat, getFour, putFloat, putFour } from "./floats";
import { Layer } from "./network";
import { addProducts } from "./product";

/** The moments of a layer's inputs, or of its deltas. Each matrix is order × order if `full`, else its diagonal. */
@unmanaged
export class Factor {
  order: i32;
  full: bool;
  means: usize;
  moments: usize;
  /** Of the damped covariance. */
  inverse: usize;
}

/** Adds `count` rows to the sums behind the means and the second moments. */
export function addMoments(factor: Factor, rows: usize, count: i32): void {
  const order = factor.order;
  if (factor.full) addProducts(factor.moments, order, order, count, rows, 4, order << 2, rows);
  for (let t = 0; t < count; t++) {
    const row = atFloat(rows, t * order);
    addFloats(factor.means, 1, row, order);
    if (!factor.full) addEntrywise(factor.moments, row, row, order);
  }
}

/** out += a∘b */
function addEntrywise(out: usize, a: usize, b: usize, length: i32): void {
  for (let i = 0; i < length; i += 4)
    putFour(out, i, f32x4.add(getFour(out, i), f32x4.mul(getFour(a, i), getFour(b, i))));
}

/** Gauss-Jordan elimination in place. Damping keeps the matrix well conditioned, so it needs no pivoting. */
export function invertFloats(matrix: usize, order: i32): void {
  for (let k = 0; k < order; k++) {
    const pivotRow = atFloat(matrix, k * order);
    const inverse = f32x4.splat(1 / getFloat(pivotRow, k));
    putFloat(pivotRow, k, 1);
    for (let j = 0; j < order; j += 4) putFour(pivotRow, j, f32x4.mul(getFour(pivotRow, j), inverse));
    for (let i = 0; i < order; i++) {
      if (i == k) continue;
      const row = atFloat(matrix, i * order);
      const multiple = getFloat(row, k);
      putFloat(row, k, 0);
      addFloats(row, -multiple, pivotRow, order);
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
  if (g.full) {
    addProducts(halfway, inputs, width, width, weights, width << 2, 4, g.inverse);
    for (let j = 0; j < width; j++)
      addFloats(newBiases, getFloat(biases, j), atFloat(g.inverse, j * width), width);
  } else {
    for (let i = 0; i < inputs * width; i += width)
      addEntrywise(atFloat(halfway, i), atFloat(weights, i), g.inverse, width);
    addEntrywise(newBiases, biases, g.inverse, width);
  }
  clearFloats(weights, inputs * width);
  for (let i = 0; i < inputs; i++) {
    const row = atFloat(halfway, i * width);
    addFloats(row, -getFloat(a.means, i), newBiases, width);
    if (!a.full) addFloats(atFloat(weights, i * width), getFloat(a.inverse, i), row, width);
  }
  if (a.full) addProducts(weights, inputs, width, inputs, a.inverse, inputs << 2, 4, halfway);
  copyFloats(biases, newBiases, width);
  for (let i = 0; i < inputs; i++)
    addFloats(biases, -getFloat(a.means, i), atFloat(weights, i * width), width);
}
