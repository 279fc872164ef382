import type { LinearPredictor } from "../../predictors/linear/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Measurement } from "../problem.ts";
import { DualityGap } from "./duality-gap.ts";
import { interceptGap } from "./intercept-gap.ts";
import { l1Gap } from "./l1/gap.ts";
import type { RobustProblem } from "./problem.ts";

export interface Accuracy {
  /** For the gradient norm. */
  tolerance: number;
  /** How far Φ may be above its minimum, as a share of that. */
  relativeGap: number;
  /** A gap that is mere rounding, beside the labels' own variation. */
  negligibleGap: number;
}

/** After a failed search for a proof, the solver does this many times as much work, so searches take a third at most. */
const WORK_PER_SEARCH = 2;

/** Decides whether a linear model with a small gradient has converged. */
export class ConvergenceTest {
  private gap?: DualityGap;
  private quickGap?: ReturnType<typeof interceptGap>;
  private retryAtSpent = 0;
  private retryAtNorm = Infinity;

  constructor(
    private readonly problem: RobustProblem,
    private readonly predictor: LinearPredictor,
    private readonly accuracy: Accuracy,
    /** False where the solver's step is tuned to the preconditioner as it stands. */
    private readonly mayFormHessian: boolean,
  ) {}

  /**
   * The measurement has the norm for centred columns, from the entries in `scaled`. The result has that for the
   * columns as given, and both must meet the tolerance.
   */
  review(measurement: Measurement, gradient: Vector, scaled: Vector): Measurement {
    const { objective, gradientNorm: centredNorm } = measurement;
    this.predictor.coordinates.uncentre(gradient, scaled);
    const gradientNorm = Math.sqrt(this.problem.vectors.dot(scaled, scaled));
    const norm = Math.max(gradientNorm, centredNorm);
    const proven =
      norm <= this.accuracy.tolerance &&
      (!this.problem.convex || this.prove(objective, gradient, norm, scaled));
    return { ...measurement, gradientNorm, unproven: !proven };
  }

  private prove(objective: number, gradient: Vector, norm: number, scratch: Vector): boolean {
    const { problem, predictor } = this;
    const { vectors, budget, penalty } = problem.parts;
    const { relativeGap, negligibleGap } = this.accuracy;
    const allowance = Math.max((objective * relativeGap) / (1 + relativeGap), negligibleGap);
    // Φ is never below 0.
    if (objective <= allowance) return true;
    // With no intercept, the penalty makes Φ strongly convex.
    if (!predictor.data.hasIntercept && vectors.dot(gradient, gradient) <= 4 * penalty.scale * allowance)
      return true;
    if (predictor.data.hasIntercept) {
      this.quickGap ??= interceptGap(problem, predictor);
      if (this.quickGap(allowance, gradient, scratch)) return true;
    }
    if (penalty.l1 && l1Gap(problem, predictor, gradient) <= allowance) return true;
    if (budget.spent < this.retryAtSpent && norm > this.retryAtNorm) return false;
    const spentBefore = budget.spent;
    this.gap ??= new DualityGap(problem, predictor);
    if (this.gap.isWithin(allowance, gradient, this.mayFormHessian)) return true;
    this.retryAtSpent = budget.spent + WORK_PER_SEARCH * (budget.spent - spentBefore);
    this.retryAtNorm = norm / 4;
    return false;
  }
}
