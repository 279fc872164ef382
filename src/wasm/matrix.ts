/** The last columns of a matrix whose other columns are sparse: dense, row-major and 32-bit. */
export interface DenseTail {
  columns: number;
  values: Float32Array;
}

/** A matrix known to be well formed and finite. It may share the user's arrays, so nothing writes to it. */
export interface CheckedMatrix {
  rows: number;
  /** All of them, with any tail's. */
  columns: number;
  /** Row-major when dense. A Float32Array stays 32-bit. */
  values: ArrayLike<number>;
  /** Absent when dense. A row's indices ascend, without repeats, and lie before any tail's columns. */
  sparse?: { indptr: ArrayLike<number>; indices: ArrayLike<number> };
  /** Only beside `sparse`. */
  tail?: DenseTail;
  /** In `values`. A table counts all that it stores. */
  nonzeros: number;
  /** The largest magnitude or a bound on it, in `values` and any tail. */
  largest: number;
  /** Whether all of `values` are 0 or 1. */
  binary: boolean;
  /** A large table's rows, a stretch at a time in reused arrays. Reading `values` instead builds all of them. */
  blocks?(): Iterable<CheckedMatrix>;
  /** Beside `blocks`: whether their `values` are 32-bit. */
  narrow?: boolean;
}
