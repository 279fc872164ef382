import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Pair, Vector } from "../../vector.ts";
import { ITERATION, measure, type Solver } from "../driver/solver.ts";
import { LineSearch } from "../parts/line-search.ts";

/** More pairs saved no steps, and each costs four sweeps over x a step. */
const MEMORY = 4;
/** A unit step is nearly always right here, so it is lengthened only where Φ is still almost linear. */
const EXTEND_ABOVE = 0.95;

interface Secant {
  move: Vector;
  /** What the move did to the gradient. */
  change: Vector;
  curvature: number;
  share: number;
}

/**
 * Limited-memory BFGS on Φ. Its curvature is that of whole steps, so it sees the steep rise that a very long row
 * causes just beyond the reach of a Hessian. It takes its memory when made.
 */
export function lbfgs(problem: SmoothProblem, point: Pair): Solver {
  const { envelope, preconditioner, vectors } = problem;
  const search = new LineSearch(problem, point.x, EXTEND_ABOVE);
  const gradient = problem.newPair();
  const direction = problem.newVector();
  /** The newest first. The first `known` are in use. */
  const secants: Secant[] = Array.from({ length: MEMORY }, () => ({
    move: problem.newVector(),
    change: problem.newVector(),
    curvature: 0,
    share: 0,
  }));
  let known = 0;
  let scale = 1;

  /** The two-loop recursion. */
  function findDirection(): void {
    vectors.addScaled(direction, gradient.x, -2, gradient.x);
    for (let i = 0; i < known; i++) {
      const secant = secants[i];
      secant.share = vectors.dot(secant.move, direction) / secant.curvature;
      vectors.addScaled(direction, direction, -secant.share, secant.change);
    }
    preconditioner.apply(direction, direction);
    vectors.scale(direction, scale);
    for (let i = known - 1; i >= 0; i--) {
      const { move, change, curvature, share } = secants[i];
      vectors.addScaled(direction, direction, share - vectors.dot(change, direction) / curvature, move);
    }
  }

  function remember(secant: Secant): void {
    vectors.addScaled(secant.move, point.x, -1, secant.move);
    vectors.addScaled(secant.change, gradient.x, -1, secant.change);
    secant.curvature = vectors.dot(secant.move, secant.change);
    known = Math.min(known, MEMORY - 1);
    if (!(secant.curvature > 0)) return;
    secants.copyWithin(1, 0)[0] = secant;
    known++;
    preconditioner.apply(secant.change, direction);
    scale = secant.curvature / vectors.dot(secant.change, direction);
  }

  return {
    name: "lbfgs",
    *iterate() {
      preconditioner.scaleColumns();
      search.start();
      envelope.gradient(gradient.x);
      for (;;) {
        yield measure(gradient);
        findDirection();
        const oldest = secants[MEMORY - 1];
        oldest.move.set(point.x);
        oldest.change.set(gradient.x);
        if (!search.move(direction, vectors.dot(gradient.x, direction))) return;
        envelope.gradient(gradient.x);
        remember(oldest);
        yield ITERATION;
      }
    },
  };
}
