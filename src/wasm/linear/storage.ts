import type { Arena } from "../arena.ts";
import type { CheckedMatrix } from "../matrix.ts";

/** "binary" is CSR without its values, which are all 1. Either kind of CSR may have dense columns behind it. */
export type StorageKind = "dense" | "sparse" | "binary";

export interface Storage {
  kind: StorageKind;
  /** How many of the columns, from the last, are dense, and whether they stay 32-bit. */
  denseColumns: number;
  narrow: boolean;
  entries: number;
  bytes: number;
}

interface Exports {
  renumber(indices: number, count: number, places: number): void;
}

interface SparseArrays {
  indices: Int32Array;
  values?: Float64Array;
}

interface Stored extends Partial<SparseArrays> {
  /** The given row behind each stored one. */
  order: Int32Array;
  indptr?: Int32Array;
  dense?: Float32Array | Float64Array;
}

/** Past this length, mispredicting a row's end costs little beside the row. */
const LONG_ROW = 255;
/** Wide data takes few passes. With rows this long on average, a plain copy saves more than sorting them would. */
const LONG_WIDE_ROW = 48;
/** Up to here a faster storage may take more room than CSR would. */
const SMALL_BYTES = 2 ** 27;

/** Below this many entries for each column, sweeps over x rival the passes, and empty columns are worth finding. */
const FEW_ENTRIES_PER_COLUMN = 16;
/** A model has a weight for every given column. Past this many, the data is better refused as too large. */
const MAX_MODEL_WEIGHTS = 2 ** 27;

export function chooseStorage(matrix: CheckedMatrix, outputs: number): Storage {
  const { rows, columns, nonzeros, binary, tail } = matrix;
  const narrow = !!tail || (matrix.narrow ?? matrix.values instanceof Float32Array);
  const cellBytes = narrow ? 4 : 8;
  const cells = rows * columns;
  const isSmall = cellBytes * cells <= SMALL_BYTES;
  // The dense kernels run about three times as fast an entry, but only for one output.
  const denseFrom = narrow || (outputs === 1 && isSmall) ? 1 / 3 : 2 / 3;
  const isDense = !tail && columns > 0 && nonzeros >= denseFrom * cells && (isSmall || !binary);
  const denseColumns = isDense ? columns : (tail?.columns ?? 0);
  const sparseBytes = isDense ? 0 : 4 * (rows + 1) + (binary ? 4 : 12) * nonzeros;
  return {
    kind: isDense ? "dense" : binary ? "binary" : "sparse",
    denseColumns,
    narrow,
    entries: (isDense ? 0 : nonzeros) + rows * denseColumns,
    bytes: sparseBytes + cellBytes * rows * denseColumns,
  };
}

function markEach(indices: ArrayLike<number>, marks: Uint8Array): void {
  for (let k = 0; k < indices.length; k++) marks[indices[k]] = 1;
}

/** The columns that have a nonzero, if leaving out the others gains much. */
export function findUsedColumns(matrix: CheckedMatrix, outputs: number): Int32Array | undefined {
  const { columns, nonzeros } = matrix;
  if (matrix.blocks || nonzeros > FEW_ENTRIES_PER_COLUMN * columns || columns * outputs > MAX_MODEL_WEIGHTS)
    return undefined;
  const { values, sparse } = matrix;
  const isUsed = new Uint8Array(columns);
  if (sparse && nonzeros === values.length) markEach(sparse.indices, isUsed);
  else
    for (let k = 0; k < values.length; k++)
      if (values[k] !== 0) isUsed[sparse ? sparse.indices[k] : k % columns] = 1;
  const used = new Int32Array(Math.min(columns, nonzeros + 1));
  let count = 0;
  for (let j = 0; j < columns; j++) {
    used[count] = j;
    count += isUsed[j];
  }
  return count < columns ? used.subarray(0, count) : undefined;
}

