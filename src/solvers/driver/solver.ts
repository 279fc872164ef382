import type { MaybeWork, Measurement, Pause, Problem } from "../../problems/problem.ts";
import type { Random } from "../../random.ts";
import type { Pair } from "../../vector.ts";
import type { Schedule } from "../paper/schedule.ts";
import type { Reason } from "./report.ts";

/** What a solver tells the driver as it goes. */
export type Request =
  /** Measure the point. `gradient` is a large-batch gradient just taken there. */
  | { kind: "measure"; gradient?: Pair }
  /** An iteration has ended. */
  | { kind: "iteration" }
  | Pause;

export const ITERATION: Request = { kind: "iteration" };

export function measure(gradient?: Pair): Request {
  return { kind: "measure", gradient };
}

export type Steps<Result = void> = Generator<Request, Result, void>;

/** A solver moves the point in place. It never decides to stop: the driver just does not resume it. */
export interface Solver {
  /** What the report calls it. */
  readonly name: string;
  /** Whether `output: "uniform"` draws from x_0 … x_K, as Algorithms 1 and 2 do, and not from x_0 … x_{K−1}. */
  readonly drawsLastIterate?: boolean;
  start?(): Steps;
  /** Ends only if it can do no more, by default as "stalled". It is begun anew whenever a tuner moves the point back. */
  iterate(): Steps | Steps<Reason>;
}

export interface SolverContext {
  readonly problem: Problem<unknown>;
  readonly point: Pair;
  /** Read anew at each step, since a tuner may change it. */
  readonly schedule: Schedule;
  readonly random: Random;
  /** How SREDA turns its estimate into a move of x. By default that is the problem's own way. */
  readonly direction?: Pick<Problem, "descend">;
}

/** All that the code outside a first-order method may know of it. */
export interface Traits {
  /** Where a step's gradient comes from: a SARAH estimate, a small batch, or a whole sum or large batch. */
  estimator: "recursive" | "minibatch" | "full";
  /** How y moves: one step for each of x's, a loop of steps, or accelerated steps on a function that x has minimised. */
  ascent: "single" | "loop" | "accelerated";
  movesX: boolean;
  /** Whether it can run on a problem that keeps y at its best. */
  takesExactMaximizer: boolean;
}

export interface FirstOrderSolver {
  readonly traits: Traits;
  create(context: SolverContext): Solver;
}

/** What a tuner made of a measurement: it kept the point, moved it back to a safer one, or ends the run. */
export type Verdict = "kept" | "rewound" | Reason;

/** Fills in a schedule from the problem, and corrects it as the run goes. */
export interface Tuner {
  start?(): MaybeWork;
  review(measurement: Measurement): Verdict;
  /** Follows a review that kept the point, for a tuner that needs evaluations of its own. */
  probe?(): MaybeWork;
}
