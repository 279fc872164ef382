import { checkLength, type Dataset, type Features } from "./dataset.ts";
import { asTable } from "./features.ts";
import { checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { selectCells } from "./table/column.ts";
import { createTable, type PackedTable } from "./table/packed-table.ts";

export function pick<T>(list: ArrayLike<T>, rows: ArrayLike<number>): T[] {
  const picked = new Array<T>(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = list[rows[i]];
  return picked;
}

function selectTable(table: PackedTable, rows: ArrayLike<number>): PackedTable {
  const columns = table.columns.map((column) => selectCells(column, rows));
  return createTable({ ...table, columns, rows: rows.length, lines: table.lines && pick(table.lines, rows) });
}

function selectMatrix(matrix: Matrix, rows: ArrayLike<number>): Matrix {
  if (Array.isArray(matrix)) return pick(matrix, rows);
  const { columns, sparse, values: source } = checkMatrix(matrix);
  const start = (row: number) => (sparse ? sparse.indptr[row] : row * columns);
  const indptr = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) indptr[i + 1] = indptr[i] + start(rows[i] + 1) - start(rows[i]);

  const gather = <T extends Int32Array | Float32Array | Float64Array>(from: ArrayLike<number>, to: T): T => {
    for (let i = 0; i < rows.length; i++) {
      for (let k = indptr[i], at = start(rows[i]); k < indptr[i + 1]; k++) to[k] = from[at++];
    }
    return to;
  };
  const entries = indptr[rows.length];
  const Values = source instanceof Float32Array ? Float32Array : Float64Array;
  const dense = { rows: rows.length, columns, values: gather(source, new Values(entries)) };
  if (!sparse) return dense;
  const { indexBase } = matrix as SparseMatrix;
  return { ...dense, indptr, indices: gather(sparse.indices, new Int32Array(entries)), indexBase };
}

export function countRows(features: Features): number {
  if (Array.isArray(features)) return features.length;
  return (asTable(features) ?? checkMatrix(features as Matrix)).rows;
}

/** The given rows, in the given order. Records become a table, so that no subset loses a column. */
export function selectRows({ features, labels, weights, groups }: Dataset, rows: ArrayLike<number>): Dataset {
  const table = asTable(features);
  const selected = table ? selectTable(table, rows) : selectMatrix(features as Matrix, rows);
  const total = Array.isArray(features) ? features.length : features.rows;
  return {
    features: selected,
    labels: labels && pick(checkLength(labels, "labels", total), rows),
    weights: weights && pick(checkLength(weights, "weights", total), rows),
    groups: groups && pick(checkLength(groups, "groups", total), rows),
  };
}
