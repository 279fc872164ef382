import { Budget } from "../../budget.ts";
import { callback, expecting, fields, flag, record } from "../../checks.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError } from "../../errors.ts";
import { FiniteMax, type MinimizeMaxProblem } from "../../problems/oracle/finite-max.ts";
import { vectorOf } from "../../problems/oracle/oracle.ts";
import { drive, driveSync } from "../../solvers/driver/drive.ts";
import type { RunOptions } from "../../solvers/driver/options.ts";
import type { Reason, Report } from "../../solvers/driver/report.ts";
import { Run } from "../../solvers/driver/run.ts";
import { Sqp } from "../../solvers/methods/sqp.ts";
import { oracleOptionChecks } from "./oracle-run.ts";

export interface MinimizeMaxOptions extends Pick<RunOptions, "signal" | "onProgress"> {
  /** The run has converged when no step can lower the value by this share of it. Default 1e-9. */
  tolerance?: number;
  /** Calls of `functions`. Default 1000·(n + 10), for n entries in x. */
  maxEvaluations?: number;
}

export interface MinimizeMaxResult {
  x: Float64Array;
  /** The largest function at x, or with `absolute` the largest absolute value. */
  value: number;
  /** The adversary's weight on each function. They sum to 1, and only those that hold the value up are above 0. */
  weights: Float64Array;
  /** `evaluations` counts calls of `functions`. */
  report: Report;
}

const DEFAULT_TOLERANCE = 1e-9;
/** The curvature is dense: its matrices then take 100 MB, and a step up to a minute. */
const MAX_LENGTH = 2000;

const ADVICE: Partial<Record<Reason, string>> = {
  diverged:
    "The largest value has no lower bound, or none at a finite x: set absolute, or bound x with projectX.",
  stalled:
    "No step lowers the value as its gradients promise, because of noise, a kink inside one function, a wrong jacobian " +
    "or values that are not finite nearby: loosen tolerance, set absolute in place of Math.abs, or bound x with projectX.",
};

function check(problem: MinimizeMaxProblem, options: MinimizeMaxOptions): void {
  const start = expecting("an array of at least one number", (x0) => isList(x0) && x0.length > 0);
  record({ x0: start, functions: callback }, { jacobian: callback, absolute: flag, projectX: callback })(
    problem,
    "problem",
  );
  const { length } = problem.x0;
  if (length > MAX_LENGTH) {
    throw new SredaError(
      "TOO_LARGE",
      `problem.x0 has ${length} entries; the limit is ${MAX_LENGTH}, and minimax takes more`,
    );
  }
  vectorOf(length)(problem.x0, "problem.x0");
  fields(oracleOptionChecks())(options, "options");
}

function start(given: MinimizeMaxProblem, options: MinimizeMaxOptions, canWait: boolean) {
  const startedAt = performance.now();
  check(given, options);
  const { tolerance = DEFAULT_TOLERANCE, maxEvaluations = 1000 * (given.x0.length + 10) } = options;
  const problem = new FiniteMax(given, new Budget(maxEvaluations), canWait);
  problem.project?.(problem.x);
  const solver = new Sqp(problem, tolerance);
  const run = new Run(
    {
      problem,
      point: { x: problem.x, y: new Float64Array(0) },
      solver,
      solverMeasures: true,
      isBest: () => true,
    },
    { ...options, budgetOption: "maxEvaluations", startedAt },
  );
  problem.user.when = () => `at iteration ${run.iterations}`;
  function result(): MinimizeMaxResult {
    const report = run.report();
    const advice = report.reason && ADVICE[report.reason];
    const value = problem.objective;
    const weights = new Float64Array(problem.values.length);
    const active = solver.step?.active ?? [
      { index: problem.values.findIndex((entry) => Math.abs(entry) === Math.abs(value)), weight: 1 },
    ];
    for (const { index, weight } of active) if (index !== undefined) weights[index] += weight;
    return {
      x: problem.x,
      value,
      weights,
      report: { ...report, objective: value, ...(advice && { advice }) },
    };
  }
  return { run, result };
}

/** Finds a local minimum of the largest of several smooth functions, and blocks until it is done. */
export function minimizeMaxSync(
  problem: MinimizeMaxProblem,
  options: MinimizeMaxOptions = {},
): MinimizeMaxResult {
  const { run, result } = start(problem, options, false);
  driveSync(run);
  return result();
}

/** `minimizeMaxSync`, yielding to the event loop as it goes and waiting for async functions. It gives the same bits. */
export async function minimizeMax(
  problem: MinimizeMaxProblem,
  options: MinimizeMaxOptions = {},
): Promise<MinimizeMaxResult> {
  const { run, result } = start(problem, options, true);
  await drive(run);
  return result();
}
