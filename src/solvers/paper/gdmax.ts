import { finish, PAUSE, type Work } from "../../problems/problem.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  type Solver,
  type SolverContext,
  type Steps,
} from "../driver/solver.ts";
import { batchOf, measureStart } from "./baseline.ts";

export const sgdmax: FirstOrderSolver = {
  traits: { estimator: "minibatch", ascent: "loop", movesX: true, takesExactMaximizer: false },
  create: (context) => descentWithMaxOracle(context, true),
};

export const gdmax: FirstOrderSolver = {
  traits: { estimator: "full", ascent: "loop", movesX: true, takesExactMaximizer: false },
  create: (context) => descentWithMaxOracle(context, false),
};

/** SGDmax (Algorithm 1), or GDmax when not `sampled`. The max-oracle is projected gradient ascent. */
function descentWithMaxOracle(context: SolverContext, sampled: boolean): Solver {
  const { problem, point, schedule } = context;
  const gradient = problem.newPair();
  const { y: before } = problem.newPair();

  /** Returns the squared length of y's move. */
  function* ascend(): Work<number> {
    yield* finish(problem.gradient(point, batchOf(context, sampled), gradient));
    before.set(point.y);
    problem.ascend(point.y, schedule.stepY, gradient.y);
    problem.vectors.addScaled(before, before, -1, point.y);
    return problem.vectors.dot(before, before);
  }

  function* iterate(): Steps {
    for (;;) {
      let moved = yield* ascend(); // line 4
      const enough = moved * schedule.innerTolerance * schedule.innerTolerance;
      for (let t = 1; t < schedule.innerSteps && (moved > enough || schedule.innerTolerance === 0); t++) {
        yield PAUSE;
        moved = yield* ascend();
      }
      yield* finish(problem.gradient(point, batchOf(context, sampled), gradient)); // line 3
      if (!sampled) yield measure(gradient);
      problem.descend(point.x, schedule.stepX, gradient.x); // line 5
      yield ITERATION;
    }
  }

  return { name: sampled ? "sgdmax" : "gdmax", drawsLastIterate: true, start: measureStart, iterate };
}
