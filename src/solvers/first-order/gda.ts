import { copyPair } from "../../vector.ts";
import { largeOrAll } from "../schedule.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  PAUSE,
  type Solver,
  type SolverContext,
  type Steps,
} from "../solver.ts";
import { batchOf, blend, measureStart, proximalDescent } from "./baseline.ts";

export const sgda: FirstOrderSolver = {
  traits: { estimator: "minibatch", ascent: "single", movesX: true, takesExactMaximizer: false },
  create: (context) => descentAscent(context, true),
};

export const gda: FirstOrderSolver = {
  traits: { estimator: "full", ascent: "single", movesX: true, takesExactMaximizer: false },
  create: (context) => descentAscent(context, false),
};

/** SGDA (Algorithm 2), or GDA when not `sampled`. The schedule's options make it HiBSA, PG-SMD or PG-SVRG. */
function descentAscent(context: SolverContext, sampled: boolean): Solver {
  const { problem, point, schedule } = context;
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

  function* plain(): Steps {
    for (let first = true; ; first = false) {
      estimate(); // line 3
      if (!first && !sampled) yield measure(gradient);
      move();
      yield ITERATION;
    }
  }

  /** An iteration is a whole subproblem: min_x max_y f + p‖x − centre‖². */
  function* centred(): Steps {
    for (;;) {
      copyPair(point, centre);
      if (schedule.svrg) {
        problem.gradient(point, largeOrAll(schedule.largeBatch, problem.size), memory);
        yield measure(memory);
      } else copyPair(point, memory);
      for (let t = 1; t <= schedule.period; t++) {
        estimate();
        move();
        if (!schedule.svrg) {
          blend(context, memory.x, 1 / t, point.x);
          blend(context, memory.y, 1 / t, point.y);
        }
        yield PAUSE;
      }
      if (!schedule.svrg) copyPair(memory, point);
      yield ITERATION;
    }
  }

  const iterate = schedule.proximal || schedule.svrg ? centred : plain;
  return { name: sampled ? "sgda" : "gda", start: measureStart, iterate };
}
