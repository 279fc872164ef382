import { invalidData } from "../errors.ts";
import { argmax } from "../vector.ts";
import { type Layer, multiplierOf } from "./layer.ts";
import { addScores, type Rows } from "./products.ts";

let addFirstScores = addScores;

/**
 * For a kernel that gives the bits of `addScores`, on dense rows whose scores are still the intercepts. It is handed
 * in, so that a model does not import WebAssembly.
 */
export function useDenseKernel(kernel: typeof addScores): void {
  addFirstScores = kernel;
}

/** Rows × outputs, row-major. */
function layerScores(matrix: Rows, layer: Layer): Float64Array {
  const { rows, sparse, tail } = matrix;
  const { intercepts } = layer;
  const multiplier = multiplierOf(layer);
  const scores = new Float64Array(rows * intercepts.length);
  for (let k = 0; k < scores.length; k++) scores[k] = intercepts[k % intercepts.length];
  if (tail || !sparse) addFirstScores(scores, tail ? { rows, ...tail } : matrix, multiplier);
  if (sparse) addScores(scores, matrix, multiplier);
  return scores;
}

function hiddenValues(inputs: Rows, layer: Layer): Rows {
  const values = layerScores(inputs, layer);
  for (let i = 0; i < values.length; i++) values[i] = Math.tanh(values[i]);
  return { rows: inputs.rows, columns: layer.intercepts.length, values };
}

/** Scores a matrix a block at a time, so that a large table is never encoded whole. */
export function scoreRows(
  { rows, blocks }: { rows: number; blocks: Iterable<Rows> },
  hiddenLayers: Layer[],
  outputLayer: Layer,
): Float64Array {
  const outputs = outputLayer.intercepts.length;
  let scores: Float64Array | undefined;
  let filled = 0;
  for (const block of blocks) {
    const part = layerScores(hiddenLayers.reduce(hiddenValues, block), outputLayer);
    for (let k = 0; k < part.length; k++) {
      if (!Number.isFinite(part[k]))
        invalidData(`features: row ${filled + Math.floor(k / outputs)} is so large that its score overflows`);
    }
    if (block.rows === rows) return part;
    scores ??= new Float64Array(rows * outputs);
    scores.set(part, filled * outputs);
    filled += block.rows;
  }
  return scores as Float64Array;
}

/** The index of the class that a row's scores choose. */
export function chosenClass(scores: Float64Array, outputs: number, row: number): number {
  return outputs === 1 ? Number(scores[row] > 0) : argmax(scores, row * outputs, outputs);
}
