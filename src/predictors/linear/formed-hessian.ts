import type { Budget } from "../../budget.ts";
import type { Vector } from "../../vector.ts";
import { type Layout, MAX_GRAM_COLUMNS } from "../../wasm/linear/layout.ts";
import type { Rows } from "../../wasm/linear/rows.ts";

/** A sample of this many rows for each column is usually good enough to precondition with. */
const ROWS_PER_COLUMN = 20;
/** Beside a Hessian that costs this many products, a pass for its exact diagonal costs little. */
const EXACT_DIAGONAL_COST = 4;
/** The work of picking and copying a row, whatever its length. */
const ROW_OVERHEAD = 30;
/** A sample that proved too small grows by this, which halves its error. */
const SAMPLE_GROWTH = 4;

/** Work is in sparse multiply-adds. A dense one takes about this long, and one in a matrix product half of that. */
export const DENSE_WORK = 1 / 3;

/** The work of a Hessian product, for one output. */
export function productWork({ rows, outputs, storage }: Layout): number {
  const dense = rows * storage.denseColumns;
  return (outputs > 1 ? 1 : 2) * (storage.entries - dense + (dense ? DENSE_WORK * (dense + rows) : rows));
}

function triangleLength({ columns }: Layout): number {
  return ((columns + 1) * (columns + 2)) / 2;
}

/** The room that the factors need; 0 if they are too large to form. */
export function formedBytes(layout: Layout): number {
  const entries = layout.outputs * triangleLength(layout);
  return entries <= ((MAX_GRAM_COLUMNS + 1) * (MAX_GRAM_COLUMNS + 2)) / 2
    ? 8 * entries + 64 * layout.outputs
    : 0;
}

/** Each output's block of the rows' Hessian, formed from a sample of rows, as a Cholesky factor. */
export class FormedHessian {
  private sampleSize: number;
  private readonly factors: Vector[] = [];
  /** One output's entries of a vector, side by side. */
  private readonly block: Vector;
  private readonly productWork: number;
  /** The work of adding one row to a block. */
  private readonly rowWork: number;
  private diagonal?: Vector;
  private rowsPicked: number;

  constructor(
    private readonly rows: Rows,
    private readonly budget: Budget,
  ) {
    const { layout } = rows;
    this.block = rows.arena.floats(formedBytes(layout) > 0 ? layout.columns + 1 : 0);
    // Beside dense columns, the sparse ones are taken as dense too.
    const isDense = layout.storage.denseColumns > 0;
    const perRow = (isDense ? layout.columns : layout.storage.entries / layout.rows) + 1;
    const entryWork = isDense ? DENSE_WORK / 2 : 1;
    this.productWork = productWork(layout);
    this.rowWork = (perRow * perRow * entryWork) / 2 + ROW_OVERHEAD;
    // On very tall data a product's worth of rows is more, and finds the rare columns.
    this.sampleSize = Math.max(ROWS_PER_COLUMN * (layout.columns + 1), this.productWork / this.rowWork);
    this.rowsPicked = Math.min(layout.rows, this.sampleSize);
  }

  get solveCost(): number {
    return (2 * triangleLength(this.rows.layout) * DENSE_WORK) / this.productWork;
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
    const { outputs, stride } = rows.layout;
    const exact = this.formCost > EXACT_DIAGONAL_COST ? this.exactDiagonal() : undefined;
    this.rowsPicked = 0;
    for (let k = 0; k < outputs; k++) {
      // The arena has kept room for these; most wide problems never come to need it.
      factors[k] ??= rows.arena.floats(triangleLength(rows.layout));
      const count = rows.gram(k, this.sampleSize, factors[k]);
      this.rowsPicked += count / outputs;
      this.budget.charge(Math.ceil(count / outputs));
      const added = this.takeBlock(diagonal, k);
      // A step would throw a rare column far if the sample had missed it, so what is under half is made up.
      for (let j = 0; exact && j < added.length; j++)
        added[j] += Math.max(0, exact[j * stride + k] - 2 * factors[k][(j * (j + 3)) / 2]);
      rows.vectors.cholesky(factors[k], added);
    }
  }

  solveInPlace(v: Vector): void {
    const { block, rows } = this;
    for (let k = 0; k < rows.layout.outputs; k++) {
      rows.vectors.choleskySolve(this.factors[k], this.takeBlock(v, k));
      for (let j = 0; j < block.length; j++) v[j * rows.layout.stride + k] = block[j];
    }
  }

  private exactDiagonal(): Vector {
    const { rows } = this;
    this.diagonal ??= rows.arena.floats(rows.layout.length);
    rows.diagonal(this.diagonal);
    return this.diagonal;
  }

  private takeBlock(v: Vector, output: number): Vector {
    const { block } = this;
    for (let j = 0; j < block.length; j++) block[j] = v[j * this.rows.layout.stride + output];
    return block;
  }
}
