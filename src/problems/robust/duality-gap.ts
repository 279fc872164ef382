// A small gradient does not show that Φ is near its minimum: Φ may fall slowly for a long way. A duality gap does.
//
// With y held at its best for x, min f(·, y) ≤ min Φ, so it is enough to bound the gap of a weighted regression.
// Let H be its Hessian, g its gradient, d a step and r = H·d + g. The rows' slopes, carried along d to first order,
// are a dual point if they are still probabilities, and its gap is at most dᵀHd + rᵀH⁻¹r. The penalty bounds H⁻¹.
// An L1 term lies above its tangent plane, so it is replaced by the one that gives the least subgradient.
import type { LinearPredictor } from "../../predictors/linear/predictor.ts";
import type { Vector } from "../../vector.ts";
import { ConjugateGradient } from "./conjugate-gradient.ts";
import type { RobustProblem } from "./problem.ts";

/** A column is taken to curve by at least this share of its diagonal entry, whatever the others are. Less is rounding. */
const LEAST_CURVATURE = 1e-25;
/** The same with no penalty. H may then be singular, and a solve cannot bring r as far down. */
const LEAST_UNPENALIZED_CURVATURE = 1e-15;
/** dᵀHd is about twice the true gap. It may use this share of the allowance, which leaves the rest to the loose terms. */
const DECREMENT_SHARE = 0.2;
/** A search that takes more products than this is given up until the solver has got closer. */
const MAX_PRODUCTS = 100;
/** A search that the diagonal preconditions takes more products than this, as a rule. */
const CHEAP_HESSIAN = 8;
/** Each round gives up the rows whose probabilities the last step took below 0. */
const MAX_ROUNDS = 6;

/** Searches for a proof that Φ at the envelope's point is close to its minimum. It needs a convex penalty. */
export class DualityGap {
  private readonly solve: ConjugateGradient;
  private readonly inverseDiagonal: Vector;
  /** Σ inverseBound·r² is at least rᵀH⁻¹r. */
  private readonly inverseBound: Vector;
  /** The gradient without the rows that were given up. */
  private readonly reduced: Vector;
  private readonly scratch: Vector;

  constructor(
    private readonly problem: RobustProblem,
    private readonly predictor: LinearPredictor,
  ) {
    const { penalty, vectors, budget } = problem.parts;
    const { preconditioner, data } = predictor;
    this.inverseDiagonal = problem.newVector();
    this.inverseBound = problem.newVector();
    this.reduced = problem.newVector();
    this.scratch = problem.newVector();
    const times = (v: Vector, out: Vector) => {
      budget.charge(problem.size);
      data.hessianTimes(v, out);
      vectors.addProduct(out, penalty.curvature, v);
    };
    const apply = (v: Vector, out: Vector) =>
      preconditioner.isFormed ? preconditioner.apply(v, out) : vectors.multiply(out, v, this.inverseDiagonal);
    this.solve = new ConjugateGradient(problem, { times }, { apply });
  }

  /** Whether the gap is proven to be at most `allowance`. If not, the envelope is left as it was found. */
  isWithin(allowance: number, gradient: Vector, mayForm: boolean): boolean {
    const { solve, reduced } = this;
    const { envelope } = this.problem;
    if (this.boundCurvature(gradient) && this.bound(gradient) <= allowance) return true;
    // L1 leaves H singular as a rule, and a search would find nothing.
    if (this.problem.parts.penalty.l1) return false;
    const { preconditioner } = this.predictor;
    const cost = Math.max(preconditioner.formCost, preconditioner.columnFormCost);
    if (mayForm && !preconditioner.isFormed && cost < CHEAP_HESSIAN) preconditioner.refresh(true, 0);
    solve.begin(gradient);
    let givenUp = 0;
    for (let round = 1; this.findStep(allowance - givenUp, givenUp ? reduced : gradient); round++) {
      // A loss is never below 0, so a row that spoils the dual point can be left out at the price of its loss.
      const lost = this.predictor.data.dropInfeasible(solve.step);
      if (lost === 0) return true;
      givenUp += lost;
      if (round === MAX_ROUNDS || !(givenUp < allowance) || !this.canAffordProduct()) break;
      envelope.gradient(reduced);
      this.boundCurvature(reduced);
      solve.begin(reduced, true);
    }
    if (givenUp !== 0) envelope.value(envelope.x);
    return false;
  }

  /** Goes on with the solve until it meets the allowance, or shows that it will not. */
  private findStep(allowance: number, gradient: Vector): boolean {
    const { solve } = this;
    const { vectors } = this.problem;
    for (;;) {
      const decrement = vectors.dot(solve.step, solve.residual) - vectors.dot(solve.step, gradient);
      if (solve.metNegativeCurvature || !(decrement <= DECREMENT_SHARE * allowance)) return false;
      if (decrement > 0 && decrement + this.bound(solve.residual) <= allowance) return true;
      if (solve.iterations === MAX_PRODUCTS || !this.canAffordProduct()) return false;
      solve.iterate();
    }
  }

  /**
   * Fixes H and fills `inverseBound`. Eliminating the intercepts leaves the weights at least the penalty's curvature,
   * and adds to each weight's residual at most √(its diagonal entry/the intercept's) times the intercept's.
   * Returns whether the step in the intercepts alone is short enough to keep the probabilities positive.
   */
  private boundCurvature(gradient: Vector): boolean {
    const { problem, inverseDiagonal, inverseBound } = this;
    const { data, rows } = this.predictor;
    const { penalty } = problem.parts;
    const strength = 2 * penalty.scale;
    const share = strength > 0 ? LEAST_CURVATURE : LEAST_UNPENALIZED_CURVATURE;
    const { columns, stride } = data.layout;
    rows.sensitivities.fill(0);
    penalty.storeCurvature(problem.envelope.x);
    data.storeCurvatures();
    // Like the gradient, this is paid for by the epoch that evaluated the rows.
    data.diagonal(inverseDiagonal);
    let coupling = 1;
    let isShort = true;
    for (let j = 0; j <= columns; j++) {
      let floor = 0;
      for (let at = j * stride; at < (j + 1) * stride; at++) floor += share * inverseDiagonal[at];
      for (let at = j * stride; at < (j + 1) * stride; at++) {
        const entry = inverseDiagonal[at];
        const least = Math.max(floor, j < columns ? strength : entry / coupling);
        if (j < columns) coupling += entry / least || 0;
        else if (Math.abs(gradient[at]) > entry / 2) isShort = false;
        const total = entry + (j < columns ? strength : 0);
        inverseDiagonal[at] = total > 0 ? 1 / total : 0;
        // With no curvature at all, only a gradient of 0 will do.
        inverseBound[at] = Math.min(1 / least, Number.MAX_VALUE);
      }
    }
    return isShort;
  }

  private bound(residual: Vector): number {
    const { scratch } = this;
    const { vectors } = this.problem;
    scratch.set(residual);
    // Softmax's outputs are never shifted all alike, so what the residual has that way is rounding.
    this.predictor.data.setOutputMeans(scratch);
    vectors.multiply(scratch, scratch, scratch);
    return vectors.dot(scratch, this.inverseBound);
  }

  /** One more epoch is kept back, to restore the envelope. */
  private canAffordProduct(): boolean {
    const { budget, size } = this.problem;
    return budget.spent + 2 * size <= budget.limit;
  }
}
