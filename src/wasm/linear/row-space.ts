import { type Layout, PANEL_ROWS } from "./layout.ts";
import type { Rows } from "./rows.ts";

interface Exports {
  rowGram(matrix: number, rows: number, count: number, scales: number, scratch: number, out: number): void;
  termGram(
    out: number,
    gram: number,
    shift: number,
    slots: number,
    directions: number,
    count: number,
    stride: number,
  ): void;
  scaleOutputs(v: number, scales: number, count: number, stride: number): void;
  margins(matrix: number, rows: number, count: number, x: number, z: number, panel: number): void;
  addRows(matrix: number, rows: number, count: number, scales: number, out: number, panel: number): void;
}

const scratchLength = ({ length }: Layout, terms: number) => Math.max(length, PANEL_ROWS * (terms + 4));

/** Solves with M = D + Σ u·uᵀ ⊗ a·aᵀ by Woodbury's formula. The caller fills in D and the terms. */
export class RowSpace {
  /** D⁻¹: an entry for each column and the intercept, which all outputs share. */
  readonly inverseDiagonal: Float64Array;
  /** The rows that have terms, each once. */
  readonly list: Int32Array;
  /** For each term, the place of its row in `list`, which must not decrease, and its u. */
  readonly slots: Int32Array;
  readonly directions: Float64Array;
  private readonly gram: Float64Array;
  private readonly triangle: Float64Array;
  private readonly scores: Float64Array;
  private readonly amounts: Float64Array;
  private readonly scratch: Float64Array;
  private readonly wasm: Exports;
  private picked = 0;
  private count = 0;

  static bytes(layout: Layout, terms: number): number {
    const { columns, stride } = layout;
    return 8 * (terms * (terms + 2 * stride + 4) + columns + scratchLength(layout, terms) + 4 * stride + 128);
  }

  constructor(
    private readonly rows: Rows,
    terms: number,
  ) {
    const { arena, layout } = rows;
    this.wasm = arena.exports as Exports;
    this.inverseDiagonal = arena.floats(layout.columns + 1);
    this.list = arena.integers(terms);
    this.slots = arena.integers(terms);
    this.directions = arena.floats(terms * layout.stride);
    this.gram = arena.floats((terms * (terms + 1)) / 2);
    this.triangle = arena.floats(this.gram.length);
    this.scores = arena.paddedFloats(terms, layout.stride);
    this.amounts = arena.floats(terms);
    this.scratch = arena.floats(scratchLength(layout, terms));
  }

  /** After D or the first `picked` listed rows have changed. */
  multiplyRows(picked: number): void {
    const { rows, list, inverseDiagonal, scratch, gram } = this;
    this.picked = picked;
    this.wasm.rowGram(
      rows.matrixAddress,
      list.byteOffset,
      picked,
      inverseDiagonal.byteOffset,
      scratch.fill(0).byteOffset,
      gram.fill(0).byteOffset,
    );
  }

  /** After the first `count` terms have changed. */
  factor(count: number): void {
    const { rows, triangle, gram, slots, directions } = this;
    const { columns, stride } = rows.layout;
    this.count = count;
    this.wasm.termGram(
      triangle.byteOffset,
      gram.byteOffset,
      this.inverseDiagonal[columns],
      slots.byteOffset,
      directions.byteOffset,
      count,
      stride,
    );
    rows.vectors.cholesky(triangle, this.amounts.subarray(0, count).fill(1));
  }

  solveInPlace(v: Float64Array): void {
    const { rows, wasm, list, picked, slots, directions, scores, scratch } = this;
    const { columns, stride } = rows.layout;
    const amounts = this.amounts.subarray(0, this.count).fill(0);
    const divideByDiagonal = (w: Float64Array) =>
      wasm.scaleOutputs(w.byteOffset, this.inverseDiagonal.byteOffset, columns + 1, stride);
    scratch.set(v);
    divideByDiagonal(scratch);
    wasm.margins(
      rows.matrixAddress,
      list.byteOffset,
      picked,
      scratch.byteOffset,
      scores.byteOffset,
      rows.panels,
    );
    for (let t = 0; t < amounts.length; t++)
      for (let k = 0; k < stride; k++)
        amounts[t] += directions[t * stride + k] * scores[slots[t] * stride + k];
    rows.vectors.choleskySolve(this.triangle, amounts);
    scores.fill(0);
    for (let t = 0; t < amounts.length; t++)
      for (let k = 0; k < stride; k++)
        scores[slots[t] * stride + k] -= directions[t * stride + k] * amounts[t];
    wasm.addRows(rows.matrixAddress, list.byteOffset, picked, scores.byteOffset, v.byteOffset, rows.panels);
    divideByDiagonal(v);
  }
}
