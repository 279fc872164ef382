import { ALL, finish, type Work } from "../../problems/problem.ts";
import { drawIndex } from "../../random.ts";
import { copyPair, type Pair } from "../../vector.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  type Solver,
  type SolverContext,
} from "../driver/solver.ts";
import { recursiveAscent, sarahRound } from "./sarah.ts";
import { largeOrAll } from "./schedule.ts";

export const sreda: FirstOrderSolver = {
  traits: { estimator: "recursive", ascent: "loop", movesX: true, takesExactMaximizer: true },
  create,
};

/**
 * SREDA: Algorithm 3, or Algorithm 5 when the large batch is a whole finite sum. Lines are Algorithm 3's; the
 * driver counts k up to K (line 3) and chooses the output (line 15).
 * The exact maximiser is our extension: y is the best response to x, so it is neither started nor stepped.
 */
function create(context: SolverContext): Solver {
  const { problem, point, schedule, direction = problem } = context;
  const { exactMaximizer } = problem;
  /** (v_k, u_k) */
  const estimate = problem.newPair();
  const v = estimate.x;
  /** (x_k, y_k), once the point has moved on. */
  const before = problem.newPair();

  return {
    name: "sreda",
    *start() {
      if (exactMaximizer) return;
      for (let round = 0; round < schedule.startRounds; round++) yield* sarahRound(context, before, estimate); // line 2
    },
    *iterate() {
      for (;;) {
        const largeBatch = exactMaximizer ? ALL : largeOrAll(schedule.largeBatch, problem.size);
        yield* finish(problem.gradient(point, largeBatch, estimate)); // lines 4 to 7
        yield measure(estimate);
        // For the rest of the period the estimate carries over, lines 9 and 10.
        for (let left = schedule.period; left > 0; left--) {
          copyPair(point, before);
          direction.descend(point.x, schedule.stepX, v, schedule.maxMove); // line 12
          if (exactMaximizer) yield* finish(problem.update(point, before, schedule.smallBatch, estimate));
          else yield* concaveMaximizer(context, before, estimate); // line 13
          yield ITERATION;
        }
      }
    },
  };
}

/** Algorithm 4. On entry `before` is (x_k, y_k) and the point is (x_{k+1}, y_k), which is its line 1. */
function* concaveMaximizer(context: SolverContext, before: Pair, estimate: Pair): Work {
  const { problem, point, schedule, random } = context;
  // Line 14 returns iterate s, so drawing s first spares the steps after it.
  const s = 1 + drawIndex(random, schedule.innerSteps);
  yield* finish(problem.update(point, before, schedule.smallBatch, estimate)); // lines 2 to 4
  // Each turn steps y (line 6, later line 12) and then updates the estimate there (lines 8 to 10).
  for (let t = 1; t <= s; t++) yield* recursiveAscent(context, before, schedule.smallBatch, estimate);
}
