// What the paper's baselines share.
import { ALL, type Pair, type Vector } from "../../problems/problem.ts";
import type { Solver, SolverContext } from "../solver.ts";

/** A baseline's endless loop. It yields true at the end of an iteration, and false to pause inside one. */
export type Loop = Generator<boolean, void>;

/** Makes a solver of a loop, which starts afresh whenever a tuner moves the point back. */
export function looping(name: string, context: SolverContext, begin: () => Loop): Solver {
  let loop = begin();
  const solver = {
    name,
    midway: false,
    // A tuner sets its first steps from this measurement.
    start: () => void context.checkpoint(),
    step() {
      const { done, value: whole } = loop.next();
      if (done) solver.reset();
      solver.midway = !whole;
      return true;
    },
    reset() {
      loop = begin();
    },
  };
  return solver;
}

/** The batch of a stochastic method, or of its deterministic twin. */
export function batchOf({ schedule, problem }: SolverContext, sampled: boolean): number {
  if (sampled) return schedule.smallBatch;
  return problem.size === Infinity ? schedule.largeBatch : ALL;
}

/** Offers the driver a gradient just taken at the point, if it is whole. False if the point was moved back. */
export function offer({ checkpoint }: SolverContext, sampled: boolean, gradient: Pair): boolean {
  return sampled || checkpoint(gradient);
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
