import type { SmoothProblem } from "../problems/smooth.ts";
import type { Random } from "../random.ts";
import type { Pair } from "../vector.ts";
import type { Plan } from "./driver/run.ts";
import type { Schedule } from "./schedule.ts";
import type { FirstOrderSolver } from "./solver.ts";
import { DescentTuner } from "./tuning/descent-tuner.ts";

export interface SmoothChoices {
  schedule?: Partial<Schedule>;
  tolerance: number;
  random: Random;
  /** Whether SREDA can run without storing y. */
  hasExactMaximizer: boolean;
}

/** A method for a problem whose Φ has a closed form. */
export interface SmoothMethod {
  takesSchedule: boolean;
  /** Whether it works on Φ alone, steps a stored y, or can do either. */
  treatsY: "eliminated" | "stepped" | "either";
  plan(problem: SmoothProblem, point: Pair, choices: SmoothChoices): Plan;
}

/** A first-order solver, steered by Φ. */
export function planFirstOrder(
  { traits, create }: FirstOrderSolver,
  problem: SmoothProblem,
  point: Pair,
  choices: SmoothChoices,
) {
  const tuner = new DescentTuner(problem, point, traits, choices.schedule);
  const solver = create({ problem, point, schedule: tuner.schedule, random: choices.random });
  return { problem, point, solver, tuner };
}
