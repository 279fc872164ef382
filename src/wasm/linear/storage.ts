import type { Arena } from "../arena.ts";
import type { CheckedMatrix } from "../matrix.ts";

/** "binary" is CSR without its values, which are all 1. */
export type StorageKind = "dense" | "sparse" | "binary";

export interface Storage {
  kind: StorageKind;
  entries: number;
  bytes: number;
}

interface SparseArrays {
  indices: Int32Array;
  values?: Float64Array;
}

interface Stored extends Partial<SparseArrays> {
  /** The given row behind each stored one. */
  order: Int32Array;
  indptr?: Int32Array;
}

/** Past this length, mispredicting a row's end costs little beside the row. */
const LONG_ROW = 255;
/** Up to here a faster storage may take more room than CSR would. */
const SMALL_BYTES = 2 ** 27;

export function chooseStorage(
  { rows, columns, nonzeros, binary, sparse }: CheckedMatrix,
  outputs: number,
): Storage {
  const cells = rows * columns;
  // The dense kernels run about three times as fast an entry, but only for one output.
  const denseFrom = outputs === 1 && 8 * cells <= SMALL_BYTES ? 1 / 3 : 2 / 3;
  const keepsRoom = binary && 8 * cells > SMALL_BYTES;
  if (columns > 0 && nonzeros >= denseFrom * cells && !(keepsRoom && sparse)) {
    return { kind: "dense", entries: cells, bytes: 8 * cells };
  }
  const bytes = 4 * (rows + 1) + (binary ? 4 : 12) * nonzeros;
  return { kind: binary ? "binary" : "sparse", entries: nonzeros, bytes };
}

function storeDense(arena: Arena, { rows, columns, values, sparse }: CheckedMatrix): Stored {
  const stored = sparse ? arena.floats(rows * columns) : arena.copyOf(values);
  const order = new Int32Array(rows);
  for (let i = 0; i < rows; i++) order[i] = i;
  for (let i = 0; sparse && i < rows; i++) {
    for (let k = sparse.indptr[i]; k < sparse.indptr[i + 1]; k++)
      stored[i * columns + sparse.indices[k]] = values[k];
  }
  return { order, values: stored };
}

function countNonzeros({ rows, columns, values, sparse, nonzeros }: CheckedMatrix): Int32Array {
  const lengths = new Int32Array(rows);
  for (let i = 0, start = 0; i < rows; i++) {
    const end = sparse ? sparse.indptr[i + 1] : start + columns;
    let length = end - start;
    for (let k = start; nonzeros < values.length && k < end; k++) if (values[k] === 0) length--;
    lengths[i] = length;
    start = end;
  }
  return lengths;
}

/** Each row's place when every window of rows is sorted by length. */
function placesByLength(lengths: Int32Array, window: number): Int32Array {
  const places = new Int32Array(lengths.length);
  const next = new Int32Array(LONG_ROW + 2);
  for (let first = 0; first < lengths.length; first += window) {
    const end = Math.min(lengths.length, first + window);
    next.fill(0)[0] = first;
    for (let i = first; i < end; i++) next[Math.min(lengths[i], LONG_ROW) + 1]++;
    for (let length = 1; length < next.length; length++) next[length] += next[length - 1];
    for (let i = first; i < end; i++) places[i] = next[Math.min(lengths[i], LONG_ROW)]++;
  }
  return places;
}

/** Row i goes to `starts[i]`. */
function copyRows({ rows, values, sparse }: CheckedMatrix, starts: Int32Array, into: SparseArrays): void {
  const { indptr, indices } = sparse as Required<CheckedMatrix>["sparse"];
  const { indices: storedIndices, values: storedValues } = into;
  for (let i = 0; i < rows; i++) {
    const start = indptr[i];
    const end = indptr[i + 1];
    const shift = starts[i] - start;
    if (storedValues)
      for (let k = start; k < end; k++) {
        storedIndices[k + shift] = indices[k];
        storedValues[k + shift] = values[k];
      }
    else for (let k = start; k < end; k++) storedIndices[k + shift] = indices[k];
  }
}

/** `copyRows` for a matrix that holds zeros. */
function copyNonzeros(
  { rows, columns, values, sparse }: CheckedMatrix,
  starts: Int32Array,
  into: SparseArrays,
): void {
  for (let i = 0, k = 0; i < rows; i++) {
    for (let kept = starts[i], end = sparse ? sparse.indptr[i + 1] : k + columns; k < end; k++) {
      if (values[k] === 0) continue;
      if (into.values) into.values[kept] = values[k];
      into.indices[kept++] = sparse ? sparse.indices[k] : k - i * columns;
    }
  }
}

/** Rows of one length lie together, so the processor predicts where each ends: a fifth off a pass. */
function storeSparse(arena: Arena, matrix: CheckedMatrix, withValues: boolean, window: number): Stored {
  const { rows, nonzeros } = matrix;
  const indptr = arena.integers(rows + 1);
  const indices = arena.integers(nonzeros);
  const values = withValues ? arena.floats(nonzeros) : undefined;
  const lengths = countNonzeros(matrix);
  const places = placesByLength(lengths, window);
  const order = new Int32Array(rows);
  for (let i = 0; i < rows; i++) order[places[i]] = i;
  for (let k = 0; k < rows; k++) indptr[k + 1] = indptr[k] + lengths[order[k]];
  const starts = places;
  for (let i = 0; i < rows; i++) starts[i] = indptr[places[i]];
  const copy = matrix.sparse && nonzeros === matrix.values.length ? copyRows : copyNonzeros;
  copy(matrix, starts, { indices, values });
  return { order, indptr, indices, values };
}

/** Copies the matrix in. Rows stay within their chunk, so that threads get like shares. */
export function store(arena: Arena, matrix: CheckedMatrix, kind: StorageKind, chunkRows: number): Stored {
  return kind === "dense"
    ? storeDense(arena, matrix)
    : storeSparse(arena, matrix, kind === "sparse", chunkRows);
}
