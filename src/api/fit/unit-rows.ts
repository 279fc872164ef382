// The default regulariser suits columns with a variance of about 1, and overwhelms a few rows of length 1.

import { sum } from "../../data/dataset.ts";
import type { TrainingData } from "../../data/training.ts";
import type { Model } from "../../model/model.ts";

/** So many rows, evenly spread, stand for all. */
const SAMPLE = 32;
/** Rounding to a few digits moves a squared length by less than this. */
const SLACK = 0.02;
/**
 * The least that a class's rows should add to the curvature, where the default regulariser adds 1. Below this,
 * three sets of embeddings mostly lost from 5 to 40 points of held-out accuracy.
 */
const ENOUGH_CURVATURE = 100;
/** A model that does this well on its training rows needs no warning. */
const GOOD_FIT = 0.95;

/** Whether the rows of a matrix have length 1, and vary too little in all to outweigh the default regulariser. */
function areFewUnitRows({ matrix, encoding, classes, weights }: TrainingData): boolean {
  if (encoding.table || matrix.binary) return false;
  const { rows, columns, values, sparse } = matrix;
  const count = Math.min(rows, SAMPLE);
  let totals: Float64Array | undefined;
  let squares = 0;
  /** The products of each row with each other one. */
  let overlaps = 0;
  for (let drawn = 0; drawn < count; drawn++) {
    const i = Math.floor((drawn * rows) / count);
    const [start, end] = sparse ? [sparse.indptr[i], sparse.indptr[i + 1]] : [i * columns, (i + 1) * columns];
    let square = 0;
    for (let k = start; k < end; k++) square += values[k] * values[k];
    if (square > 0 && Math.abs(square - 1) > SLACK) return false;
    squares += square;
    totals ??= new Float64Array(columns);
    for (let k = start; k < end; k++) {
      const j = sparse ? sparse.indices[k] : k - start;
      overlaps += 2 * totals[j] * values[k];
      totals[j] += values[k];
    }
  }
  const variance = (squares - (squares + overlaps) / count) / count;
  return ((weights ? sum(weights) : rows) * variance) / Math.max(2, classes.length) < ENOUGH_CURVATURE;
}

/** For a fit at the default strength. A network scales its own inputs. */
export function noteOverRegularisation(model: Model, data: TrainingData): void {
  if (model.hiddenLayers.length > 0 || !areFewUnitRows(data)) return;
  const { balancedAccuracy, r2 } = model.evaluate(data.dataset);
  if (((balancedAccuracy ?? r2) as number) >= GOOD_FIT) return;
  model.report.notes.unshift(
    "The rows have length 1, and are too few or too alike for the default regulariser, so the model underfits. " +
      "Give them as a table's column in the option vector, or choose the strength with crossValidate.",
  );
}
