import type { ExactResponse, Pair } from "../problems/problem.ts";
import { drawIndex } from "../random.ts";
import { recursiveAscent, sarahRound } from "./sarah.ts";
import type { SolverContext } from "./solver.ts";

/** SREDA's handling of y. `estimate` is the paper's (v, u). */
export interface Maximizer {
  /** Finds y_0. */
  start(before: Pair, estimate: Pair): void;
  /** Takes the large-batch gradient that opens a period. */
  open(estimate: Pair): void;
  /** Brings y and the estimate up to the new x. `before` holds (x_k, y_k), and is scratch afterwards. */
  follow(before: Pair, estimate: Pair): void;
}

/** The paper's: PiSARAH or PSARAH to start, then ConcaveMaximizer (Algorithm 4). */
export function recursiveMaximizer(context: SolverContext): Maximizer {
  const { problem, point, schedule, random } = context;
  return {
    start(before, estimate) {
      for (let round = 0; round < schedule.startRounds; round++) sarahRound(context, before, estimate);
    },
    open: (estimate) => problem.gradient(point, schedule.largeBatch, estimate),
    follow(before, estimate) {
      // Algorithm 4 returns iterate s, so drawing s first spares the steps after it.
      const s = 1 + drawIndex(random, schedule.innerSteps);
      problem.update(point, before, schedule.smallBatch, estimate); // lines 2 to 4
      for (let t = 1; t <= s; t++) recursiveAscent(context, before, schedule.smallBatch, estimate); // 5 to 13
    },
  };
}

/** Our extension: y is the best response to x, so there is nothing to start and no projection. */
export function exactMaximizer({ point, schedule }: SolverContext, exact: ExactResponse): Maximizer {
  return {
    start() {},
    open: (estimate) => exact.gradient(point.x, estimate.x),
    follow: (before, estimate) => exact.update(point.x, before.x, schedule.smallBatch, estimate.x),
  };
}