function copyDense(
  { rows, columns, values, sparse }: CheckedMatrix,
  into: Float32Array | Float64Array,
): void {
  // CSR with every cell stored is dense already.
  if (!sparse || values.length === rows * columns) into.set(values);
  else {
    const { indptr, indices } = sparse;
    into.fill(0, 0, rows * columns);
    for (let i = 0, k = 0; i < rows; i++)
      for (let end = indptr[i + 1], first = i * columns; k < end; k++) into[first + indices[k]] = values[k];
  }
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

/** Each row's place when every window of rows is sorted by length, up to `longest`. */
function placesByLength(lengths: Int32Array, window: number, longest: number): Int32Array {
  const places = new Int32Array(lengths.length);
  const next = new Int32Array(longest + 2);
  for (let first = 0; first < lengths.length; first += window) {
    const end = Math.min(lengths.length, first + window);
    next.fill(0)[0] = first;
    for (let i = first; i < end; i++) next[Math.min(lengths[i], longest) + 1]++;
    for (let length = 1; length < next.length; length++) next[length] += next[length - 1];
    for (let i = first; i < end; i++) places[i] = next[Math.min(lengths[i], longest)]++;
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
function copySparse(
  block: CheckedMatrix,
  first: number,
  window: number,
  into: Stored & SparseArrays & { indptr: Int32Array },
): void {
  const { rows, nonzeros, tail } = block;
  const { order, indptr, dense } = into;
  const lengths = countNonzeros(block);
  const sorts = !tail && (block.columns < rows || nonzeros < LONG_WIDE_ROW * rows);
  if (tail) dense?.set(tail.values.subarray(0, rows * tail.columns), first * tail.columns);
  const places = placesByLength(lengths, window, sorts ? LONG_ROW : 0);
  for (let i = 0; i < rows; i++) order[first + places[i]] = first + i;
  for (let k = first; k < first + rows; k++) indptr[k + 1] = indptr[k] + lengths[order[k] - first];
  const starts = places;
  for (let i = 0; i < rows; i++) starts[i] = indptr[first + places[i]];
  if (!block.sparse || nonzeros < block.values.length) copyNonzeros(block, starts, into);
  else if (sorts) copyRows(block, starts, into);
  else {
    into.indices.set(block.sparse.indices, starts[0]);
    into.values?.set(block.values, starts[0]);
  }
}

function renumber(arena: Arena, indices: Int32Array, usedColumns: Int32Array, columns: number): void {
  const places = arena.integers(columns);
  for (let j = 0; j < usedColumns.length; j++) places[usedColumns[j]] = j;
  (arena.exports as Exports).renumber(indices.byteOffset, indices.length, places.byteOffset);
}

type Plan = { storage: Storage; chunkRows: number; usedColumns?: Int32Array };

/** Copies the matrix in. Rows stay within their chunk, so that threads get like shares. */
export function store(
  arena: Arena,
  matrix: CheckedMatrix,
  everyRow: Int32Array,
  { storage: { kind, denseColumns, narrow }, chunkRows, usedColumns }: Plan,
): Stored {
  const { rows, columns, nonzeros } = matrix;
  const blocks = matrix.blocks?.() ?? [matrix];
  let first = 0;
  const dense = arena.uninitialised(narrow ? Float32Array : Float64Array, rows * denseColumns);
  if (kind === "dense") {
    for (const block of blocks) {
      copyDense(block, dense.subarray(first * columns));
      first += block.rows;
    }
    return { order: everyRow, dense };
  }
  const [indptr, indices] = [arena.integers(rows + 1), arena.integers(nonzeros)];
  const stored = {
    order: arena.integers(rows),
    indptr,
    indices,
    dense,
    values: kind === "sparse" ? arena.floats(nonzeros) : undefined,
  };
  for (const block of blocks) {
    copySparse(block, first, chunkRows, stored);
    first += block.rows;
  }
  if (usedColumns) renumber(arena, indices, usedColumns, columns);
  return stored;
}
