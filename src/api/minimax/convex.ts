import { callback, count, fields, positive } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import { checkOracle, type MinimaxProblem, type Source, vectorOf } from "../../problems/oracle/oracle.ts";
import type { Projection } from "../../problems/oracle/sets.ts";
import { driveSync } from "../../solvers/driver/drive.ts";
import { asPrinted } from "../../solvers/driver/minimax-methods.ts";
import { sarah } from "../../solvers/paper/sarah.ts";
import type { Schedule } from "../../solvers/paper/schedule.ts";
import { type MinimaxReport, type OracleOptions, oracleOptionChecks, startOracleRun } from "./oracle-run.ts";

/** min over w of the mean of G(w; sample), which is strongly convex. */
export interface ConvexProblem<Sample = number> extends Source<Sample> {
  dim: number;
  /** Adds ∇G(w; sample) into `gradient`. */
  addGradient(w: Float64Array, sample: Sample, gradient: Float64Array): void;
  project?: Projection;
}

/** What is left out is estimated. */
export interface ConvexOptions extends OracleOptions {
  w0?: ArrayLike<number>;
  /** γ */
  step?: number;
  /** m */
  innerSteps?: number;
  /** b1, for PiSARAH. */
  batch?: number;
  /** K0. Given, the run takes that many rounds, never shrinks `step`, and returns the last iterate. */
  rounds?: number;
}

export interface ConvexResult {
  w: Float64Array;
  report: Omit<MinimaxReport, "schedule">;
}

/** Projected SARAH (Algorithm 7), for a finite sum. */
export function psarah(problem: ConvexProblem, options: Omit<ConvexOptions, "batch"> = {}): ConvexResult {
  return minimize(problem, options, "size");
}

/** Projected inexact SARAH (Algorithm 6), for an expectation. */
export function pisarah<Sample>(problem: ConvexProblem<Sample>, options: ConvexOptions = {}): ConvexResult {
  return minimize(problem, options, "sample");
}

function minimize<Sample>(
  problem: ConvexProblem<Sample>,
  options: ConvexOptions,
  source: keyof Source<Sample>,
): ConvexResult {
  checkOracle(problem, ["dim"]);
  callback(problem.addGradient, "problem.addGradient");
  if (problem[source] === undefined) {
    throw new SredaError("INVALID_OPTION", "psarah takes a problem with size, and pisarah one with sample");
  }
  const own = { w0: vectorOf(problem.dim), step: positive, innerSteps: count, rounds: count };
  fields({ ...own, ...(source === "sample" && { batch: count }), ...oracleOptionChecks() })(
    options,
    "options",
  );
  const { w0, step, innerSteps, batch, rounds } = options;
  const schedule: Partial<Schedule> = { stepY: step, startSteps: innerSteps, startBatch: batch };
  if (rounds) Object.assign(schedule, { iterations: rounds, output: "last", backoff: false });
  const { run, report } = startOracleRun(asSecondPlayer(problem), asPrinted(sarah), {
    ...options,
    y0: w0,
    schedule,
    sign: -1,
  });
  driveSync(run);
  const { schedule: _, ...rest } = report();
  return { w: run.best.point.y, report: rest };
}

/** w takes the place of y, against an x with no entries. */
function asSecondPlayer<Sample>(problem: ConvexProblem<Sample>): MinimaxProblem<Sample> {
  return {
    dimX: 0,
    dimY: problem.dim,
    size: problem.size,
    sample: problem.sample?.bind(problem),
    project: problem.project?.bind(problem),
    addGradient: (_x, w, sample, _gradX, gradient) => problem.addGradient(w, sample, gradient),
  };
}
