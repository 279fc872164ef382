// An encoded table as a fit's matrix. A large one is computed as it is read, so that it is never held a second time.
import type { DenseTail } from "../../wasm/matrix.ts";
import { type CheckedMatrix, checkSize, summarise } from "../matrix/matrix.ts";
import { type BlockSource, blocksOf, type Rows } from "./encode-table.ts";

/** A fit reads a matrix several times, so up to here it is kept whole, at 25 MB or less. */
const MAX_KEPT_ENTRIES = 2 ** 21;
/** Up to here it is one block, and there is nothing to put off. */
const MAX_EAGER_ENTRIES = 2 ** 15;

type Summary = Pick<CheckedMatrix, "nonzeros" | "largest" | "binary">;

/** `largestDense` bounds the dense 32-bit entries, which spares a pass over them. They all count as nonzero. */
export function lazyMatrix(source: BlockSource, largestDense: number): CheckedMatrix {
  const { rows, columns, entries, isSparse, tailColumns, encodeRows } = source;
  checkSize(columns, entries);
  const isAllDense = tailColumns === columns;
  const denseSummary = (count: number) => ({
    nonzeros: count * columns,
    largest: largestDense,
    binary: false,
  });
  const checked = (block: Rows): CheckedMatrix => {
    const { nonzeros, largest, binary } = isAllDense ? denseSummary(block.rows) : summarise(block);
    return { ...block, nonzeros, largest: Math.max(largest, largestDense), binary };
  };
  function* blocks(withTail?: boolean) {
    for (const block of blocksOf(source, withTail)) yield checked(block);
  }

  let kept: CheckedMatrix | undefined;
  const whole = () => {
    kept ??= checked(encodeRows(0, rows));
    return kept;
  };
  if (entries <= MAX_EAGER_ENTRIES) return whole();

  let summary: Summary | undefined = isAllDense ? denseSummary(rows) : undefined;
  const summarised = () => {
    if (summary) return summary;
    summary = { nonzeros: 0, largest: 0, binary: true };
    for (const { nonzeros, largest, binary } of entries <= MAX_KEPT_ENTRIES ? [whole()] : blocks(false)) {
      summary.nonzeros += nonzeros;
      summary.largest = Math.max(summary.largest, largest);
      summary.binary &&= binary;
    }
    return summary;
  };
  return {
    rows,
    columns,
    blocks: () => (kept ? [kept] : blocks()),
    get values() {
      return whole().values;
    },
    get sparse() {
      return isSparse ? whole().sparse : undefined;
    },
    tail:
      isSparse && tailColumns
        ? {
            columns: tailColumns,
            get values() {
              return (whole().tail as DenseTail).values;
            },
          }
        : undefined,
    get nonzeros() {
      return summarised().nonzeros;
    },
    get largest() {
      return summarised().largest;
    },
    get binary() {
      return summarised().binary;
    },
  };
}
