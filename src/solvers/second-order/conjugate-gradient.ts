import type { Vector } from "../../problems/problem.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";

/** Solves ∇²Φ·step = −gradient by preconditioned conjugate gradients, one Hessian product at a time. */
export class ConjugateGradient {
  readonly step: Vector;
  iterations = 0;
  /** Whether the solve has met a direction that does not curve up. It ends there, with `step` downhill. */
  curvedDown = false;
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly scratch: Vector;
  private energy = 0;
  private firstEnergy = 0;

  constructor(private readonly problem: SmoothProblem) {
    this.step = problem.newVector();
    this.residual = problem.newVector();
    this.direction = problem.newVector();
    this.scratch = problem.newVector();
  }

  /** The residual's size as a share of the gradient's, in the preconditioner's norm. */
  get remaining(): number {
    return Math.sqrt(this.energy / this.firstEnergy);
  }

  begin(gradient: Vector): void {
    const { preconditioner, vectors } = this.problem;
    this.step.fill(0);
    this.residual.set(gradient);
    preconditioner.apply(gradient, this.direction);
    this.energy = vectors.dot(gradient, this.direction);
    this.firstEnergy = this.energy;
    this.iterations = 0;
    this.curvedDown = false;
  }

  iterate(): void {
    const { envelope, preconditioner, vectors } = this.problem;
    const { step, residual, direction, scratch } = this;
    envelope.hessianTimes(direction, scratch);
    const curvature = vectors.dot(direction, scratch);
    this.iterations++;
    if (!(curvature > 0)) {
      vectors.addScaled(step, step, -1, direction);
      this.curvedDown = true;
      return;
    }
    const length = this.energy / curvature;
    vectors.addScaled(step, step, -length, direction);
    vectors.addScaled(residual, residual, -length, scratch);
    preconditioner.apply(residual, scratch);
    const energy = vectors.dot(residual, scratch);
    vectors.addScaled(direction, scratch, energy / this.energy, direction);
    this.energy = energy;
  }
}
