// One record at a time, as a service predicts. Setting a table's encoders up costs twenty times as much as running
// them on a row, so each model keeps a table of one row and writes the records into it.
import { indexer, setCell } from "./column.ts";
import { encodeTable, type Rows } from "./encode-table.ts";
import { fromColumns, isRecord } from "./records.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** The table remembers the cells that it has seen, so after this many records it is made anew. */
const MAX_RECORDS = 4096;

type RecordEncoder = (record: Record<string, unknown>) => Rows | undefined;

const encoders = /* @__PURE__ */ new WeakMap<TableEncoding, RecordEncoder>();

function recordEncoder(encoding: TableEncoding): RecordEncoder {
  // A text is encoded as its table is set up.
  if (encoding.inputs.some(({ kind }) => kind === "text")) return () => undefined;
  const names = encoding.inputs.map(({ name }) => name);
  const table = fromColumns(
    names,
    names.map(() => [0]),
  );
  const indexers = table.columns.map(({ values }) => indexer(values));
  const { encodeRows } = encodeTable(table, encoding);
  let count = 0;
  return (record) => {
    if (++count === MAX_RECORDS) encoders.delete(encoding);
    for (let j = 0; j < names.length; j++) {
      const cell = record[names[j]];
      // A key may be spelt another way, and an object may be a column or may change.
      if (cell === undefined || (typeof cell === "object" && cell) || typeof cell === "function") return;
      setCell(table.columns[j], 0, cell, indexers[j]);
    }
    return encodeRows(0, 1);
  };
}

/** Undefined unless the data is one record of plain cells under the model's own names. Good until the next call. */
export function encodeRecord(data: unknown, encoding: TableEncoding): Rows | undefined {
  const record = Array.isArray(data) && data.length === 1 ? data[0] : data;
  if (!isRecord(record)) return;
  if (!encoders.has(encoding)) encoders.set(encoding, recordEncoder(encoding));
  return encoders.get(encoding)?.(record as Record<string, unknown>);
}
