import type { Measurement, Pair, Problem } from "../problems/problem.ts";
import type { Random } from "../random.ts";
import type { Schedule } from "./schedule.ts";

/** A solver only starts and steps. The driver in run.ts stops it. */
export interface Solver {
  /** What the report calls it. */
  readonly name: string;
  start?(): void;
  /** One iteration, in place on the point. Returns false when the method has nothing more to do. */
  step(): boolean;
  /** True after a `step` that did only part of a long iteration. The driver then neither counts nor measures. */
  readonly midway?: boolean;
  /** Drops what was remembered of earlier points, after a tuner has moved the point back. */
  reset?(): void;
}

/**
 * Has the driver measure and record the point; the run may end inside the call.
 * `fresh` is a large-batch gradient just taken there. Returns false if a tuner moved the point back.
 */
export type Checkpoint = (fresh?: Pair) => boolean;

export interface SolverContext {
  readonly problem: Problem;
  readonly point: Pair;
  /** Read anew at each step, since a tuner may change it. */
  readonly schedule: Schedule;
  readonly random: Random;
  readonly checkpoint: Checkpoint;
}

/** Fills in a schedule from the problem, and corrects it as the run goes. */
export interface Tuner {
  start?(): void;
  /** Called at each measurement. Returns false if it moved the point back to a safer one. */
  review(measurement: Measurement, fresh?: Pair): boolean;
}
