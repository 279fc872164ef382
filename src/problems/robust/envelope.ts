import type { Adversary } from "../../objective/adversary.ts";
import type { Rows } from "../../wasm/linear/rows.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import type { Budget, Vector } from "../problem.ts";
import type { Envelope } from "../smooth.ts";

/** Φ of a linear model: the adversary's best weighting of the rows' losses, plus the penalty. */
export class LinearEnvelope implements Envelope {
  /** Φ at the current point. */
  objective = NaN;
  /** A bound on the penalty's curvature that is never negative; set by `curve`. */
  readonly penaltyBound: Vector;
  private readonly x: Vector;
  private readonly penaltyCurvature: Vector;
  private readonly coupling: Vector;
  private couplingScale = 0;

  constructor(
    private readonly rows: Rows,
    private readonly adversary: Adversary,
    private readonly penalty: Penalty,
    private readonly budget: Budget,
  ) {
    const newVector = () => rows.arena.floats(rows.layout.length);
    this.x = newVector();
    this.penaltyBound = newVector();
    this.penaltyCurvature = newVector();
    this.coupling = newVector();
  }

  value(x: Vector): number {
    this.budget.charge(this.rows.layout.rows);
    this.rows.evaluate(x);
    return this.settle(x);
  }

  /** `value` for an x at which the rows have just been evaluated. */
  settle(x: Vector): number {
    this.x.set(x);
    this.objective = this.adversary.respond() + this.penalty.value(x);
    return this.objective;
  }

  gradient(out: Vector): void {
    this.rows.gradient(out, this.rows.ratios, this.adversary.tilt);
    this.penalty.addGradient(this.x, 1, out);
  }

  curve(convexly = false): void {
    this.couplingScale = this.adversary.bend(this.coupling);
    this.rows.storeCurvatures();
    this.penalty.curvature(this.x, this.penaltyCurvature, this.penaltyBound);
    if (convexly) this.penaltyCurvature.set(this.penaltyBound);
  }

  hessianTimes(v: Vector, out: Vector): void {
    const { rows, coupling, couplingScale } = this;
    const { vectors } = rows;
    this.budget.charge(rows.layout.rows);
    rows.hessianTimes(v, out);
    if (couplingScale !== 0) vectors.addScaled(out, out, couplingScale * vectors.dot(coupling, v), coupling);
    vectors.addProduct(out, this.penaltyCurvature, v);
  }
}
