import type { Budget } from "../../budget.ts";
import type { Vector } from "../../vector.ts";
import type { Rows } from "../../wasm/linear/rows.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import type { Preconditioner } from "../predictor.ts";
import { FormedHessian } from "./formed-hessian.ts";
import { LowRankHessian } from "./low-rank-hessian.ts";

/** Rounds of the fixed-point iteration in `takeDiagonal`. The floor only has to be roughly right. */
const FLOOR_ROUNDS = 6;

interface PreconditionerParts {
  rows: Rows;
  budget: Budget;
  penalty: Penalty;
}

export class LinearPreconditioner implements Preconditioner {
  private state: "identity" | "diagonal" | "formed" = "identity";
  /** The cost of forming the Hessian column by column, whether or not that way was chosen. */
  readonly columnFormCost: number;
  private readonly hessian: FormedHessian | LowRankHessian;
  readonly diagonal: Vector;
  private readonly columnMaxima: Vector;
  /**
   * 1 over the most that a nonconvex penalty curves: less would let weights drift off along its flat tails.
   * Under a convex one the shift starts at its best, which is 0, and a step that way would be all rounding.
   */
  private readonly shiftScale: number;
  /** Under L1, M is a plain diagonal: it is never formed, and the shift is not split off. */
  private readonly staysDiagonal: boolean;
  private readonly rows: Rows;
  private readonly budget: Budget;
  private readonly penaltyBound: Vector;

  constructor({ rows, budget, penalty }: PreconditionerParts) {
    this.penaltyBound = penalty.curvatureBound;
    this.rows = rows;
    this.budget = budget;
    const { arena, layout } = rows;
    const formed = new FormedHessian(rows, budget);
    const lowRank = new LowRankHessian(rows, budget, 2 * penalty.scale);
    const prefersRows =
      formed.formCost === Infinity ||
      (lowRank.keepsAll && layout.rows < layout.columns && lowRank.formCost < formed.formCost);
    this.hessian = prefersRows && penalty.convex && penalty.scale > 0 ? lowRank : formed;
    this.columnFormCost = formed.formCost;
    this.diagonal = arena.floats(layout.length);
    this.staysDiagonal = penalty.l1 > 0;
    if (this.staysDiagonal) this.diagonal.fill(1);
    this.columnMaxima = arena.floats(layout.columns + 1);
    this.shiftScale = penalty.convex ? 0 : 1 / (2 * penalty.scale);
  }

  get isFormed(): boolean {
    return this.state === "formed";
  }

  get formCost(): number {
    return this.staysDiagonal ? Infinity : this.hessian.formCost;
  }

  get solveCost(): number {
    return this.hessian.solveCost;
  }

  enlargeSample(): void {
    this.hessian.enlargeSample();
  }

  /** Fixes the rows' curvatures, from their values as they stand. */
  storeCurvatures(): void {
    this.rows.storeCurvatures();
    if (this.hessian instanceof LowRankHessian) this.hessian.reviewTerms();
  }

  refresh(formed: boolean, damping: number): void {
    const { rows, diagonal, hessian } = this;
    this.state = formed ? "formed" : "diagonal";
    if (formed && hessian instanceof LowRankHessian) {
      hessian.factor(diagonal, damping);
      return;
    }
    if (formed) diagonal.fill(0);
    else this.takeDiagonal();
    rows.vectors.addScaled(diagonal, diagonal, 1, this.penaltyBound);
    if (damping > 0) this.damp(damping);
    if (formed) hessian.factor(diagonal, 0);
    else for (let j = 0; j < diagonal.length; j++) diagonal[j] = diagonal[j] > 0 ? 1 / diagonal[j] : 1;
  }

  /**
   * Softmax ignores a shift of all outputs alike, so only the penalty curves that way. The outputs' separate
   * blocks cannot see this, so the shift is split off and scaled on its own.
   */
  apply(v: Vector, out: Vector): void {
    const { state, rows } = this;
    if (out !== v) out.set(v);
    if (state === "identity") return;
    const splitsShift = !this.staysDiagonal;
    if (splitsShift) rows.setOutputMeans(out);
    if (state === "formed") this.hessian.solveInPlace(out);
    else rows.vectors.multiply(out, out, this.diagonal);
    if (splitsShift) rows.setOutputMeans(out, v, this.shiftScale);
  }

  /**
   * With more columns than rows, most directions have the penalty's curvature alone, and scaling columns apart
   * would scatter that one eigenvalue. So a floor is added that leaves about as many columns above it as rows.
   */
  private takeDiagonal(): void {
    const { rows, diagonal } = this;
    const { layout } = rows;
    this.budget.charge(layout.rows);
    rows.diagonal(diagonal);
    if (layout.columns <= layout.rows) return;
    let floor = Infinity;
    for (let round = 0; round < FLOOR_ROUNDS; round++) {
      let sum = 0;
      for (let j = 0; j < diagonal.length; j += layout.stride) sum += Math.min(diagonal[j], floor);
      floor = sum / layout.rows;
    }
    for (let j = 0; j < layout.columns * layout.stride; j++) diagonal[j] += floor;
  }

  private damp(damping: number): void {
    const { rows, diagonal, columnMaxima } = this;
    const { curvatures, layout } = rows;
    if (columnMaxima[layout.columns] === 0) rows.columnMaxima(columnMaxima);
    columnMaxima[layout.columns] = 1;
    let total = 0;
    for (let i = 0; i < curvatures.length; i++) total += curvatures[i];
    // The curvature of the rows that carry the curvature, however few they are.
    const typical = total > 0 ? rows.vectors.dot(curvatures, curvatures) / total : 1 / layout.rows;
    for (let j = 0; j <= layout.columns; j++) {
      const added = damping * typical * columnMaxima[j] * columnMaxima[j];
      for (let k = 0; k < layout.outputs; k++) diagonal[j * layout.stride + k] += added;
    }
  }
}
