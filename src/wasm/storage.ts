import type { CheckedMatrix } from "../data/matrix.ts";
import type { Arena } from "./arena.ts";

/** "binary" is CSR without its values, which are all 1. */
export type StorageKind = "dense" | "sparse" | "binary";

export interface Storage {
  kind: StorageKind;
  entries: number;
  bytes: number;
}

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

function storeSparse(arena: Arena, matrix: CheckedMatrix, withValues: boolean) {
  const { rows, columns, values, sparse, nonzeros } = matrix;
  const indptr = arena.integers(rows + 1);
  const indices = arena.integers(nonzeros);
  const stored = withValues ? arena.floats(nonzeros) : undefined;
  if (sparse && nonzeros === values.length) {
    indptr.set(sparse.indptr);
    indices.set(sparse.indices);
    stored?.set(values);
    return [indptr, indices, stored];
  }
  for (let i = 0, k = 0, kept = 0; i < rows; i++) {
    for (const end = sparse ? sparse.indptr[i + 1] : k + columns; k < end; k++) {
      if (values[k] === 0) continue;
      if (stored) stored[kept] = values[k];
      indices[kept++] = sparse ? sparse.indices[k] : k - i * columns;
    }
    indptr[i + 1] = kept;
  }
  return [indptr, indices, stored];
}

/** Copies the matrix in. Returns indptr, indices and values, of which a storage may lack some. */
export function store(
  arena: Arena,
  matrix: CheckedMatrix,
  kind: StorageKind,
): (ArrayBufferView | undefined)[] {
  if (kind === "dense") return [undefined, undefined, storeDense(arena, matrix)];
  return storeSparse(arena, matrix, kind === "sparse");
}
