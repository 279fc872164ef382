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
  private readonly list: Int32Array;
  private readonly address: number;
  private readonly wasm: Exports;

  constructor(private readonly rows: Rows) {
    const { arena, layout } = rows;
    const capacity = MAX_BLOCK_ROWS;
    const perRow = Array.from({ length: 4 }, () => arena.floats(capacity));
    this.wasm = arena.exports as Exports;
    this.list = arena.integers(capacity);
    this.address = arena.struct([capacity, this.list, ...perRow, arena.floats(2 * capacity * layout.stride)]);
  }

  /** (v, u) += the mean of ∇F(x, y) − ∇F(xBefore, yBefore), in its data terms, over `size` rows from `next`. */
  update(
    size: number,
    next: () => number,
    x: Float64Array,
    xBefore: Float64Array | undefined,
    v: Float64Array,
    y?: Float64Array,
    yBefore?: Float64Array,
    u?: Float64Array,
  ): void {
    const { list } = this;
    for (let done = 0; done < size; done += list.length) {
      const count = Math.min(size - done, list.length);
      for (let t = 0; t < count; t++) list[t] = next();
      this.wasm.sarahUpdate(
        this.rows.address,
        this.address,
        count,
        1 / size,
        x.byteOffset,
        y?.length ? y.byteOffset : 0,
        xBefore?.byteOffset ?? 0,
        yBefore?.length ? yBefore.byteOffset : 0,
        v.byteOffset,
        u?.byteOffset ?? 0,
      );
    }
  }
}
