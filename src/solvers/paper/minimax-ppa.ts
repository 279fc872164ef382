import { finish, PAUSE } from "../../problems/problem.ts";
import { copyPair, type Vector } from "../../vector.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  type Solver,
  type SolverContext,
  type Steps,
} from "../driver/solver.ts";
import { batchOf, blend, measureStart, proximalDescent } from "./baseline.ts";

/** With no `proximal` given, a subproblem moves x about as far as this many plain steps would. */
const PLAIN_STEPS = 4;

/** Minimax-PPA: each iteration solves min_x max_y f + p‖x − x_k‖² by Maximin-AG2. */
export const minimaxPpa: FirstOrderSolver = {
  traits: { estimator: "full", ascent: "accelerated", movesX: true, takesExactMaximizer: false },
  create,
};

function create(context: SolverContext): Solver {
  const { problem, point, schedule } = context;
  const gradient = problem.newPair();
  /** The subproblem's iterate, and the extrapolated point where gradients are taken. */
  const inner = problem.newPair();
  const ahead = problem.newPair();
  const previous = problem.newPair();
  const differentiate = () => finish(problem.gradient(ahead, batchOf(context, false), gradient));

  /** Makes the step just taken in `next` the iterate, and moves `next` on past it. */
  function extrapolate(next: Vector, iterate: Vector, scratch: Vector): void {
    scratch.set(iterate);
    iterate.set(next);
    blend(context, next, -schedule.momentum, scratch);
  }

  function* iterate(): Steps {
    for (;;) {
      const p = schedule.proximal ?? 1 / (2 * PLAIN_STEPS * schedule.stepX);
      copyPair(point, inner);
      copyPair(point, ahead);
      for (let round = 0; round < schedule.rounds; round++) {
        for (let t = 0; t < schedule.descentSteps; t++) {
          yield* differentiate();
          proximalDescent(context, ahead.x, gradient.x, p, point.x);
          extrapolate(ahead.x, inner.x, previous.x);
          yield PAUSE;
        }
        ahead.x.set(inner.x);
        yield* differentiate();
        problem.ascend(ahead.y, schedule.stepY, gradient.y);
        extrapolate(ahead.y, inner.y, previous.y);
      }
      copyPair(inner, point);
      yield measure();
      yield ITERATION;
    }
  }

  return { name: "minimax-ppa", start: measureStart, iterate };
}
