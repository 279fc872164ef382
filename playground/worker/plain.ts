// What the kernels are timed against: the same work in plain JavaScript, on typed arrays.

export interface Dense {
  rows: number;
  columns: number;
  values: Float64Array;
}

export interface Sparse extends Dense {
  indptr: Int32Array;
  indices: Int32Array;
}

/** Leaves the row's loss in out[0] and its slope in out[1], for one exp and one log1p. */
function logistic(score: number, label: number, out: Float64Array): void {
  const margin = label * score;
  const small = Math.exp(-Math.abs(margin));
  out[0] = Math.max(-margin, 0) + Math.log1p(small);
  out[1] = (-label * (margin > 0 ? small : 1)) / (1 + small);
}

export function sparseGradient(
  matrix: Sparse,
  labels: Float64Array,
  x: Float64Array,
  out: Float64Array,
): number {
  const { rows, indptr, indices, values } = matrix;
  const row = new Float64Array(2);
  let loss = 0;
  out.fill(0);
  for (let i = 0; i < rows; i++) {
    const end = indptr[i + 1];
    let score = 0;
    for (let k = indptr[i]; k < end; k++) score += values[k] * x[indices[k]];
    logistic(score, labels[i], row);
    loss += row[0];
    const slope = row[1] / rows;
    for (let k = indptr[i]; k < end; k++) out[indices[k]] += slope * values[k];
  }
  return loss / rows;
}

export function denseGradient(
  matrix: Dense,
  labels: Float64Array,
  x: Float64Array,
  out: Float64Array,
): number {
  const { rows, columns, values } = matrix;
  const row = new Float64Array(2);
  let loss = 0;
  out.fill(0);
  for (let i = 0, start = 0; i < rows; i++, start += columns) {
    let score = 0;
    for (let j = 0; j < columns; j++) score += values[start + j] * x[j];
    logistic(score, labels[i], row);
    loss += row[0];
    const slope = row[1] / rows;
    for (let j = 0; j < columns; j++) out[j] += slope * values[start + j];
  }
  return loss / rows;
}

export function projectBySorting(values: Float64Array, out: Float64Array): void {
  out.set(values);
  out.sort().reverse();
  let excess = -1;
  let kept = 0;
  while (kept < out.length && out[kept] * kept > excess) excess += out[kept++];
  const threshold = excess / kept;
  for (let i = 0; i < out.length; i++) out[i] = Math.max(values[i] - threshold, 0);
}
