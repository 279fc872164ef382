import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";

/**
 * A direction for SREDA: the preconditioned gradient, with heavy-ball momentum. It is normalised as in the paper, here
 * so that no step is longer than the first of its period: a recursive estimate that runs away then does so slowly.
 */
export function momentumDirection(problem: SmoothProblem, momentum: number) {
  const { vectors } = problem;
  const direction = problem.newVector();
  const velocity = problem.newVector();
  let predictedFall = 0;
  /** vᵀM⁻¹v at the start of the period. */
  let opening = 0;
  return {
    descend(x: Vector, step: number, v: Vector, maxMove = Infinity): void {
      problem.preconditioner.apply(v, direction);
      const squaredNorm = vectors.dot(v, direction);
      opening ||= squaredNorm;
      let length = step * (squaredNorm > opening ? Math.sqrt(opening / squaredNorm) : 1);
      if (maxMove < Infinity)
        length = Math.min(length, maxMove / Math.sqrt(vectors.dot(direction, direction)));
      vectors.scale(velocity, momentum);
      vectors.addScaled(velocity, velocity, length * (1 - momentum), direction);
      predictedFall += vectors.dot(v, velocity);
      vectors.addScaled(x, x, -1, velocity);
    },
    /** Returns the fall in Φ that the period's steps would bring if their gradients were exact. */
    endPeriod(): number {
      const fall = predictedFall;
      predictedFall = opening = 0;
      return fall;
    },
    stop: () => void velocity.fill(0),
  };
}
