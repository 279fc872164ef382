import type { CheckedMatrix } from "../../data/matrix/matrix.ts";
import type { Arena } from "../arena.ts";
import { type Pass, Team } from "../threads/team.ts";
import type { Threshold } from "../threshold.ts";
import { Vectors } from "../vectors.ts";
import { type Layout, roundUpToFour } from "./layout.ts";
import { store } from "./storage.ts";

interface Exports {
  storeCurvatures(rows: number): void;
  columnMaxima(matrix: number, count: number, out: number): void;
  chiSquareValue(losses: number, ratios: number, weights: number, length: number, robustness: number): number;
}

// In the order of the enums in assembly/losses.ts and assembly/rows.ts.
const ROW_LOSSES = ["logistic", "squared", "softmax"] as const;
const RESPONSES = ["clipped", "exponential", "tilt"] as const;

export type RowLoss = (typeof ROW_LOSSES)[number];
export type Response = (typeof RESPONSES)[number];

export interface RowsSetup {
  matrix: CheckedMatrix;
  /** ±1, a class index or a number, as the loss takes them. */
  targets: Float64Array;
  /** Positive; only their shares count. */
  weights?: Float64Array;
  layout: Layout;
  intercept: boolean;
  loss: RowLoss;
  response: Response;
  threshold: Threshold;
  team?: Team;
}

/** A linear model's data in Wasm memory, its per-row state, and the full passes over it. */
export class Rows {
  readonly layout: Layout;
  readonly threshold: Threshold;
  readonly vectors: Vectors;
  /** The given row behind each stored one. Everything here goes by stored rows. */
  readonly order: Int32Array;
  readonly targets: Float64Array;
  /** Their mean is 1. */
  readonly weights: Float64Array;
  readonly losses: Float64Array;
  /** dl/dz, a stride for each row. */
  readonly slopes: Float64Array;
  /** The adversary's best weights, over the centre's. */
  readonly ratios: Float64Array;
  /** d ratio/d loss. */
  readonly gains: Float64Array;
  /** A stride for each row. */
  readonly curvatures: Float64Array;
  /** Matrix rows for `gram`. */
  readonly picked: Int32Array;
  readonly pickedScales: Float64Array;
  readonly address: number;
  private readonly matrixAddress: number;
  private readonly partials: Float64Array[];
  private readonly team: Team;
  private readonly wasm: Exports;

  constructor(
    readonly arena: Arena,
    {
      matrix,
      targets,
      weights,
      layout,
      intercept,
      loss,
      response,
      threshold,
      team = new Team(arena),
    }: RowsSetup,
  ) {
    const { rows, columns, outputs, stride, length, blockRows, chunkRows, chunks } = layout;
    const perRow = (width = 1) => arena.floats(roundUpToFour(rows) * width).subarray(0, rows * width);
    this.layout = layout;
    this.threshold = threshold;
    this.team = team;
    this.wasm = arena.exports as Exports;
    this.vectors = new Vectors(arena);
    this.targets = perRow();
    this.weights = perRow();
    this.losses = perRow();
    this.slopes = perRow(stride);
    this.ratios = perRow();
    this.gains = perRow();
    this.curvatures = perRow(stride);
    this.picked = arena.integers(rows);
    this.pickedScales = perRow();
    const { order, indptr, indices, values } = store(arena, matrix, layout.storage.kind, chunkRows);
    const everyRow = arena.integers(rows);
    this.order = order;
    for (let i = 0; i < rows; i++) everyRow[i] = i;
    for (let i = 0; i < rows; i++) this.targets[i] = targets[order[i]];
    if (!weights) this.weights.fill(1);
    else {
      const mean = weights.reduce((sum, weight) => sum + weight, 0) / rows;
      for (let i = 0; i < rows; i++) this.weights[i] = weights[order[i]] / mean;
    }
    // Whole cache lines, so that two threads never write to one.
    const partialLength = 8 * Math.ceil(length / 8);
    const partials = arena.floats((chunks - 1) * partialLength);
    this.partials = Array.from({ length: chunks - 1 }, (_, c) =>
      partials.subarray(c * partialLength, c * partialLength + length),
    );
    const scratch = arena.floats(chunks * blockRows * stride);
    this.matrixAddress = arena.struct([columns, stride, +intercept, indptr, indices, values]);
    this.address = arena.struct([
      ...[
        this.matrixAddress,
        threshold.state,
        rows,
        outputs,
        ROW_LOSSES.indexOf(loss),
        RESPONSES.indexOf(response),
      ],
      ...[blockRows, chunkRows, everyRow, this.targets, this.weights, this.losses, this.slopes, this.ratios],
      ...[this.gains, this.curvatures, this.picked, this.pickedScales, scratch, partials, partialLength],
    ]);
  }

  /** Stores every row's loss and slopes at x. */
  evaluate(x: Float64Array): void {
    this.team.run("lossPass", this.address, this.layout.chunks, 0, x.byteOffset);
  }

  /** The mean of weight·(ratio·slope + tilt·target)·row. With `x`, `evaluate` is done in the same sweep. */
  gradient(out: Float64Array, ratios: Float64Array, tilt: number, x?: Float64Array): void {
    this.sumChunks("gradientPass", out, x?.byteOffset, ratios.byteOffset, tilt);
  }

  /** The mean of weight·(ratio·loss − (ratio − 1)²/2ρ). */
  chiSquareValue(): number {
    const { losses, ratios, weights, threshold } = this;
    const { length } = losses;
    return (
      this.wasm.chiSquareValue(
        losses.byteOffset,
        ratios.byteOffset,
        weights.byteOffset,
        length,
        threshold.scale,
      ) / length
    );
  }

  /** From the slopes, ratios and gains as they stand. */
  storeCurvatures(): void {
    this.wasm.storeCurvatures(this.address);
  }

  hessianTimes(v: Float64Array, out: Float64Array): void {
    this.sumChunks("hessianPass", out, v.byteOffset);
  }

  /** The sum of curvature·entry² down each column. */
  diagonal(out: Float64Array): void {
    this.sumChunks("diagonalPass", out);
  }

  /** The packed Gram matrix of the first `count` picked rows. */
  gram(count: number, out: Float64Array): void {
    const parts = 2 ** (31 - Math.clz32(this.team.size));
    out.fill(0);
    this.team.run("gramPass", this.address, parts, out.byteOffset, count, parts);
  }

  /** Into the first `columns` entries of `out`, which must be zero. */
  columnMaxima(out: Float64Array): void {
    this.wasm.columnMaxima(this.matrixAddress, this.layout.rows, out.byteOffset);
  }

  private sumChunks(pass: Pass, out: Float64Array, a?: number, b?: number, c?: number): void {
    this.team.run(pass, this.address, this.layout.chunks, out.byteOffset, a, b, c);
    for (const partial of this.partials) this.vectors.addScaled(out, out, 1, partial);
  }
}
