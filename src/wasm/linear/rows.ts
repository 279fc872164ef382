import type { Pair } from "../../vector.ts";
import type { Arena } from "../arena.ts";
import { addressOf, BATCH_CAPACITY, type Batch } from "../batch.ts";
import { MatrixFields, RowsFields } from "../layouts.generated.ts";
import type { CheckedMatrix } from "../matrix.ts";
import { createRowValues, type KernelLoss, type LabelledRows, type RowValues } from "../row-values.ts";
import { type Pass, Team } from "../threads/team.ts";
import { Vectors } from "../vectors.ts";
import type { Layout } from "./layout.ts";
import { store } from "./storage.ts";

interface Exports {
  storeCurvatures(rows: number): void;
  dropInfeasible(rows: number, step: number): number;
  setOutputMeans(
    out: number,
    source: number,
    scale: number,
    count: number,
    outputs: number,
    stride: number,
  ): void;
  pickRows(rows: number, output: number, wanted: number): number;
  squaredLengths(matrix: number, count: number, out: number, panel: number): void;
  columnMaxima(matrix: number, count: number, out: number): void;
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

export interface RowsSetup extends LabelledRows {
  matrix: CheckedMatrix;
  layout: Layout;
  intercept: boolean;
  loss: KernelLoss;
  team?: Team;
}

/** A linear model's data in Wasm memory, and the kernels that go over it. */
export class Rows {
  readonly layout: Layout;
  readonly vectors: Vectors;
  readonly values: RowValues;
  /** A stride for each row. */
  readonly curvatures: Float64Array;
  readonly hasIntercept: boolean;
  readonly loss: KernelLoss;
  /** 0, 1, 2, … */
  readonly everyRow: Int32Array;
  /** For the other files of this folder. */
  readonly address: number;
  readonly matrixAddress: number;
  readonly panels: number;
  /** The same rows: scored by intercepts alone; with no columns at all; and with one output, curved by the weights. */
  private readonly fromIntercepts: number;
  private readonly withoutColumns: number;
  private readonly weightedColumns: number;
  private lengths?: Float64Array;
  private readonly partials: Float64Array[];
  private readonly team: Team;
  private readonly wasm: Exports;

  constructor(
    readonly arena: Arena,
    setup: RowsSetup,
  ) {
    const { layout } = setup;
    const { rows, columns, outputs, stride, length, blockRows, chunkRows, chunks } = layout;
    this.layout = layout;
    this.team = setup.team ?? new Team(arena);
    this.wasm = arena.exports as Exports;
    this.vectors = new Vectors(arena);
    const everyRow = arena.integers(rows);
    for (let i = 0; i < rows; i++) everyRow[i] = i;
    this.everyRow = everyRow;
    const { order, indptr, indices, values, dense } = store(arena, setup.matrix, everyRow, layout);
    this.values = createRowValues(arena, setup, order, stride);
    this.curvatures = arena.paddedFloats(rows, stride);
    this.hasIntercept = setup.intercept;
    this.loss = setup.loss;
    // Whole cache lines, so that two threads never write to one.
    const partialLength = 8 * Math.ceil(length / 8);
    const partials = arena.floats((chunks - 1) * partialLength);
    this.partials = Array.from({ length: chunks - 1 }, (_, c) =>
      partials.subarray(c * partialLength, c * partialLength + length),
    );
    const matrix = {
      columns,
      stride,
      hasIntercept: Number(setup.intercept),
      indptr,
      indices,
      values,
      dense,
      denseColumns: layout.storage.denseColumns,
      narrow: Number(layout.storage.narrow),
    };
    this.matrixAddress = arena.struct(MatrixFields, matrix);
    this.panels = arena.floats(chunks * layout.panelLength).byteOffset;
    const fields = {
      ...this.values,
      matrix: this.matrixAddress,
      scored: this.matrixAddress,
      count: rows,
      outputs,
      loss: setup.loss.code,
      blockRows,
      chunkRows,
      everyRow,
      curvatures: this.curvatures,
      picked: arena.integers(rows),
      pickedScales: arena.floats(rows),
      panels: this.panels,
      panelLength: layout.panelLength,
      scratch: arena.floats(chunks * blockRows * stride),
      partials,
      partialLength,
      batchSlopes: arena.floats(2 * BATCH_CAPACITY * stride),
    };
    const view = (change: Partial<typeof fields>) => arena.struct(RowsFields, { ...fields, ...change });
    const empty = arena.struct(MatrixFields, { ...matrix, columns: 0, denseColumns: 0, indptr: 0 });
    const single = arena.struct(MatrixFields, { ...matrix, stride: 1 });
    this.address = view({});
    this.fromIntercepts = view({ scored: empty });
    this.withoutColumns = view({ scored: empty, matrix: empty });
    this.weightedColumns = view({ matrix: single, curvatures: this.values.weights });
  }

