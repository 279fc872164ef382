import { isObject } from "../../checks.ts";
import { invalidData, SredaError, show } from "../../errors.ts";
import type { CheckedMatrix } from "../../wasm/matrix.ts";

/** Row-major. */
export interface DenseMatrix {
  rows: number;
  columns: number;
  values: ArrayLike<number>;
}

/** Compressed sparse rows, zero-based, as in SciPy. */
export interface SparseMatrix extends DenseMatrix {
  indptr: ArrayLike<number>;
  indices: ArrayLike<number>;
  /** Set by the LIBSVM reader: the index that the file gave column 0. */
  indexBase?: 0 | 1;
}

export type Matrix = ArrayLike<number>[] | DenseMatrix | SparseMatrix;

export type { CheckedMatrix };

/** A fit holds some 30 vectors of 8 bytes a column, which at this width fill the 4 GiB that WebAssembly addresses. */
export const MAX_COLUMNS = 2 ** 24;
/** 4 GiB at 8 bytes an entry. */
export const MAX_ENTRIES = 2 ** 29;
/** Values checked in one call: enough to hide the cost of the call. */
const BLOCK_LENGTH = 4096;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && Number.isInteger((value as ArrayLike<unknown> | null)?.length);
}

export function checkSize(columns: number, entries: number): void {
  if (columns > MAX_COLUMNS || entries > MAX_ENTRIES) {
    throw new SredaError(
      "TOO_LARGE",
      `the features have ${columns} columns and ${entries} entries; the limits are ${MAX_COLUMNS} columns ` +
        `and ${MAX_ENTRIES} entries (4 GiB)`,
    );
  }
}

function notFinite(value: unknown, row: number, column: number): never {
  invalidData(`features: row ${row}, column ${column} is ${show(value)}, not a finite number`);
}

function flatten(list: ArrayLike<number>[]): DenseMatrix {
  const columns = list[0]?.length ?? 0;
  checkSize(columns, list.length * columns);
  const values = new Float64Array(list.length * columns);
  for (let i = 0; i < list.length; i++) {
    const row = list[i];
    if (!isList(row)) invalidData(`features: row ${i} is ${show(row)}, not an array of numbers`);
    if (row.length !== columns)
      invalidData(`features: row ${i} has ${row.length} values, but row 0 has ${columns}`);
    for (let j = 0; j < columns; j++) {
      const value: unknown = row[j];
      if (typeof value === "number") values[i * columns + j] = value;
      else values[i * columns + j] = typeof value === "bigint" ? Number(value) : notFinite(value, i, j);
    }
  }
  return { rows: list.length, columns, values };
}

/** Whether every row's indices are whole numbers that ascend within range. */
function isRegular({ rows, columns, indptr, indices }: SparseMatrix): boolean {
  for (let i = 0; i < rows; i++) {
    let previous = -1;
    for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) {
      const j = indices[k];
      if ((j | 0) !== j || j <= previous) return false;
      previous = j;
    }
    if (previous >= columns) return false;
  }
  return true;
}

function checkRowBounds({ rows, indptr, indices, values }: SparseMatrix): void {
  if (!isList(indptr) || !isList(indices)) invalidData("features: CSR needs the arrays indptr and indices");
  if (indptr.length !== rows + 1 || indptr[0] !== 0) {
    invalidData(`features: indptr must have rows + 1 = ${rows + 1} entries and start at 0`);
  }
  if (indptr[rows] !== indices.length || indices.length !== values.length) {
    invalidData(
      `features: indptr ends at ${indptr[rows]}, with ${indices.length} indices and ${values.length} values`,
    );
  }
  let i = 0;
  while (i < rows && Number.isInteger(indptr[i + 1]) && indptr[i + 1] >= indptr[i]) i++;
  if (i < rows)
    invalidData(`features: indptr is out of order at row ${i}: ${indptr[i]}, then ${show(indptr[i + 1])}`);
}

