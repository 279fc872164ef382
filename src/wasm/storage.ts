import type { CheckedMatrix } from "../data/matrix.ts";
import type { Arena } from "./arena.ts";

/** "binary" is CSR without its values, which are all 1. */
export type StorageKind = "dense" | "sparse" | "binary";

export interface Storage {
  kind: StorageKind;
  entries: number;
  bytes: number;
}

interface StoredArrays {
  indptr?: Int32Array;
  indices?: Int32Array;
  values?: Float64Array;
}

const SHORT_ROW = 32;
const WINDOW_ROWS = 2048;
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

function storeDense(arena: Arena, { rows, columns, values, sparse }: CheckedMatrix): Float64Array {
  const stored = arena.floats(rows * columns);
  if (!sparse) stored.set(values);
  for (let i = 0; sparse && i < rows; i++) {
    for (let k = sparse.indptr[i]; k < sparse.indptr[i + 1]; k++)
      stored[i * columns + sparse.indices[k]] = values[k];
  }
  return stored;
}

function storeSparse(arena: Arena, matrix: CheckedMatrix, withValues: boolean): StoredArrays {
  const { rows, columns, values, sparse, nonzeros } = matrix;
  const indptr = arena.integers(rows + 1);
  const indices = arena.integers(nonzeros);
  const stored = withValues ? arena.floats(nonzeros) : undefined;
  if (sparse && nonzeros === values.length) {
    indptr.set(sparse.indptr);
    indices.set(sparse.indices);
    stored?.set(values);
    return { indptr, indices, values: stored };
  }
  for (let i = 0, k = 0, kept = 0; i < rows; i++) {
    for (const end = sparse ? sparse.indptr[i + 1] : k + columns; k < end; k++) {
      if (values[k] === 0) continue;
      if (stored) stored[kept] = values[k];
      indices[kept++] = sparse ? sparse.indices[k] : k - i * columns;
    }
    indptr[i + 1] = kept;
  }
  return { indptr, indices, values: stored };
}

/** Copies the matrix in. A storage may lack some of the arrays. */
export function store(arena: Arena, matrix: CheckedMatrix, kind: StorageKind): StoredArrays {
  return kind === "dense"
    ? { values: storeDense(arena, matrix) }
    : storeSparse(arena, matrix, kind === "sparse");
}

/**
 * The order in which passes visit the rows. Short sparse rows go by length, a window at a time,
 * so that the processor predicts where each one ends and the window stays in cache.
 */
export function visitingOrder(arena: Arena, rows: number, indptr: Int32Array | undefined): Int32Array {
  const order = arena.integers(rows);
  if (!indptr || indptr[rows] > SHORT_ROW * rows) {
    for (let i = 0; i < rows; i++) order[i] = i;
    return order;
  }
  const places = new Int32Array(4 * SHORT_ROW + 2);
  const bucket = (i: number) => Math.min(indptr[i + 1] - indptr[i], 4 * SHORT_ROW);
  for (let first = 0; first < rows; first += WINDOW_ROWS) {
    const end = Math.min(rows, first + WINDOW_ROWS);
    places.fill(0)[0] = first;
    for (let i = first; i < end; i++) places[bucket(i) + 1]++;
    for (let b = 1; b < places.length; b++) places[b] += places[b - 1];
    for (let i = first; i < end; i++) order[places[bucket(i)]++] = i;
  }
  return order;
}
