import type { Solver, SolverContext } from "../solver.ts";
import { batchOf, type Loop, looping, offer } from "./baseline.ts";

/** SGDmax (Algorithm 1), or GDmax when not `sampled`. The max-oracle is projected gradient ascent. */
export function descentWithMaxOracle(context: SolverContext, sampled: boolean): Solver {
  const { problem, point, schedule } = context;
  const gradient = problem.newPair();
  const { y: before } = problem.newPair();

  /** Returns the squared length of y's move. */
  function ascend(): number {
    problem.gradient(point, batchOf(context, sampled), gradient);
    before.set(point.y);
    problem.ascend(point.y, schedule.stepY, gradient.y);
    problem.vectors.addScaled(before, before, -1, point.y);
    return problem.vectors.dot(before, before);
  }

  function* loop(): Loop {
    for (;;) {
      let moved = ascend(); // line 4
      const enough = moved * schedule.innerTolerance * schedule.innerTolerance;
      for (let t = 1; t < schedule.innerSteps && (moved > enough || schedule.innerTolerance === 0); t++) {
        yield false;
        moved = ascend();
      }
      problem.gradient(point, batchOf(context, sampled), gradient); // line 3
      if (!offer(context, sampled, gradient)) return;
      problem.descend(point.x, schedule.stepX, gradient.x); // line 5
      yield true;
    }
  }

  return looping(sampled ? "sgdmax" : "gdmax", context, loop);
}
