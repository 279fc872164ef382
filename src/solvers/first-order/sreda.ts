import { copyPair, type Pair } from "../../problems/problem.ts";
import { drawIndex } from "../../random.ts";
import { largeOrAll } from "../schedule.ts";
import type { Solver, SolverContext } from "../solver.ts";
import { recursiveAscent, sarahRound } from "./sarah.ts";

/**
 * SREDA: Algorithm 3, or Algorithm 5 when the large batch is a whole finite sum. Lines are Algorithm 3's; the
 * driver has the loop over k (line 3) and the output (line 15).
 * `exact` is our extension: y is the best response to x, so it is neither started nor stepped.
 */
export function sreda(context: SolverContext): Solver {
  const { problem, point, schedule, checkpoint } = context;
  const { exact } = problem;
  /** (v_k, u_k) */
  const estimate = problem.newPair();
  const v = estimate.x;
  /** (x_k, y_k), once the point has moved on. */
  const before = problem.newPair();
  let leftInPeriod = 0;

  /** η_k */
  function stepSize(): number {
    const { stepX, maxMove } = schedule;
    return maxMove === Infinity ? stepX : Math.min(stepX, maxMove / Math.sqrt(problem.vectors.dot(v, v)));
  }

  /** Lines 5 to 7. The driver measures the point by this gradient, and a tuner may then move the point back. */
  function openPeriod(): void {
    do {
      if (exact) exact.gradient(point.x, v);
      else problem.gradient(point, largeOrAll(schedule.largeBatch, problem.size), estimate);
    } while (!checkpoint(estimate));
    leftInPeriod = schedule.period;
  }

  return {
    name: "sreda",
    start() {
      if (exact) return;
      for (let round = 0; round < schedule.startRounds; round++) sarahRound(context, before, estimate); // line 2
    },
    step() {
      if (leftInPeriod === 0) openPeriod(); // line 4; otherwise the estimate carries over, lines 9 and 10
      copyPair(point, before);
      problem.descend(point.x, stepSize(), v); // line 12
      if (exact) exact.update(point.x, before.x, schedule.smallBatch, v);
      else concaveMaximizer(context, before, estimate); // line 13
      leftInPeriod--;
      return true;
    },
    reset() {
      leftInPeriod = 0;
    },
  };
}

/** Algorithm 4. On entry `before` is (x_k, y_k) and the point is (x_{k+1}, y_k), which is its line 1. */
function concaveMaximizer(context: SolverContext, before: Pair, estimate: Pair): void {
  const { problem, point, schedule, random } = context;
  // Line 14 returns iterate s, so drawing s first spares the steps after it.
  const s = 1 + drawIndex(random, schedule.innerSteps);
  problem.update(point, before, schedule.smallBatch, estimate); // lines 2 to 4
  // Each turn steps y (line 6, later line 12) and then updates the estimate there (lines 8 to 10).
  for (let t = 1; t <= s; t++) recursiveAscent(context, before, schedule.smallBatch, estimate);
}
