import { DualFields } from "../layouts.generated.ts";
import type { Threshold } from "../threshold.ts";
import type { Layout } from "./layout.ts";
import type { Rows } from "./rows.ts";

interface Exports {
  evaluateDual(rows: number, dual: number): void;
  dualEpoch(rows: number, dual: number, x: number, rate: number, bias: number): number;
}

/** What `DualRows` and the rows' lengths take from the arena. */
export function dualBytes({ rows, stride }: Layout): number {
  return 16 * (rows + 4) * (stride + 1) + 64 * (stride + 8);
}

/** The rows' dual variables, which start at 0, and the kernels of dual coordinate ascent. */
export class DualRows {
  private readonly address: number;
  private readonly wasm: Exports;

  constructor(
    private readonly rows: Rows,
    threshold: Threshold,
  ) {
    const { arena, layout } = rows;
    const order = arena.integers(layout.rows);
    order.set(rows.everyRow);
    this.wasm = arena.exports as Exports;
    this.address = arena.struct(DualFields, {
      threshold: threshold.state,
      order,
      lengths: rows.squaredLengths(),
      scores: arena.paddedFloats(layout.rows, layout.stride),
      duals: arena.paddedFloats(layout.rows, layout.stride),
      totals: arena.floats(layout.stride),
      scratch: arena.floats(5 * (layout.stride + 2)),
      random: 1,
    });
  }

  /** Stores every row's loss and slopes at the scores that go with its dual variable. */
  evaluate(): void {
    this.wasm.evaluateDual(this.rows.address, this.address);
  }

  /** `rate` is 1/(λn), and `bias` the square of the intercept's column. Returns the sum of the squared moves of x. */
  epoch(x: Float64Array, rate: number, bias: number): number {
    return this.wasm.dualEpoch(this.rows.address, this.address, x.byteOffset, rate, bias);
  }
}
