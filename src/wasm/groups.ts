import type { Arena } from "./arena.ts";
import type { RowValues } from "./row-values.ts";
import { Vectors } from "./vectors.ts";

interface Exports {
  addByGroup(sums: number, values: number, weights: number, groups: number, rows: number): void;
  gather(out: number, source: number, indices: number, count: number): void;
}

/** Stored rows in groups, which are numbered afresh so that none is empty. */
export class RowGroups {
  /** Each stored row's group. */
  readonly codes: Int32Array;
  /** Each group's total of the rows' weights. */
  readonly totals: Float64Array;
  readonly inverseTotals: Float64Array;
  private readonly vectors: Vectors;
  private readonly wasm: Exports;

  /** `given` has a group, below `count`, for each given row. */
  constructor(
    arena: Arena,
    private readonly rows: RowValues,
    given: Int32Array,
    count: number,
  ) {
    const { order, weights } = rows;
    const renumbered = new Int32Array(count).fill(-1);
    const totals: number[] = [];
    this.codes = arena.integers(order.length);
    for (let i = 0; i < order.length; i++) {
      const group = given[order[i]];
      if (renumbered[group] < 0) renumbered[group] = totals.push(0) - 1;
      this.codes[i] = renumbered[group];
      totals[renumbered[group]] += weights[i];
    }
    this.totals = Float64Array.from(totals);
    this.inverseTotals = arena.copyOf(totals.map((total) => 1 / total));
    this.vectors = new Vectors(arena);
    this.wasm = arena.exports as Exports;
  }

  /** out = each group's weighted mean of its rows' values. */
  average(out: Float64Array, rowValues: Float64Array): void {
    const { codes, rows } = this;
    out.fill(0);
    this.wasm.addByGroup(
      out.byteOffset,
      rowValues.byteOffset,
      rows.weights.byteOffset,
      codes.byteOffset,
      codes.length,
    );
    this.vectors.multiply(out, out, this.inverseTotals);
  }

  /** out = each row's group's value. */
  spread(out: Float64Array, groupValues: Float64Array): void {
    this.wasm.gather(out.byteOffset, groupValues.byteOffset, this.codes.byteOffset, out.length);
  }
}