  /** For another problem on the same rows, once the arena has been rewound. Forget here all that is taken lazily. */
  reset(): void {
    this.lengths = undefined;
    this.values.sensitivities.fill(0);
  }

  /** Stores every row's loss and slopes at x. */
  evaluate(x: Float64Array): void {
    // Most fits start at 0, where no column needs reading.
    const isZero = x[0] === 0 && this.vectors.dot(x, x) === 0;
    this.team.run(
      "lossPass",
      isZero ? this.fromIntercepts : this.address,
      this.layout.chunks,
      0,
      x.byteOffset,
    );
  }

  /** The mean of weight·(ratio·slope + dual·target)·row. With `x`, `evaluate` is done in the same sweep. */
  gradient(out: Float64Array, ratios: Float64Array, dual: number, x?: Float64Array): void {
    this.sumChunks("gradientPass", this.address, out, x?.byteOffset, ratios.byteOffset, dual);
  }

  /** estimate += scale·Σ [∇F(at) − ∇F(before)] over the batch's rows, in the terms that depend on the data. */
  addSampled(batch: Batch, scale: number, at: Pair, before: Pair | undefined, estimate: Pair): void {
    this.wasm.sarahUpdate(
      this.address,
      batch.address,
      batch.count,
      scale,
      at.x.byteOffset,
      addressOf(at.y),
      addressOf(before?.x),
      addressOf(before?.y),
      estimate.x.byteOffset,
      addressOf(estimate.y),
    );
  }

  /** From the slopes, ratios and sensitivities as they stand. */
  storeCurvatures(): void {
    this.wasm.storeCurvatures(this.address);
  }

  hessianTimes(v: Float64Array, out: Float64Array, lossDerivatives?: Float64Array): void {
    this.sumChunks("hessianPass", this.address, out, v.byteOffset, addressOf(lossDerivatives));
  }

  /** The sum of curvature·entry² down each column. */
  diagonal(out: Float64Array): void {
    this.sumChunks("diagonalPass", this.address, out);
  }

  /** The intercepts' own block of the Hessian times v. It reads no column. */
  interceptHessianTimes(v: Float64Array, out: Float64Array): void {
    this.sumChunks("hessianPass", this.withoutColumns, out, v.byteOffset);
  }

  interceptDiagonal(out: Float64Array): void {
    this.sumChunks("diagonalPass", this.withoutColumns, out);
  }

  /** `hessianTimes` for a vector that is 0 but for these intercepts. */
  interceptColumnTimes(v: Float64Array, out: Float64Array): void {
    this.sumChunks("hessianPass", this.fromIntercepts, out, v.byteOffset);
  }

  /** The sum of weight·entry² down each column, and the intercept's. */
  columnSquares(out: Float64Array): void {
    this.sumChunks("diagonalPass", this.weightedColumns, out);
  }

  /** Each row's sum of squares. */
  squaredLengths(): Float64Array {
    if (!this.lengths) {
      this.lengths = this.arena.floats(this.layout.rows);
      this.wasm.squaredLengths(this.matrixAddress, this.layout.rows, this.lengths.byteOffset, this.panels);
    }
    return this.lengths;
  }

  /** One output's block of the Hessian as a packed triangle, from about `wanted` rows. Returns how many it took. */
  gram(output: number, wanted: number, out: Float64Array): number {
    const count = this.wasm.pickRows(this.address, output, wanted);
    const parts = 2 ** (31 - Math.clz32(this.team.size));
    out.fill(0);
    this.team.run("gramPass", this.address, parts, out.byteOffset, count, parts);
    return count;
  }

  /** Zeroes the slopes of the classes whose probabilities this step takes below 0. Returns the loss given up. */
  dropInfeasible(step: Float64Array): number {
    return this.loss.probabilistic ? this.wasm.dropInfeasible(this.address, step.byteOffset) : 0;
  }

  /** For softmax. Moves each column's outputs alike, until their mean is `scale` times that in `source`. */
  setOutputMeans(out: Float64Array, source = out, scale = 0): void {
    const { columns, outputs, stride } = this.layout;
    if (outputs > 1)
      this.wasm.setOutputMeans(out.byteOffset, source.byteOffset, scale, columns + 1, outputs, stride);
  }

  /** Into the first `columns` entries of `out`, which must be zero. */
  columnMaxima(out: Float64Array): void {
    this.wasm.columnMaxima(this.matrixAddress, this.layout.rows, out.byteOffset);
  }

  private sumChunks(pass: Pass, rows: number, out: Float64Array, a?: number, b?: number, c?: number): void {
    this.team.run(pass, rows, this.layout.chunks, out.byteOffset, a, b, c);
    for (const partial of this.partials) this.vectors.addScaled(out, out, 1, partial);
  }
}
