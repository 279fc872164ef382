import type { Budget } from "../../budget.ts";
import type { Vector } from "../../vector.ts";
import type { Layout } from "../../wasm/linear/layout.ts";
import { RowSpace } from "../../wasm/linear/row-space.ts";
import type { Rows } from "../../wasm/linear/rows.ts";
import { DENSE_WORK, productWork } from "./formed-hessian.ts";
import { measureTerms, writeDirection } from "./row-terms.ts";

/** Factoring this many terms takes about 40 ms. */
const MAX_TERMS = 1024;
/** The other terms stand in by this share of their diagonal. All of it would scatter the penalty's one eigenvalue. */
const DIAGONAL_SHARE = 0.3;
/** Woodbury's formula subtracts, and keeps six digits if the diagonal part is at least this share of the whole. */
const LEAST_SHARE = 1e-10;
/** The rows' products do not change where every term is kept, and a fit solves with them about this often. */
const REUSES = 16;

const termsOf = ({ rows, outputs }: Layout) => Math.min(MAX_TERMS, rows * outputs);

export function lowRankBytes(layout: Layout): number {
  return RowSpace.bytes(layout, termsOf(layout));
}

/**
 * The largest terms of the rows' Hessian, plus a diagonal, inverted by Woodbury's formula. It serves wide data:
 * with few rows it is exact, and otherwise it takes in the long rows that make a solve slow. It needs L2.
 */
export class LowRankHessian {
  private readonly terms: number;
  /** Whether it has room for every term, and so is exact. */
  readonly keepsAll: boolean;
  /** How many times over the terms that matter would fill its room, and at least 1. */
  private excess = 1;
  private space?: RowSpace;

  constructor(
    private readonly rows: Rows,
    private readonly budget: Budget,
    private readonly strength: number,
  ) {
    this.terms = termsOf(rows.layout);
    this.keepsAll = this.terms === rows.layout.rows * rows.layout.outputs;
  }

  private get picked(): number {
    return Math.min(this.terms, this.rows.layout.rows);
  }

  get solveCost(): number {
    return this.picked / this.rows.layout.rows + this.inProducts(this.terms * this.terms * DENSE_WORK);
  }

  get formCost(): number {
    const { terms, picked } = this;
    const { rows, storage } = this.rows.layout;
    const gram =
      (((picked * picked) / 2) * storage.entries * (storage.denseColumns ? DENSE_WORK / 2 : 1)) / rows;
    const work = gram / (this.keepsAll ? REUSES : 1) + (terms * terms * terms * DENSE_WORK) / 6;
    // A small part of many like terms gains little, so it has to be that much cheaper to be worth forming.
    return (1 + this.inProducts(work)) * this.excess * this.excess;
  }

  /** After the rows' curvatures have changed. The terms that matter are counted as an effective sample size. */
  reviewTerms(): void {
    if (this.keepsAll) return;
    const sizes = new Float64Array(this.rows.curvatures.length);
    measureTerms(this.rows, sizes);
    let total = 0;
    let squares = 0;
    for (let at = 0; at < sizes.length; at++) {
      total += sizes[at];
      squares += sizes[at] * sizes[at];
    }
    this.excess = Math.max(1, (total * total) / squares / this.terms || 1);
  }

  enlargeSample(): void {}

  /** `damping` makes each term that many times the typical one larger. `scratch` is as long as x. */
  factor(scratch: Vector, damping: number): void {
    const { rows } = this;
    const { stride } = rows.layout;
    this.space ??= new RowSpace(rows, this.terms);
    const { space } = this;
    const places = this.pickTerms();
    let [picked, total, squares] = [0, 0, 0];
    const sizes = places.map((place, t) => {
      const row = Math.floor(place / stride);
      if (picked === 0 || space.list[picked - 1] !== row) space.list[picked++] = row;
      space.slots[t] = picked - 1;
      const u = space.directions.subarray(t * stride, (t + 1) * stride);
      writeDirection(rows, row, place % stride, u);
      const size = rows.vectors.dot(u, u);
      total += size;
      squares += size * size;
      return size;
    });
    for (let t = 0; damping > 0 && t < places.length; t++) {
      const growth = sizes[t] > 0 ? Math.sqrt(1 + (damping * squares) / total / sizes[t]) : 1;
      rows.vectors.scale(space.directions.subarray(t * stride, (t + 1) * stride), growth);
    }
    if (this.chooseDiagonal(space, picked, scratch)) space.multiplyRows(picked);
    space.factor(places.length);
  }

  solveInPlace(v: Vector): void {
    this.space?.solveInPlace(v);
  }

  /** The places of the largest terms in the rows' slopes, in ascending order. */
  private pickTerms(): number[] {
    const { rows, terms } = this;
    const { outputs, stride } = rows.layout;
    const sizes = new Float64Array(rows.curvatures.length);
    measureTerms(rows, sizes);
    // A term that is small beside the penalty changes nothing, and leaving those out shortens the sort.
    const notable = sizes.filter((size) => size > this.strength).sort();
    const bar = this.keepsAll ? -1 : (notable[notable.length - terms - 1] ?? this.strength);
    const places: number[] = [];
    for (let at = 0; at < sizes.length; at++) if (sizes[at] > bar && at % stride < outputs) places.push(at);
    return places;
  }

  /** Sets the diagonal part. Returns false if the last one will do, and so will the rows' products under it. */
  private chooseDiagonal(space: RowSpace, picked: number, sums: Vector): boolean {
    const { rows, strength, keepsAll } = this;
    const { columns, outputs, stride } = rows.layout;
    const { inverseDiagonal } = space;
    const lengths = rows.squaredLengths();
    const isMild =
      keepsAll && stride === 1 && LEAST_SHARE * rows.vectors.dot(lengths, rows.curvatures) < strength;
    if (isMild) sums.fill(0);
    else this.sumOthers(space.list.subarray(0, picked), sums);
    // Weights can make up for a move of the intercept, at about this price.
    const interceptStrength = strength / (1 + lengths.reduce((sum, length) => sum + length) / lengths.length);
    let changed = !keepsAll;
    for (let j = 0; j <= columns; j++) {
      let sum = 0;
      for (let k = 0; k < outputs; k++) sum += sums[j * stride + k];
      sums[j] = 1 / ((j < columns ? strength : interceptStrength) + (DIAGONAL_SHARE * sum) / outputs);
      const ratio = sums[j] / inverseDiagonal[j];
      changed ||= j < columns && !(ratio > 1 / 2 && ratio < 2);
    }
    if (changed) inverseDiagonal.set(sums.subarray(0, columns));
    inverseDiagonal[columns] = rows.hasIntercept ? sums[columns] : 0;
    return changed;
  }

  /** The diagonal of the rows' Hessian, in which the picked rows count for almost nothing. */
  private sumOthers(picked: Int32Array, out: Vector): void {
    const { rows } = this;
    const { stride } = rows.layout;
    this.budget.charge(rows.layout.rows);
    for (const row of picked)
      rows.vectors.scale(
        rows.curvatures.subarray(row * stride, (row + 1) * stride),
        LEAST_SHARE / DIAGONAL_SHARE,
      );
    rows.diagonal(out);
    rows.storeCurvatures();
  }

  private inProducts(work: number): number {
    return work / productWork(this.rows.layout) / this.rows.layout.outputs;
  }
}
