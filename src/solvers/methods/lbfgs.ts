import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Pair, Vector } from "../../vector.ts";
import { ITERATION, measure, type Solver } from "../driver/solver.ts";
import { CurvatureMemory } from "../parts/curvature-memory.ts";
import { ValueSearch } from "../parts/value-search.ts";

/** More pairs saved no steps, and each costs four sweeps over x a step. */
const PAIRS = 4;
/** A unit step is nearly always right here, so it is lengthened only where Φ is still almost linear. */
const SLOPE_REMOVED = 0.1;

/**
 * Limited-memory BFGS on Φ. Its curvature is that of whole steps, so it sees the steep rise that a very long row
 * causes just beyond the reach of a Hessian.
 */
export function lbfgs(problem: SmoothProblem, { x }: Pair): Solver {
  const { envelope, preconditioner, vectors } = problem;
  const memory = new CurvatureMemory(vectors, () => problem.newVector(), PAIRS);
  const search = new ValueSearch(problem, x, SLOPE_REMOVED);
  const gradient = problem.newPair();
  const move = problem.newVector();
  const change = problem.newVector();
  let scale = 1;

  function solveInitial(v: Vector): void {
    preconditioner.apply(v, v);
    vectors.scale(v, scale);
  }

  return {
    name: "lbfgs",
    *iterate() {
      preconditioner.scaleColumns();
      let objective = envelope.value(x);
      envelope.gradient(gradient.x);
      for (;;) {
        yield measure(gradient);
        vectors.addScaled(move, gradient.x, -2, gradient.x);
        memory.solve(move, solveInitial);
        const step = search.move(objective, move, vectors.dot(gradient.x, move));
        if (step.length === 0) return;
        objective = step.objective;
        vectors.scale(move, step.length);
        change.set(gradient.x);
        envelope.gradient(gradient.x);
        vectors.addScaled(change, gradient.x, -1, change);
        const curvature = vectors.dot(move, change);
        if (curvature > 0) {
          memory.add({ move, change, curvature });
          preconditioner.apply(change, move);
          scale = curvature / vectors.dot(change, move);
        }
        yield ITERATION;
      }
    },
  };
}
