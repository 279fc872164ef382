// An encoded table as a fit's matrix. It is computed as it is read, so that it is never held a second time.
import type { DenseTail } from "../../wasm/matrix.ts";
import type { Learnt } from "../columns/kind.ts";
import { type CheckedMatrix, checkSize } from "../matrix/matrix.ts";
import { type BlockSource, blocksOf, type Rows } from "./encode-table.ts";

/** What the columns have learnt stands in for a pass over the entries, and a stored zero counts as a nonzero. */
export function lazyMatrix(source: BlockSource, learnt: Learnt<unknown>[]): CheckedMatrix {
  const { rows, columns, entries, isSparse, tailColumns, step, encodeRows } = source;
  checkSize(columns, entries);
  const largest = learnt.reduce((most, column) => Math.max(most, column.largest), 0);
  const binary = learnt.every((column) => column.binary);
  const checked = (block: Rows) => ({ ...block, nonzeros: block.values.length, largest, binary });
  let kept: CheckedMatrix | undefined;
  const whole = () => {
    kept ??= checked(encodeRows(0, rows));
    return kept;
  };
  if (rows <= step) return whole();

  const tail = {
    columns: tailColumns,
    get values() {
      return (whole().tail as DenseTail).values;
    },
  };
  return {
    rows,
    columns,
    nonzeros: isSparse ? entries - rows * tailColumns : entries,
    largest,
    binary,
    narrow: tailColumns === columns,
    tail: isSparse && tailColumns ? tail : undefined,
    get values() {
      return whole().values;
    },
    get sparse() {
      return isSparse ? whole().sparse : undefined;
    },
    *blocks() {
      for (const block of blocksOf(source)) yield checked(block);
    },
  };
}
