import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Random } from "../../random.ts";
import type { Pair } from "../../vector.ts";
import type { Schedule } from "../paper/schedule.ts";
import { DescentTuner } from "../parts/descent-tuner.ts";
import type { Plan } from "./run.ts";
import type { FirstOrderSolver } from "./solver.ts";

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
