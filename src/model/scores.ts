import { invalidData } from "../errors.ts";
import { argmax } from "../vector.ts";
import type { CheckedMatrix } from "../wasm/matrix.ts";

/** Rows × outputs, row-major. */
export function linearScores(matrix: CheckedMatrix, weights: Float64Array, intercepts: Float64Array) {
  const { rows, columns, values, sparse } = matrix;
  const outputs = intercepts.length;
  const scores = new Float64Array(rows * outputs);
  for (let i = 0; i < rows; i++) {
    const start = sparse ? sparse.indptr[i] : i * columns;
    const end = sparse ? sparse.indptr[i + 1] : start + columns;
    for (let c = 0; c < outputs; c++) {
      const first = c * columns;
      let score = intercepts[c];
      if (sparse) for (let k = start; k < end; k++) score += values[k] * weights[first + sparse.indices[k]];
      else for (let k = start; k < end; k++) score += values[k] * weights[first + k - start];
      scores[i * outputs + c] = score;
    }
  }
  return scores;
}

/** Scores a matrix a block at a time, so that a large table is never encoded whole. */
export function scoreRows(
  { rows, blocks }: { rows: number; blocks: Iterable<CheckedMatrix> },
  outputs: number,
  scoreBlock: (block: CheckedMatrix) => Float64Array,
): Float64Array {
  const scores = new Float64Array(rows * outputs);
  let filled = 0;
  for (const block of blocks) {
    scores.set(scoreBlock(block), filled);
    filled += block.rows * outputs;
  }
  for (let k = 0; k < scores.length; k++) {
    if (!Number.isFinite(scores[k]))
      invalidData(`features: row ${Math.floor(k / outputs)} is so large that its score overflows`);
  }
  return scores;
}

/** The index of the class that a row's scores choose. */
export function chosenClass(scores: Float64Array, outputs: number, row: number): number {
  return outputs === 1 ? Number(scores[row] > 0) : argmax(scores, row * outputs, outputs);
}
