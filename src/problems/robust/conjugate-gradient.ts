import type { Preconditioner } from "../../predictors/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Hessian, SmoothProblem } from "../smooth.ts";

/** Solves H·step = −gradient by preconditioned conjugate gradients, one Hessian product at a time. */
export class ConjugateGradient {
  readonly step: Vector;
  /** H·step + gradient */
  readonly residual: Vector;
  iterations = 0;
  /** stepᵀ·H·step, which rises towards the square of the Newton decrement. */
  decrement = 0;
  /** Whether the solve has met a direction that does not curve up. It ends there, with `step` downhill. */
  metNegativeCurvature = false;
  private readonly direction: Vector;
  private readonly scratch: Vector;
  private squaredResidual = 0;
  private firstSquaredResidual = 0;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly hessian: Pick<Hessian, "times">,
    private readonly preconditioner: Pick<Preconditioner, "apply"> = problem.preconditioner,
  ) {
    this.step = problem.newVector();
    this.residual = problem.newVector();
    this.direction = problem.newVector();
    this.scratch = problem.newVector();
  }

  /** The residual's size as a share of the gradient's, in the preconditioner's norm. */
  get relativeResidual(): number {
    return Math.sqrt(this.squaredResidual / this.firstSquaredResidual);
  }

  begin(gradient: Vector): void {
    this.step.fill(0);
    this.residual.set(gradient);
    this.preconditioner.apply(gradient, this.direction);
    this.squaredResidual = this.problem.vectors.dot(gradient, this.direction);
    this.firstSquaredResidual = this.squaredResidual;
    this.iterations = 0;
    this.decrement = 0;
    this.metNegativeCurvature = false;
  }

  iterate(): void {
    const { vectors } = this.problem;
    const { step, residual, direction, scratch } = this;
    this.hessian.times(direction, scratch);
    const curvature = vectors.dot(direction, scratch);
    this.iterations++;
    if (!(curvature > 0)) {
      vectors.addScaled(step, step, -1, direction);
      this.metNegativeCurvature = true;
      return;
    }
    const length = this.squaredResidual / curvature;
    this.decrement += length * this.squaredResidual;
    vectors.addScaled(step, step, -length, direction);
    vectors.addScaled(residual, residual, -length, scratch);
    this.preconditioner.apply(residual, scratch);
    const squaredResidual = vectors.dot(residual, scratch);
    vectors.addScaled(direction, scratch, squaredResidual / this.squaredResidual, direction);
    this.squaredResidual = squaredResidual;
  }
}
