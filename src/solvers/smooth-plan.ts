import type { Pair } from "../problems/problem.ts";
import type { SmoothProblem } from "../problems/smooth.ts";
import type { Random } from "../random.ts";
import { relay, watchOpener } from "./auto.ts";
import { DEFAULT_TOLERANCE, type Plan } from "./driver/run.ts";
import { type FirstOrderMethod, firstOrderMethods } from "./first-order/methods.ts";
import type { Schedule } from "./schedule.ts";
import { lbfgs } from "./second-order/lbfgs.ts";
import { newton } from "./second-order/newton.ts";
import type { Checkpoint } from "./solver.ts";
import { DescentTuner } from "./tuning/descent-tuner.ts";

export type SmoothMethod = "auto" | "newton" | FirstOrderMethod;

interface Choices {
  method: SmoothMethod;
  schedule?: Partial<Schedule>;
  tolerance?: number;
  random: Random;
  /** Whether SREDA can run without storing y. */
  holdsThreshold: boolean;
}

/** The solver and tuner for a problem whose Φ has a closed form. */
export function planSmooth(
  problem: SmoothProblem,
  point: Pair,
  choices: Choices,
): Omit<Plan, "budgetOption" | "startedAt"> {
  const { method, random, tolerance = DEFAULT_TOLERANCE } = choices;
  if (method === "auto" || method === "newton") {
    // Their solvers measure at each full pass of their own.
    problem.measureCost = Infinity;
  }
  const createFinisher = (checkpoint: Checkpoint) => {
    const solver = newton(problem, point, checkpoint, tolerance);
    return method === "auto"
      ? relay(solver, solver.isMisled, () => lbfgs(problem, point, checkpoint))
      : solver;
  };
  // Newton's method is the faster from the first step on a convex Φ; on tall data SREDA crosses the bumps sooner.
  const opensWithSreda = !problem.convex && problem.size > point.x.length && choices.holdsThreshold;
  if (method === "newton" || (method === "auto" && !opensWithSreda)) {
    return { problem, point, createSolver: createFinisher };
  }
  const first = method === "auto" ? "sreda" : method;
  const tuner = new DescentTuner(problem, point, first, choices.schedule);
  const { schedule } = tuner;
  const createOpener = (checkpoint: Checkpoint) =>
    firstOrderMethods[first]({ problem, point, schedule, random, checkpoint });
  if (method !== "auto") return { problem, point, tuner, createSolver: createOpener };
  const watch = watchOpener(tuner);
  return {
    problem,
    point,
    tuner: watch,
    createSolver: (checkpoint) =>
      relay(createOpener(checkpoint), watch.isSlow, () => createFinisher(checkpoint)),
  };
}
