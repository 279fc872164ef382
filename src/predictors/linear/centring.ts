// A column far from 0, such as a timestamp, is nearly parallel to the intercept, and rounding hides what it varies by.
// The intercept has no penalty, so taking a constant off a column changes nothing but the intercept's value.
import { checkMatrix } from "../../data/matrix/matrix.ts";
import type { CheckedMatrix } from "../../wasm/matrix.ts";

export interface Offset {
  column: number;
  centre: number;
  /** The weighted root mean square of the column as it was given. */
  size: number;
}

/** Centring only has to be roughly right, so this many evenly spaced rows decide it. */
const SAMPLE_ROWS = 16;
/** A column is centred if three quarters of the sample lie within this share of one of its values. */
const NEAR = 1 / 8;
/** The rows that offer such a value. More than one, since a row may be an outlier. */
const PROBE_ROWS = 3;

const rowStart = ({ sparse, columns }: CheckedMatrix, row: number) => sparse?.indptr[row] ?? row * columns;

function entryAt(matrix: CheckedMatrix, row: number, column: number): number {
  const { sparse, values } = matrix;
  let low = rowStart(matrix, row);
  if (!sparse) return values[low + column];
  for (let high = sparse.indptr[row + 1]; low < high; ) {
    const middle = (low + high) >> 1;
    if (sparse.indices[middle] === column) return values[middle];
    if (sparse.indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

function findOffsets(matrix: CheckedMatrix): Offset[] {
  const { rows, values, sparse } = matrix;
  const spaced = (length: number) =>
    Array.from({ length }, (_, k) => Math.floor(((k + 0.5) * rows) / length));
  const sample = spaced(Math.min(rows, SAMPLE_ROWS));
  const found = new Map<number, Offset>();
  for (const probe of spaced(PROBE_ROWS)) {
    const start = rowStart(matrix, probe);
    for (let k = start, end = rowStart(matrix, probe + 1); k < end; k++) {
      const centre = values[k];
      if (Math.abs(centre) <= 1) continue;
      const column = sparse ? sparse.indices[k] : k - start;
      let missesLeft = sample.length >> 2;
      for (let t = 0; t < sample.length && missesLeft >= 0; t++)
        if (Math.abs(entryAt(matrix, sample[t], column) - centre) > NEAR * Math.abs(centre)) missesLeft--;
      if (missesLeft < 0) continue;
      const sorted = Float64Array.from(sample, (row) => entryAt(matrix, row, column)).sort();
      found.set(column, { column, centre: sorted[sample.length >> 1], size: 0 });
    }
  }
  return [...found.values()].sort((a, b) => a.column - b.column);
}

/** A copy of the matrix with the offsets taken off, which also fills in their sizes. */
function subtract(matrix: CheckedMatrix, offsets: Offset[], weights?: Float64Array): CheckedMatrix {
  const { rows, columns, sparse } = matrix;
  const room = matrix.values.length + (sparse ? rows * offsets.length : 0);
  const values = new Float64Array(room);
  const indices = new Int32Array(sparse ? room : 0);
  const indptr = new Int32Array(rows + 1);
  let totalWeight = 0;
  for (let i = 0, k = 0, kept = 0; i < rows; i++) {
    const weight = weights?.[i] ?? 1;
    const start = k;
    const end = rowStart(matrix, i + 1);
    // Merges the row's entries with the offsets, since a sparse row may lack a column that has one.
    for (let next = 0; k < end || next < offsets.length; kept++) {
      const stored = k === end ? columns : sparse ? sparse.indices[k] : k - start;
      const offset = next < offsets.length && offsets[next].column <= stored ? offsets[next++] : undefined;
      const column = offset ? offset.column : stored;
      const value = column === stored ? matrix.values[k++] : 0;
      if (offset) offset.size += weight * value * value;
      if (sparse) indices[kept] = column;
      values[kept] = offset ? value - offset.centre : value;
    }
    indptr[i + 1] = kept;
    totalWeight += weight;
  }
  for (const offset of offsets) offset.size = Math.sqrt(offset.size / totalWeight);
  const used = { rows, columns, values: values.subarray(0, indptr[rows]) };
  return checkMatrix(sparse ? { ...used, indptr, indices: indices.subarray(0, indptr[rows]) } : used);
}

/** Takes its median off each column that lies far from 0. Most data has none, and is not copied. */
export function centreColumns(
  matrix: CheckedMatrix,
  weights?: Float64Array,
): { matrix: CheckedMatrix; offsets: Offset[] } {
  const offsets = matrix.largest > 1 && !matrix.tail ? findOffsets(matrix) : [];
  return { matrix: offsets.length > 0 ? subtract(matrix, offsets, weights) : matrix, offsets };
}
