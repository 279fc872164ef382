/** A matrix known to be well formed and finite. It may share the user's arrays, so nothing writes to it. */
export interface CheckedMatrix {
  rows: number;
  columns: number;
  /** Row-major when dense. */
  values: ArrayLike<number>;
  /** Absent when dense. A row's indices ascend, without repeats. */
  sparse?: { indptr: ArrayLike<number>; indices: ArrayLike<number> };
  nonzeros: number;
  /** The largest magnitude. */
  largest: number;
  /** Whether every value is 0 or 1. */
  binary: boolean;
  /** A large table's rows, a stretch at a time in reused arrays. Reading `values` instead builds all of them. */
  blocks?(): Iterable<CheckedMatrix>;
}
