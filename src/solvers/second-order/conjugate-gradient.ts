import type { Hessian, SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";

/** Solves ∇²Φ·step = −gradient by preconditioned conjugate gradients, one Hessian product at a time. */
export class ConjugateGradient {
  readonly step: Vector;
  iterations = 0;
  /** Whether the solve has met a direction that does not curve up. It ends there, with `step` downhill. */
  metNegativeCurvature = false;
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly scratch: Vector;
  private squaredResidual = 0;
  private firstSquaredResidual = 0;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly hessian: Hessian,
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
    const { preconditioner, vectors } = this.problem;
    this.step.fill(0);
    this.residual.set(gradient);
    preconditioner.apply(gradient, this.direction);
    this.squaredResidual = vectors.dot(gradient, this.direction);
    this.firstSquaredResidual = this.squaredResidual;
    this.iterations = 0;
    this.metNegativeCurvature = false;
  }

  iterate(): void {
    const { preconditioner, vectors } = this.problem;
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
    vectors.addScaled(step, step, -length, direction);
    vectors.addScaled(residual, residual, -length, scratch);
    preconditioner.apply(residual, scratch);
    const squaredResidual = vectors.dot(residual, scratch);
    vectors.addScaled(direction, scratch, squaredResidual / this.squaredResidual, direction);
    this.squaredResidual = squaredResidual;
  }
}
