import { invalidData } from "../errors.ts";
import { asDataset, type Data, type Dataset, type Features } from "./dataset.ts";
import { asFeatures, asList, asTable } from "./features.ts";
import { type CheckedMatrix, checkMatrix, type Matrix, type SparseMatrix } from "./matrix/matrix.ts";
import { blocksOf, encodeTable, type Rows } from "./table/encode-table.ts";
import type { PackedTable } from "./table/packed-table.ts";
import { fromColumns, fromRows, isRow } from "./table/records.ts";
import type { TableEncoding } from "./table/table-encoding.ts";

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

/** A flat list is one row. Bytes are a file, unless there is one for each column, as with pixels. */
function isSingleRow(features: unknown, { columns }: Encoding): boolean {
  if (!isRow(features) || features.length === 0 || isRow(features[0])) return false;
  return (features as Uint8Array).BYTES_PER_ELEMENT !== 1 || features.length === columns;
}

/** Data for a model. Only the model can tell one record that holds a vector from an object of columns. */
export function datasetFor(data: Data, { table }: Encoding): Dataset {
  const last = table?.inputs[table.inputs.length - 1];
  const cell = last?.kind === "vector" && Object(data)[last.name];
  return asDataset(typeof cell?.[0] === "number" || cell?.dims?.length === 1 ? [data] : data);
}

/** The encoded rows a block at a time, so that a large table is never encoded whole. They can be read once. */
export function encodeBlocks(
  given: Features,
  encoding: Encoding,
): { rows: number; blocks: Iterable<Rows>; table?: PackedTable } {
  const converted = asFeatures(given);
  const features = isSingleRow(converted, encoding) ? [converted] : converted;
  if (encoding.table) {
    const table = tableFor(features, encoding.table);
    const source = encodeTable(table, encoding.table);
    return { rows: source.rows, blocks: blocksOf(source), table };
  }
  if (asTable(features))
    invalidData("the model was fitted on a matrix, so it cannot read a table or records");
  const matrix = checkMatrix(features as Matrix);
  // NaN, and so no shift, unless both sides came from LIBSVM text.
  const shift = Number((features as SparseMatrix).indexBase) - Number(encoding.indexBase) || 0;
  return { rows: matrix.rows, blocks: [alignColumns(matrix, shift, encoding.columns)] };
}

/** To a model that was fitted on a table, rows are cells in the order of its columns, or else its only vector. */
export function tableFor(features: unknown, { names, inputs }: TableEncoding): PackedTable {
  if (inputs.length === 1 && inputs[0].kind === "vector") {
    const { rows, columns, values, indptr, 0: first } = Object(features);
    const vectors =
      values?.length === rows * columns && !indptr
        ? asList({ data: values, dims: [rows, columns] })
        : typeof first?.[0] === "number" && features;
    if (vectors) return fromColumns([inputs[0].name], [vectors]);
  }
  if (Array.isArray(features)) return fromRows(features, features[0]?.length ?? names.length);
  const table = asTable(features);
  // What is no matrix either gets the error that says what it is.
  if (!table) checkMatrix(features as Matrix);
  return (
    table ?? invalidData("the model was fitted on a table, so it needs a table, records or rows of cells")
  );
}
