// What the paper's baselines share.
import { ALL } from "../../problems/problem.ts";
import type { Vector } from "../../vector.ts";
import { measure, type SolverContext, type Steps } from "../driver/solver.ts";

/** A baseline's tuner sets the first steps from a measurement of the start. */
export function* measureStart(): Steps {
  yield measure();
}

/** The batch of a stochastic method, or of its deterministic twin. */
export function batchOf({ schedule, problem }: SolverContext, sampled: boolean): number {
  if (sampled) return schedule.smallBatch;
  return problem.size === Infinity ? schedule.largeBatch : ALL;
}

/** A descent step on f + p‖x − centre‖². The second term is taken implicitly, so no p is too large. */
export function proximalDescent(
  context: SolverContext,
  x: Vector,
  v: Vector,
  p: number,
  centre: Vector,
): void {
  const { problem, schedule } = context;
  problem.descend(x, schedule.stepX, v);
  if (p > 0) blend(context, x, 1 - 1 / (1 + 2 * p * schedule.stepX), centre);
}

/** a += share·(b − a). A negative share extrapolates away from b. */
export function blend({ problem: { vectors } }: SolverContext, a: Vector, share: number, b: Vector): void {
  vectors.addScaled(a, a, -share, a);
  vectors.addScaled(a, a, share, b);
}
