import { copyPair } from "../problems/problem.ts";
import { exactMaximizer, recursiveMaximizer } from "./maximizers.ts";
import type { Solver, SolverContext } from "./solver.ts";

/** SREDA: Algorithm 3, or Algorithm 5 when the large batch is a whole finite sum. Lines are Algorithm 3's. */
export function sreda(context: SolverContext): Solver {
  const { problem, point, schedule, checkpoint } = context;
  const maximizer = problem.exact ? exactMaximizer(context, problem.exact) : recursiveMaximizer(context);
  const estimate = problem.newPair();
  const before = problem.newPair();
  const v = estimate.x;
  let leftInPeriod = 0;

  function stepSize(): number {
    const { stepX, maxMove } = schedule;
    return maxMove === Infinity ? stepX : Math.min(stepX, maxMove / Math.sqrt(problem.vectors.dot(v, v)));
  }

  return {
    name: "sreda",
    start: () => maximizer.start(before, estimate), // line 2
    step() {
      if (leftInPeriod === 0) {
        do
          maximizer.open(estimate); // lines 4 to 7
        while (!checkpoint(estimate));
        leftInPeriod = schedule.period;
      }
      copyPair(point, before);
      problem.descend(point.x, stepSize(), v); // line 12
      maximizer.follow(before, estimate); // line 13
      leftInPeriod--;
      return true;
    },
    reset() {
      leftInPeriod = 0;
    },
  };
}
