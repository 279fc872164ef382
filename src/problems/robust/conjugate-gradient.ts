import type { Preconditioner } from "../../predictors/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Hessian, SmoothProblem } from "../smooth.ts";

/** Solves H·step = −gradient by preconditioned conjugate gradients, one Hessian product at a time. */
export class ConjugateGradient {
  readonly step: Vector;
  /** H·step + gradient */
  readonly residual: Vector;
  iterations = 0;
  /** Whether the solve has met a direction that does not curve up. It ends there, with `step` downhill. */
  metNegativeCurvature = false;
  /** In the preconditioner's norm. */
  squaredResidual = 0;
  private readonly direction: Vector;
  private readonly scratch: Vector;
  private firstSquaredResidual = 0;

  constructor(
    private readonly problem: Pick<SmoothProblem, "vectors" | "newVector">,
    private readonly hessian: Pick<Hessian, "times">,
    private readonly preconditioner: Pick<Preconditioner, "apply">,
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

  /** From a step of 0, or from the last solve's at the cost of a product. */
  begin(gradient: Vector, fromLastStep = false): void {
    const { step, residual, direction } = this;
    const { vectors } = this.problem;
    if (fromLastStep) {
      this.hessian.times(step, residual);
      vectors.addScaled(residual, residual, 1, gradient);
    } else {
      step.fill(0);
      residual.set(gradient);
    }
    this.preconditioner.apply(residual, direction);
    this.squaredResidual = vectors.dot(residual, direction);
    this.firstSquaredResidual = this.squaredResidual;
    this.iterations = 0;
    this.metNegativeCurvature = false;
  }

  /** After `begin`: takes the preconditioner for H itself, which costs no product. */
  solveDirectly(): void {
    this.problem.vectors.addScaled(this.step, this.step, -1, this.direction);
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
    vectors.addScaled(step, step, -length, direction);
    vectors.addScaled(residual, residual, -length, scratch);
    this.preconditioner.apply(residual, scratch);
    const squaredResidual = vectors.dot(residual, scratch);
    vectors.addScaled(direction, scratch, squaredResidual / this.squaredResidual, direction);
    this.squaredResidual = squaredResidual;
  }
}
