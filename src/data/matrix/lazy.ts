// A matrix that is computed as it is read, so that a large table is never held a second time.
import type { CheckedMatrix, DenseTail } from "../../wasm/matrix.ts";

/** A fit reads a matrix several times, so up to here it is kept whole, at 25 MB or less. */
const MAX_KEPT_ENTRIES = 2 ** 21;
/** Up to here it is one block, and there is nothing to put off. */
const MAX_EAGER_ENTRIES = 2 ** 15;

type Summary = Pick<CheckedMatrix, "nonzeros" | "largest" | "binary">;

export interface BlockSource {
  rows: number;
  columns: number;
  entries: number;
  isSparse: boolean;
  /** How many of the columns are in each block's dense tail. */
  tailColumns?: number;
  /** Consecutive blocks of `length` rows, or of a length that suits the cache. They may share their arrays. */
  blocks(length?: number): Generator<CheckedMatrix>;
}

function combine(parts: Iterable<Summary>): Summary {
  const total = { nonzeros: 0, largest: 0, binary: true };
  for (const { nonzeros, largest, binary } of parts) {
    total.nonzeros += nonzeros;
    total.largest = Math.max(total.largest, largest);
    total.binary &&= binary;
  }
  return total;
}

export function lazyMatrix(source: BlockSource): CheckedMatrix {
  const { rows, columns, entries, isSparse, tailColumns, blocks } = source;
  let kept: CheckedMatrix | undefined;
  let summary: Summary | undefined;
  const whole = () => {
    kept ??= blocks(rows).next().value as CheckedMatrix;
    return kept;
  };
  if (entries <= MAX_EAGER_ENTRIES) return whole();
  const summarised = () => {
    summary ??= entries <= MAX_KEPT_ENTRIES ? whole() : combine(blocks());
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
    tail: tailColumns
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
