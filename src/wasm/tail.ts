import type { CheckedMatrix } from "./matrix.ts";

/** The same matrix in plain CSR, with the entries of any tail among the others. */
export function mergeTail(matrix: CheckedMatrix): CheckedMatrix {
  const { rows, columns, sparse, tail, largest } = matrix;
  if (!tail || !sparse) return matrix;
  const values = new Float64Array(matrix.values.length + rows * tail.columns);
  const indices = new Int32Array(values.length);
  const indptr = new Int32Array(rows + 1);
  let { nonzeros } = matrix;
  for (let i = 0, next = 0; i < rows; i++) {
    for (let k = sparse.indptr[i]; k < sparse.indptr[i + 1]; k++, next++) {
      indices[next] = sparse.indices[k];
      values[next] = matrix.values[k];
    }
    for (let j = 0; j < tail.columns; j++, next++) {
      indices[next] = columns - tail.columns + j;
      values[next] = tail.values[i * tail.columns + j];
      if (values[next] !== 0) nonzeros++;
    }
    indptr[i + 1] = next;
  }
  return { rows, columns, values, sparse: { indptr, indices }, nonzeros, largest, binary: false };
}
