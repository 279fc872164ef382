import { type Features, invalidData } from "./dataset.ts";
import { type CheckedMatrix, checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { asTable, fromRows } from "./table/table.ts";
import { encodeTable, type TableEncoding } from "./table/table-encoding.ts";

/** How features become the columns that a model's weights multiply. Plain JSON. */
export interface Encoding {
  /** The encoded width. */
  columns: number;
  /** The index that the training LIBSVM file gave column 0. */
  indexBase?: 0 | 1;
  table?: TableEncoding;
}

/** Moves every entry `shift` columns to the right, and drops those that then lie outside `columns`. */
function alignColumns(matrix: CheckedMatrix, shift: number, columns: number): CheckedMatrix {
  const { rows, sparse } = matrix;
  if (!sparse) {
    if (rows > 0 && matrix.columns !== columns) {
      invalidData(`features: rows have ${matrix.columns} values, but the model was fitted on ${columns}`);
    }
  } else if (shift !== 0 || matrix.columns > columns) {
    const indptr = new Int32Array(rows + 1);
    const indices = new Int32Array(matrix.values.length);
    const values = new Float64Array(matrix.values.length);
    let kept = 0;
    for (let i = 0; i < rows; i++) {
      for (let k = sparse.indptr[i]; k < sparse.indptr[i + 1]; k++) {
        const j = sparse.indices[k] + shift;
        if (j < 0 || j >= columns) continue;
        indices[kept] = j;
        values[kept++] = matrix.values[k];
      }
      indptr[i + 1] = kept;
    }
    return checkMatrix({
      rows,
      columns,
      indptr,
      indices: indices.subarray(0, kept),
      values: values.subarray(0, kept),
    });
  }
  return { ...matrix, columns };
}

export function encodeFeatures(features: Features, encoding: Encoding): CheckedMatrix {
  let table = asTable(features);
  if (encoding.table) {
    if (!table && Array.isArray(features)) {
      if (features.length === 0) return checkMatrix([]);
      table = fromRows(features as unknown[][]);
    }
    if (!table) invalidData("the model was fitted on a table, so it needs a table or records");
    return checkMatrix(encodeTable(table, encoding.table));
  }
  if (table) invalidData("the model was fitted on a matrix, so it cannot read a table or records");
  const matrix = checkMatrix(features as Matrix);
  // NaN, and so no shift, unless both sides came from LIBSVM text.
  const shift = Number((features as SparseMatrix).indexBase) - Number(encoding.indexBase) || 0;
  return alignColumns(matrix, shift, encoding.columns);
}
