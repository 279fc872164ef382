// A matrix that is computed as it is read, so that a large table is never held a second time.
import type { CheckedMatrix } from "./matrix.ts";

/** A fit reads a matrix several times, so up to here it is kept whole, at 25 MB or less. */
const MAX_KEPT_ENTRIES = 2 ** 21;

type Summary = Pick<CheckedMatrix, "nonzeros" | "largest" | "binary">;

interface Source {
  rows: number;
  columns: number;
  entries: number;
  isSparse: boolean;
  blockRows: number;
  /** The matrix as consecutive parts of `length` rows, which may share their arrays. */
  parts(length: number): Generator<CheckedMatrix>;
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

export function lazyMatrix({ rows, columns, entries, isSparse, blockRows, parts }: Source): CheckedMatrix {
  let kept: CheckedMatrix | undefined;
  let summary: Summary | undefined;
  const whole = () => {
    kept ??= parts(rows).next().value as CheckedMatrix;
    return kept;
  };
  if (rows <= blockRows) return whole();
  const summarised = () => {
    summary ??= entries <= MAX_KEPT_ENTRIES ? whole() : combine(parts(blockRows));
    return summary;
  };
  return {
    rows,
    columns,
    blocks: () => (kept ? [kept] : parts(blockRows)),
    get values() {
      return whole().values;
    },
    get sparse() {
      return isSparse ? whole().sparse : undefined;
    },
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
