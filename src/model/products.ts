// Rows times a layer's weights, in plain JavaScript. Each score takes its terms one by one from left to right, so
// that the size of a tile, or a kernel in place of this file, changes no bit.
import type { CheckedMatrix } from "../wasm/matrix.ts";

/** A layer as its products need it. A weight is its entry of `entries`, times its column's step if there are steps. */
export interface Multiplier {
  /** Outputs × columns, row-major. */
  entries: Float64Array | Int8Array;
  steps?: Float64Array;
  intercepts: Float64Array;
}

/** Row-major. They meet the layer's last columns, which is all of them unless sparse columns come first. */
export type DenseRows = Pick<CheckedMatrix, "rows" | "columns" | "values">;

/** Sets the scores to the intercepts plus the products, in tiles of two rows by four outputs. */
export function denseScores(
  scores: Float64Array,
  { rows, columns, values }: DenseRows,
  { entries, steps, intercepts }: Multiplier,
): void {
  const outputs = intercepts.length;
  const width = entries.length / outputs;
  const first = width - columns;
  for (let upper = 0; upper < rows; upper += 2) {
    // Past the last row or output, the last is computed again.
    const lower = Math.min(upper + 1, rows - 1);
    for (let a = 0; a < outputs; a += 4) {
      const b = Math.min(a + 1, outputs - 1);
      const c = Math.min(a + 2, outputs - 1);
      const d = Math.min(a + 3, outputs - 1);
      let upperA = intercepts[a];
      let upperB = intercepts[b];
      let upperC = intercepts[c];
      let upperD = intercepts[d];
      let lowerA = upperA;
      let lowerB = upperB;
      let lowerC = upperC;
      let lowerD = upperD;
      for (let j = first; j < width; j++) {
        const step = steps ? steps[j] : 1;
        const above = values[upper * columns + j - first] * step;
        const below = values[lower * columns + j - first] * step;
        let weight = entries[a * width + j];
        upperA += above * weight;
        lowerA += below * weight;
        weight = entries[b * width + j];
        upperB += above * weight;
        lowerB += below * weight;
        weight = entries[c * width + j];
        upperC += above * weight;
        lowerC += below * weight;
        weight = entries[d * width + j];
        upperD += above * weight;
        lowerD += below * weight;
      }
      scores[upper * outputs + a] = upperA;
      scores[upper * outputs + b] = upperB;
      scores[upper * outputs + c] = upperC;
      scores[upper * outputs + d] = upperD;
      scores[lower * outputs + a] = lowerA;
      scores[lower * outputs + b] = lowerB;
      scores[lower * outputs + c] = lowerC;
      scores[lower * outputs + d] = lowerD;
    }
  }
}

/** Adds the products to the scores. Four outputs take all the rows in turn, so that their weights stay in the cache. */
export function addSparseScores(
  scores: Float64Array,
  { indptr, indices }: NonNullable<CheckedMatrix["sparse"]>,
  values: ArrayLike<number>,
  { entries, steps, intercepts }: Multiplier,
): void {
  const outputs = intercepts.length;
  const width = entries.length / outputs;
  for (let a = 0; a < outputs; a += 4) {
    const b = Math.min(a + 1, outputs - 1);
    const c = Math.min(a + 2, outputs - 1);
    const d = Math.min(a + 3, outputs - 1);
    for (let row = 0, at = 0; at < scores.length; row++, at += outputs) {
      let sumA = scores[at + a];
      let sumB = scores[at + b];
      let sumC = scores[at + c];
      let sumD = scores[at + d];
      for (let k = indptr[row], end = indptr[row + 1]; k < end; k++) {
        const j = indices[k];
        const value = steps ? values[k] * steps[j] : values[k];
        sumA += value * entries[a * width + j];
        if (a === b) continue;
        sumB += value * entries[b * width + j];
        sumC += value * entries[c * width + j];
        sumD += value * entries[d * width + j];
      }
      // A lone output has its sum in `sumA` alone, so that goes last.
      scores[at + d] = sumD;
      scores[at + c] = sumC;
      scores[at + b] = sumB;
      scores[at + a] = sumA;
    }
  }
}
