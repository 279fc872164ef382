import { copyPair } from "../../problems/problem.ts";
import { largeOrAll } from "../schedule.ts";
import type { Solver, SolverContext } from "../solver.ts";
import { batchOf, blend, type Loop, looping, offer, proximalDescent } from "./baseline.ts";

/** SGDA (Algorithm 2), or GDA when not `sampled`. The schedule's options make it HiBSA, PG-SMD or PG-SVRG. */
export function descentAscent(context: SolverContext, sampled: boolean): Solver {
  const { problem, point, schedule, checkpoint } = context;
  const gradient = problem.newPair();
  const centre = problem.newPair();
  /** The large-batch gradient at the centre under SVRG; otherwise the mean of a subproblem's iterates. */
  const memory = problem.newPair();

  function estimate(): void {
    if (schedule.svrg) {
      copyPair(memory, gradient);
      problem.update(point, centre, batchOf(context, sampled), gradient);
    } else problem.gradient(point, batchOf(context, sampled), gradient);
  }

  function move(): void {
    proximalDescent(context, point.x, gradient.x, schedule.proximal ?? 0, centre.x); // line 4
    if (schedule.alternate) estimate();
    problem.ascend(point.y, schedule.stepY, gradient.y); // line 5
  }

  function* plain(): Loop {
    for (let first = true; ; first = false) {
      estimate(); // line 3
      if (!first && !offer(context, sampled, gradient)) return;
      move();
      yield true;
    }
  }

  /** An iteration is a whole subproblem: min_x max_y f + p‖x − centre‖². */
  function* centred(): Loop {
    for (;;) {
      copyPair(point, centre);
      if (schedule.svrg) {
        problem.gradient(point, largeOrAll(schedule.largeBatch, problem.size), memory);
        if (!checkpoint(memory)) return;
      } else copyPair(point, memory);
      for (let t = 1; t <= schedule.period; t++) {
        estimate();
        move();
        if (!schedule.svrg) {
          blend(context, memory.x, 1 / t, point.x);
          blend(context, memory.y, 1 / t, point.y);
        }
        yield false;
      }
      if (!schedule.svrg) copyPair(memory, point);
      yield true;
    }
  }

  return looping(sampled ? "sgda" : "gda", context, schedule.proximal || schedule.svrg ? centred : plain);
}