/** Sorts each row and sums repeated entries, which is how SciPy reads them. */
function sortRows({ rows, columns, ...given }: SparseMatrix): SparseMatrix {
  const sorted = { rows, columns, indptr: [0], indices: [] as number[], values: [] as number[] };
  for (let i = 0; i < rows; i++) {
    const row = new Map<number, number>();
    for (let k = given.indptr[i]; k < given.indptr[i + 1]; k++) {
      const j = given.indices[k];
      if (!Number.isInteger(j) || j < 0 || j >= columns) {
        invalidData(
          `features: row ${i} has the column index ${show(j)}, out of the range 0 to ${columns - 1}`,
        );
      }
      if (!Number.isFinite(given.values[k])) notFinite(given.values[k], i, j);
      row.set(j, (row.get(j) ?? 0) + given.values[k]);
    }
    for (const [j, value] of [...row].sort((a, b) => a[0] - b[0])) {
      sorted.indices.push(j);
      sorted.values.push(value);
    }
    sorted.indptr.push(sorted.indices.length);
  }
  return sorted;
}

/** Adds a block of values to the tally. Returns where it stopped: at `end`, or at a value that is not finite. */
function tallyValues(values: ArrayLike<number>, start: number, end: number, tally: Float64Array): number {
  let largest = tally[0];
  let zeros = 0;
  let ones = 0;
  let k = start;
  for (; k < end; k++) {
    const value = values[k];
    // NaN and new maxima are both rare, so one test lets nearly every value through.
    if (typeof value !== "number" || !(Math.abs(value) <= largest)) {
      if (!Number.isFinite(value)) break;
      largest = Math.abs(value);
    }
    if (value === 0) zeros++;
    else if (value === 1) ones++;
  }
  tally[0] = largest;
  tally[1] += zeros;
  tally[2] += ones;
  return k;
}

export function summarise(
  { rows, columns, values }: DenseMatrix,
  sparse?: CheckedMatrix["sparse"],
): CheckedMatrix {
  const tally = new Float64Array(3);
  // Many short calls get optimised whole, where one long loop is entered half compiled.
  for (let start = 0; start < values.length; start += BLOCK_LENGTH) {
    const end = Math.min(start + BLOCK_LENGTH, values.length);
    const k = tallyValues(values, start, end, tally);
    if (k === end) continue;
    let row = sparse ? 0 : Math.floor(k / columns);
    while (sparse && sparse.indptr[row + 1] <= k) row++;
    notFinite(values[k], row, sparse ? sparse.indices[k] : k % columns);
  }
  const [largest, zeros, ones] = tally;
  const nonzeros = values.length - zeros;
  return { rows, columns, values, sparse, nonzeros, largest, binary: ones === nonzeros };
}

/** SciPy and Arrow hand over 64-bit integers. */
export function asNumbers(list: ArrayLike<number>): ArrayLike<number> {
  return typeof list?.[0] === "bigint" ? Float64Array.from(list, Number) : list;
}

export function checkMatrix(matrix: Matrix): CheckedMatrix {
  if (ArrayBuffer.isView(matrix)) {
    invalidData(
      "features: give a flat array as { rows, columns, values }, and read bytes with parseCsv or parseLibsvm",
    );
  }
  if (Array.isArray(matrix)) return summarise(flatten(matrix));
  if (!isObject(matrix) || !isList(matrix.values)) {
    invalidData(`features must be an array of rows, { rows, columns, values } or CSR, not ${show(matrix)}`);
  }
  const { rows, columns } = matrix;
  const values = asNumbers(matrix.values);
  if (![rows, columns].every((size) => Number.isInteger(size) && size >= 0)) {
    invalidData(`features: rows and columns must be whole numbers, not ${show(rows)} and ${show(columns)}`);
  }
  const isSparse = "indptr" in matrix || "indices" in matrix;
  checkSize(columns, isSparse ? values.length : rows * columns);
  if (isSparse) {
    const { indptr, indices } = matrix as unknown as SparseMatrix;
    const given = { rows, columns, values, indptr: asNumbers(indptr), indices: asNumbers(indices) };
    checkRowBounds(given);
    const sorted = isRegular(given) ? given : sortRows(given);
    return summarise(sorted, { indptr: sorted.indptr, indices: sorted.indices });
  }
  if (values.length !== rows * columns) {
    invalidData(
      `features: ${rows} rows of ${columns} columns need ${rows * columns} values, not ${values.length}`,
    );
  }
  return summarise({ rows, columns, values });
}
