import { invalidData } from "../data/dataset.ts";
import type { CheckedMatrix } from "../data/matrix/matrix.ts";

/** Rows × outputs, row-major. */
export function linearScores(matrix: CheckedMatrix, weights: Float64Array, intercepts: Float64Array) {
  const { rows, columns, values, sparse } = matrix;
  const outputs = intercepts.length;
  const scores = new Float64Array(rows * outputs);
  for (let i = 0; i < rows; i++) {
    const start = sparse ? sparse.indptr[i] : i * columns;
    const end = sparse ? sparse.indptr[i + 1] : start + columns;
    for (let c = 0; c < outputs; c++) {
      let score = intercepts[c];
      for (let k = start; k < end; k++) {
        score += values[k] * weights[c * columns + (sparse ? sparse.indices[k] : k - start)];
      }
      if (!Number.isFinite(score)) invalidData(`features: row ${i} is so large that its score overflows`);
      scores[i * outputs + c] = score;
    }
  }
  return scores;
}

/** Each row's score for every class. Of two classes the first scores 0, which makes softmax the sigmoid. */
export function classScores(scores: Float64Array, outputs: number): number[][] {
  return Array.from({ length: scores.length / outputs }, (_, i) =>
    outputs === 1 ? [0, scores[i]] : Array.from(scores.subarray(i * outputs, (i + 1) * outputs)),
  );
}
