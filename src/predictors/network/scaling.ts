// The scaling of a network's inputs, which makes a fit independent of the columns' units and offsets.

import { invalidData } from "../../errors.ts";
import type { CheckedMatrix } from "../../wasm/matrix.ts";
import type { StoredInputs } from "../../wasm/network/network.ts";
import { mergeTail } from "../../wasm/tail.ts";

/** A column that varies, which the network sees as (value − centre)·factor. */
export interface ScaledColumn {
  column: number;
  centre: number;
  factor: number;
  /** Of the scaled values. */
  mean: number;
  variance: number;
}

export interface Scaling {
  /** The network's inputs in order, the centred ones first. */
  inputs: ScaledColumn[];
  centred: number;
  /** The value of each column that has only one, and 0 for the others. */
  constants: Float64Array;
  sparse: boolean;
  entries: number;
}

/** A spread below this share of the mean is rounding error. */
const ROUNDING = 1e-13;
/** The sparse kernels take about three times as long for an entry, as measured. */
const DENSE_FROM = 1 / 3;

/** So many mostly-zero columns are words or pixels, in one unit. Keeping it was worth two points of accuracy on text. */
const MANY_COLUMNS = 100;
const LIKE_SIZE = 10;

/** Calls `visit` with each row's number and the range of its entries in `block`. */
function forEachRow(
  matrix: CheckedMatrix,
  visit: (row: number, block: CheckedMatrix, start: number, end: number) => void,
): void {
  let row = 0;
  for (const given of matrix.blocks?.() ?? [matrix]) {
    const block = mergeTail(given);
    const { rows, columns, sparse } = block;
    for (let i = 0; i < rows; i++, row++) {
      if (sparse) visit(row, block, sparse.indptr[i], sparse.indptr[i + 1]);
      else visit(row, block, i * columns, (i + 1) * columns);
    }
  }
}

/** Sums over each column's nonzeros of d = value/first − 1, which neither a large offset nor a large unit upsets. */
function sumColumns(matrix: CheckedMatrix) {
  const [counts, firsts, sums, squares] = [0, 0, 0, 0].map(() => new Float64Array(matrix.columns));
  forEachRow(matrix, (_, { values, sparse }, start, end) => {
    for (let k = start; k < end; k++) {
      const value = values[k];
      if (value === 0) continue;
      const j = sparse ? sparse.indices[k] : k - start;
      if (counts[j]++ === 0) firsts[j] = value;
      const d = (value - firsts[j]) / firsts[j];
      sums[j] += d;
      squares[j] += d * d;
    }
  });
  return { counts, firsts, sums, squares };
}

/** Scales columns of like size alike. Their differences then mean something, as idf weights do. */
function shareUnit(columns: ScaledColumn[]): void {
  const median = Float64Array.from(columns, ({ factor }) => factor).sort()[columns.length >> 1];
  for (const column of columns) {
    const ratio = median / column.factor;
    if (ratio > LIKE_SIZE || ratio < 1 / LIKE_SIZE) continue;
    column.factor = median;
    column.mean *= ratio;
    column.variance *= ratio * ratio;
  }
}

/**
 * A column that is mostly nonzero is standardised. Any other keeps its zeros, and its nonzeros get a mean square
 * of 1: its standard deviation would blow up a rare word or category. An indicator becomes 0 and 1, less any centre.
 */
export function learnScaling(matrix: CheckedMatrix): Scaling {
  const { rows, columns } = matrix;
  const { counts, firsts, sums, squares } = sumColumns(matrix);
  const constants = new Float64Array(columns);
  const centred: ScaledColumn[] = [];
  const others: ScaledColumn[] = [];
  let entries = 0;
  for (let column = 0; column < columns; column++) {
    const count = counts[column];
    if (count === 0) continue;
    // In units of the first nonzero. A zero has d = −1.
    const shift = (sums[column] - (rows - count)) / rows;
    const variance = (squares[column] + (rows - count)) / rows - shift * shift;
    const unit = firsts[column];
    const mean = unit + unit * shift;
    if (!Number.isFinite(variance))
      invalidData(`features: the values of column ${column} span more than 150 orders of magnitude`);
    if (!(variance > ROUNDING * ROUNDING)) {
      constants[column] = mean;
      continue;
    }
    const isCentred = count > rows / 2;
    const spread =
      isCentred && squares[column] > 0 ? variance : 1 + (2 * sums[column] + squares[column]) / count;
    const factor = 1 / Math.sqrt(spread) / Math.abs(unit);
    const centre = isCentred ? mean : 0;
    (isCentred ? centred : others).push({
      column,
      centre,
      factor,
      mean: (mean - centre) * factor,
      variance: variance / spread,
    });
    entries += isCentred ? rows : count;
  }
  if (others.length >= MANY_COLUMNS) shareUnit(others);
  const inputs = centred.concat(others);
  const sparse = entries < DENSE_FROM * rows * inputs.length;
  return {
    inputs,
    centred: centred.length,
    constants,
    sparse,
    entries: sparse ? entries : rows * inputs.length,
  };
}

/** Writes the scaled rows. Dense rows are `stride` apart; a sparse row begins with every centred input. */
export function storeScaled(
  matrix: CheckedMatrix,
  scaling: Scaling,
  stored: StoredInputs,
  stride: number,
): void {
  const { inputs, centred } = scaling;
  const { values: out, indptr, indices } = stored;
  const places = new Int32Array(matrix.columns).fill(-1);
  for (const [place, { column }] of inputs.entries()) places[column] = place;
  const centres = Float64Array.from(inputs, ({ centre }) => centre);
  const factors = Float64Array.from(inputs, ({ factor }) => factor);
  const zeros = Float32Array.from({ length: centred }, (_, place) => -centres[place] * factors[place]);
  const centredPlaces = Int32Array.from(zeros.keys());
  forEachRow(matrix, (row, { values, sparse }, start, end) => {
    const first = indptr ? indptr[row] : row * stride;
    let next = first + centred;
    out.set(zeros, first);
    indices?.set(centredPlaces, first);
    for (let k = start; k < end; k++) {
      const place = places[sparse ? sparse.indices[k] : k - start];
      if (place < 0 || values[k] === 0) continue;
      const scaled = (values[k] - centres[place]) * factors[place];
      if (indices && place >= centred) {
        indices[next] = place;
        out[next++] = scaled;
      } else out[first + place] = scaled;
    }
    if (indptr) indptr[row + 1] = next;
  });
}
