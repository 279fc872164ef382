// A network's hidden layers, as a model holds and applies them.
import type { CheckedMatrix } from "../wasm/matrix.ts";
import { linearScores } from "./scores.ts";

/** A hidden layer gives tanh(weights·input + intercepts). */
export interface Layer {
  /** Units × inputs, row-major. */
  weights: Float64Array;
  /** One for each unit. */
  intercepts: Float64Array;
}

/** What the output layer reads: the last hidden layer's values, or the features if there is none. */
export function lastHiddenValues(features: CheckedMatrix, layers: readonly Layer[]): CheckedMatrix {
  return layers.reduce((inputs, { weights, intercepts }) => {
    const values = linearScores(inputs, weights, intercepts);
    for (let i = 0; i < values.length; i++) values[i] = Math.tanh(values[i]);
    const { rows } = inputs;
    return { rows, columns: intercepts.length, values, nonzeros: values.length, largest: 1, binary: false };
  }, features);
}
