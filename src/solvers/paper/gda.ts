import { finish, PAUSE, type Pause } from "../../problems/problem.ts";
import { copyPair } from "../../vector.ts";
import {
  type FirstOrderSolver,
  ITERATION,
  measure,
  type Solver,
  type SolverContext,
  type Steps,
} from "../driver/solver.ts";
import { batchOf, blend, measureStart, proximalDescent } from "./baseline.ts";
import { largeOrAll } from "./schedule.ts";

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

  function estimate(): Iterable<Pause> {
    if (!schedule.svrg) return finish(problem.gradient(point, batchOf(context, sampled), gradient));
    copyPair(memory, gradient);
    return finish(problem.update(point, centre, batchOf(context, sampled), gradient));
  }

  function* move(): Steps {
    proximalDescent(context, point.x, gradient.x, schedule.proximal ?? 0, centre.x); // line 4
    if (schedule.alternate) yield* estimate();
    problem.ascend(point.y, schedule.stepY, gradient.y); // line 5
  }

  function* plain(): Steps {
    for (let first = true; ; first = false) {
      yield* estimate(); // line 3
      if (!first && !sampled) yield measure(gradient);
      yield* move();
      yield ITERATION;
    }
  }

  /** An iteration is a whole subproblem: min_x max_y f + p‖x − centre‖². */
  function* centred(): Steps {
    for (;;) {
      copyPair(point, centre);
      if (schedule.svrg) {
        yield* finish(problem.gradient(point, largeOrAll(schedule.largeBatch, problem.size), memory));
        yield measure(memory);
      } else copyPair(point, memory);
      for (let t = 1; t <= schedule.period; t++) {
        yield* estimate();
        yield* move();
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
  return { name: sampled ? "sgda" : "gda", drawsLastIterate: true, start: measureStart, iterate };
}
