// Rows times a layer's weights, in plain JavaScript. Each score takes its terms one by one from left to right, so
// that a kernel in place of this file changes no bit.
import type { CheckedMatrix } from "../wasm/matrix.ts";

/** A layer as its products need it. A weight is its entry of `entries`, times its column's step if there are steps. */
export interface Multiplier {
  /** Outputs × columns, row-major. */
  entries: Float64Array | Int8Array | Int32Array;
  steps?: Float64Array;
  intercepts: Float64Array;
}

/** Dense rows meet the layer's last columns, which is all of them unless sparse columns come first. */
export type Rows = Pick<CheckedMatrix, "rows" | "columns" | "values" | "sparse" | "tail">;

/** Adds the products to the scores. Four outputs take all the rows in turn, so that their weights stay in the cache. */
export function addScores(
  scores: Float64Array,
  { rows, columns, values, sparse }: Rows,
  { entries, steps, intercepts }: Multiplier,
): void {
  const outputs = intercepts.length;
  const width = entries.length / outputs;
  for (let a = 0; a < outputs; a += 4) {
    // Past the last output, the last is computed again.
    const b = Math.min(a + 1, outputs - 1);
    const c = Math.min(a + 2, outputs - 1);
    const d = Math.min(a + 3, outputs - 1);
    for (let row = 0, k = 0, at = 0; row < rows; row++, at += outputs) {
      let sumA = scores[at + a];
      let sumB = scores[at + b];
      let sumC = scores[at + c];
      let sumD = scores[at + d];
      for (const end = sparse ? sparse.indptr[row + 1] : k + columns; k < end; k++) {
        const j = sparse ? sparse.indices[k] : width - end + k;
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
