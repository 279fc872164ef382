import type { Pair } from "../problems/problem.ts";
import type { SmoothProblem } from "../problems/smooth.ts";
import type { Random } from "../random.ts";
import { tuneSreda } from "./descent-tuner.ts";
import { type FirstOrderMethod, firstOrderMethods } from "./methods.ts";
import { newton } from "./newton.ts";
import type { Plan } from "./run.ts";
import type { Schedule } from "./schedule.ts";

export type SmoothMethod = "auto" | "newton" | FirstOrderMethod;

interface Choices {
  method: SmoothMethod;
  schedule?: Partial<Schedule>;
  tolerance?: number;
  random: Random;
}

/** The solver and tuner for a problem whose Φ has a closed form. */
export function planSmooth(
  problem: SmoothProblem,
  point: Pair,
  choices: Choices,
): Omit<Plan, "budgetOption" | "startedAt"> {
  const { method, random, tolerance = 1e-4 } = choices;
  if (method === "auto" || method === "newton") {
    problem.measureCost = Infinity;
    return { problem, point, createSolver: (checkpoint) => newton(problem, point, checkpoint, tolerance) };
  }
  const { schedule, tuner } = tuneSreda(problem, point, choices.schedule ?? {});
  return {
    problem,
    point,
    tuner,
    createSolver: (checkpoint) => firstOrderMethods[method]({ problem, point, schedule, random, checkpoint }),
  };
}
