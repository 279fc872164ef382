import type { OracleProblem } from "../../problems/oracle/problem.ts";
import type { Schedule } from "../paper/schedule.ts";
import type { SolverContext } from "./solver.ts";

/** What a solver needs that sets its own steps and batches. It writes them into the schedule. */
export interface OracleContext extends SolverContext {
  readonly problem: OracleProblem;
  /** The entries of the schedule that the user gave. */
  readonly given: Partial<Schedule>;
  readonly tolerance: number;
  /** False where the run is to go its whole length, whether or not it gains. */
  readonly mayGiveUp: boolean;
}

/** The bound on ‖∇Φ‖ from the last measurement, by which progress is judged. */
export function measuredNorm({ problem }: OracleContext): number {
  return Math.sqrt(problem.conditioning.combine(problem.snapshot.squared)) + problem.latest.noise;
}
