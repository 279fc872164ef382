import type { Budget } from "../../budget.ts";
import type { Vector } from "../../vector.ts";
import type { Layout } from "../../wasm/linear/layout.ts";
import type { Rows } from "../../wasm/linear/rows.ts";

/** The most entries that the triangles may have in all: 2,894 columns for one output. */
const MAX_ENTRIES = 2 ** 22;
/** A sample of this many rows for each column is usually good enough to precondition with. */
const ROWS_PER_COLUMN = 100;
/** A sample that proved too small grows by this, which quarters its error. */
const SAMPLE_GROWTH = 16;

function triangleLength({ columns }: Layout): number {
  return ((columns + 1) * (columns + 2)) / 2;
}

/** The room that the factors need; 0 if they are too large to form. */
export function formedBytes(layout: Layout): number {
  const entries = layout.outputs * triangleLength(layout);
  return entries <= MAX_ENTRIES ? 8 * entries + 64 * layout.outputs : 0;
}

/** Each output's block of the rows' Hessian, formed from a sample of rows, as a Cholesky factor. */
export class FormedHessian {
  private sampleSize: number;
  private readonly factors: Vector[] = [];
  /** One output's entries of a vector, side by side. */
  private readonly block: Vector;
  /** The work of a Hessian product for one output. Work is in scalar multiply-adds; three dense ones make one. */
  private readonly productWork: number;
  /** The work of adding one row to a block. */
  private readonly rowWork: number;
  private rowsPicked: number;

  constructor(
    private readonly rows: Rows,
    private readonly budget: Budget,
  ) {
    const { layout } = rows;
    this.block = rows.arena.floats(formedBytes(layout) > 0 ? layout.columns + 1 : 0);
    const perRow = layout.storage.entries / layout.rows + 1;
    const entryWork = layout.storage.kind === "dense" ? 1 / 3 : 1;
    this.productWork = 2 * layout.rows * perRow * (layout.outputs > 1 ? 1 / 2 : entryWork);
    this.rowWork = (perRow * perRow * entryWork) / 2;
    // On very tall data a product's worth of rows is more, and finds the rare columns.
    this.sampleSize = Math.max(ROWS_PER_COLUMN * (layout.columns + 1), this.productWork / this.rowWork);
    this.rowsPicked = Math.min(layout.rows, this.sampleSize);
  }

  get solveCost(): number {
    return (2 * triangleLength(this.rows.layout)) / 3 / this.productWork;
  }

  get formCost(): number {
    if (this.block.length === 0) return Infinity;
    return (this.rowsPicked * this.rowWork) / this.productWork + (this.solveCost * this.block.length) / 6;
  }

  enlargeSample(): void {
    this.sampleSize *= SAMPLE_GROWTH;
  }

  /** Factors the rows' Hessian plus a diagonal. */
  factor(diagonal: Vector): void {
    const { rows, factors } = this;
    const { outputs } = rows.layout;
    this.rowsPicked = 0;
    for (let k = 0; k < outputs; k++) {
      const count = this.pickRows(k);
      this.rowsPicked += count / outputs;
      this.budget.charge(Math.ceil(count / outputs));
      // The arena has kept room for these; most wide problems never come to need it.
      factors[k] ??= rows.arena.floats(triangleLength(rows.layout));
      rows.gram(count, factors[k]);
      rows.vectors.cholesky(factors[k], this.takeBlock(diagonal, k));
    }
  }

  solveInPlace(v: Vector): void {
    const { block, rows } = this;
    for (let k = 0; k < rows.layout.outputs; k++) {
      rows.vectors.choleskySolve(this.factors[k], this.takeBlock(v, k));
      for (let j = 0; j < block.length; j++) v[j * rows.layout.stride + k] = block[j];
    }
  }

  private takeBlock(v: Vector, output: number): Vector {
    const { block } = this;
    for (let j = 0; j < block.length; j++) block[j] = v[j * this.rows.layout.stride + output];
    return block;
  }

  /** A systematic sample by curvature: a row above the bar stands for itself, and those below it take turns. */
  private pickRows(output: number): number {
    const { curvatures, picked, pickedScales } = this.rows;
    const { rows, stride } = this.rows.layout;
    let total = 0;
    for (let i = 0; i < rows; i++) total += curvatures[i * stride + output];
    const bar = total / this.sampleSize;
    let count = 0;
    let owed = bar / 2;
    for (let i = 0; i < rows; i++) {
      const curvature = curvatures[i * stride + output];
      if (curvature <= bar) {
        owed += curvature;
        if (owed <= bar) continue;
        owed -= bar;
      }
      picked[count] = i;
      pickedScales[count++] = Math.max(curvature, bar);
    }
    return count;
  }
}
