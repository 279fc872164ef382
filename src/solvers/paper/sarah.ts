import { finish, type Pause } from "../../problems/problem.ts";
import { drawIndex } from "../../random.ts";
import { copyPair, type Pair } from "../../vector.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  type SolverContext,
  type Steps,
} from "../driver/solver.ts";
import { largeOrAll } from "./schedule.ts";

/** One projected ascent step, with the estimate carried along to the new y. `before` is scratch. */
export function recursiveAscent(
  context: SolverContext,
  before: Pair,
  batch: number,
  estimate: Pair,
): Iterable<Pause> {
  const { problem, point, schedule } = context;
  copyPair(point, before);
  problem.ascend(point.y, schedule.stepY, estimate.y);
  return finish(problem.update(point, before, batch, estimate));
}

/** One round of PiSARAH (Algorithm 6) on −f(x, ·), or of PSARAH (Algorithm 7) when the batch is ALL. */
export function* sarahRound(context: SolverContext, before: Pair, estimate: Pair, measured = false): Steps {
  const { problem, point, schedule, random } = context;
  yield* finish(problem.gradient(point, largeOrAll(schedule.startBatch, problem.size), estimate)); // lines 3 to 5
  if (measured) yield measure(estimate);
  // The round returns iterate s, so drawing s first spares the steps after it.
  const s = 1 + drawIndex(random, schedule.startSteps);
  for (let t = 1; t < s; t++) yield* recursiveAscent(context, before, 1, estimate); // lines 6 to 11
  problem.ascend(point.y, schedule.stepY, estimate.y); // the step to iterate s, line 12
}

/** PiSARAH or PSARAH alone. An iteration is a round, and x stays where it is. */
export const sarah: FirstOrderSolver = {
  traits: { estimator: "recursive", ascent: "loop", movesX: false, takesExactMaximizer: false },
  create(context) {
    const { problem } = context;
    const before = problem.newPair();
    const estimate = problem.newPair();
    return {
      name: problem.size === Infinity ? "pisarah" : "psarah",
      *iterate() {
        for (;;) {
          yield* sarahRound(context, before, estimate, true);
          yield ITERATION;
        }
      },
    };
  },
};
