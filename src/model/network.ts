// A network's hidden layers, as a model holds, saves and applies them.
import { arrayOf, expecting, record } from "../checks.ts";
import type { CheckedMatrix } from "../wasm/matrix.ts";
import { linearScores } from "./scores.ts";

/** A hidden layer gives tanh(weights·input + intercepts). */
export interface Layer {
  /** Units × inputs, row-major. */
  weights: Float64Array;
  /** One for each unit. */
  intercepts: Float64Array;
}

export interface SavedLayer {
  weights: number[];
  intercepts: number[];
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

export function saveLayers(layers: readonly Layer[]): SavedLayer[] {
  return layers.map((layer) => ({ weights: [...layer.weights], intercepts: [...layer.intercepts] }));
}

/** Throws unless each layer fits the one before it, and the first fits the encoded `columns`. */
export function loadLayers(saved: unknown = [], columns: number): Layer[] {
  const numbers = arrayOf(expecting("a finite number", Number.isFinite));
  arrayOf(record({ weights: numbers, intercepts: numbers }))(saved, "hiddenLayers");
  let inputs = columns;
  return (saved as SavedLayer[]).map(({ weights, intercepts }, k) => {
    const units = intercepts.length;
    if (units === 0 || weights.length !== units * inputs) {
      throw new Error(
        `hiddenLayers[${k}] has ${weights.length} weights for ${units} units of ${inputs} inputs`,
      );
    }
    inputs = units;
    return { weights: Float64Array.from(weights), intercepts: Float64Array.from(intercepts) };
  });
}
