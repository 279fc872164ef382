import { MAX_BLOCK_ROWS } from "./layout.ts";
import type { Rows } from "./rows.ts";

interface Exports {
  sarahUpdate(
    rows: number,
    batch: number,
    count: number,
    scale: number,
    x: number,
    y: number,
    xBefore: number,
    yBefore: number,
    v: number,
    u: number,
  ): void;
}

/** The SARAH update on a few sampled rows. */
export class Batch {
  /** To be filled by the caller. */
  readonly list: Int32Array;
  private readonly address: number;
  private readonly wasm: Exports;

  constructor(private readonly rows: Rows) {
    const { arena, layout } = rows;
    const capacity = MAX_BLOCK_ROWS;
    const perRow = Array.from({ length: 4 }, () => arena.floats(capacity));
    this.wasm = arena.exports as Exports;
    this.list = arena.integers(capacity);
    this.address = arena.struct([
      capacity,
      this.list,
      arena.integers(capacity),
      ...perRow,
      arena.floats(2 * capacity * layout.stride),
    ]);
  }

  /** (v, u) += scale·Σ [∇F(x, y) − ∇F(xBefore, yBefore)] over the first `count` listed rows, in its data terms. */
  update(
    count: number,
    scale: number,
    x: Float64Array,
    xBefore: Float64Array | undefined,
    v: Float64Array,
    y?: Float64Array,
    yBefore?: Float64Array,
    u?: Float64Array,
  ): void {
    this.wasm.sarahUpdate(
      this.rows.address,
      this.address,
      count,
      scale,
      x.byteOffset,
      y?.byteOffset ?? 0,
      xBefore?.byteOffset ?? 0,
      yBefore?.byteOffset ?? 0,
      v.byteOffset,
      u?.byteOffset ?? 0,
    );
  }
}
