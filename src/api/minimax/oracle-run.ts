// Sets up a run on a user's oracle, for `minimax` and for PSARAH alone.

import { Budget } from "../../budget.ts";
import { type Check, numberThat, withDefaults } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import type { MinimaxProblem } from "../../problems/oracle/oracle.ts";
import { OracleProblem } from "../../problems/oracle/problem.ts";
import { firstMeasureSettings } from "../../problems/probed.ts";
import { BlownUp } from "../../problems/problem.ts";
import { createRandom } from "../../random.ts";
import { DEFAULT_TOLERANCE, type RunOptions, runOptionChecks } from "../../solvers/driver/options.ts";
import type { Report } from "../../solvers/driver/report.ts";
import { Run } from "../../solvers/driver/run.ts";
import { baseSchedule, largeOrAll, type Schedule } from "../../solvers/schedule.ts";
import type { FirstOrderSolver, Traits, Tuner } from "../../solvers/solver.ts";
import { ProbingTuner } from "../../solvers/tuning/probing/probing-tuner.ts";
import type { Pair } from "../../vector.ts";

export interface OracleOptions extends RunOptions {
  /** Calls of `addGradient`. Default 2·10⁷ or 2000 passes, whichever is more; none for a schedule of known length. */
  maxEvaluations?: number;
}

export function oracleOptionChecks(): Record<keyof OracleOptions, Check> {
  return { maxEvaluations: numberThat("a number from 1", (limit) => limit >= 1), ...runOptionChecks };
}

/** `objective` is NaN, since an oracle gives no values. */
export interface MinimaxReport extends Report {
  /** Whether `gradientNorm` comes from every sample of a finite sum, or from a batch of an expectation. */
  measured: "exact" | "sampled";
  /** How many samples that was. */
  samples: number;
  /** The schedule as the run left it. */
  schedule: Schedule;
}

export interface OracleRun {
  run: Run;
  point: Pair;
  report(): MinimaxReport;
}

interface Choices extends OracleOptions {
  x0?: ArrayLike<number>;
  y0?: ArrayLike<number>;
  schedule?: Partial<Schedule>;
}

const DEFAULT_EVALUATIONS = 2e7;
const DEFAULT_PASSES = 2000;
/** What stands in the schedule for entries that the tuner has yet to set, or that the method never reads. */
const UNSET = { stepX: 1, stepY: 1, smallBatch: 1, period: 1 };

export function startOracleRun<Sample>(
  oracle: MinimaxProblem<Sample>,
  { traits, create }: FirstOrderSolver,
  choices: Choices,
): OracleRun {
  const startedAt = performance.now();
  const { schedule: given = {}, tolerance = DEFAULT_TOLERANCE, signal } = choices;
  if (signal?.aborted) throw signal.reason;
  const finite = oracle.size !== undefined;
  if (!finite) requireFiniteBatches(given);
  const settled = isSettled(given, traits, finite);
  // A tuner may grow an expectation's batches without end, so there a count of iterations bounds nothing.
  const counted = (given.iterations ?? Infinity) < Infinity && (finite || settled);
  const usual = counted ? Infinity : Math.max(DEFAULT_EVALUATIONS, DEFAULT_PASSES * (oracle.size ?? 0));
  const budget = new Budget(choices.maxEvaluations ?? usual);
  const random = createRandom(choices.seed);
  const schedule = withDefaults<Schedule>({ ...baseSchedule, ...UNSET }, given);
  const large = () =>
    largeOrAll(traits.movesX ? schedule.largeBatch : schedule.startBatch, oracle.size ?? Infinity);
  const measuring = firstMeasureSettings(schedule.stepY);
  if (settled) measuring.batch = large();
  const problem = new OracleProblem(oracle, {
    budget,
    random,
    tolerance,
    fixedLength: (given.output ?? "best") !== "best" && choices.tolerance === undefined,
    sign: traits.movesX ? 1 : -1,
    measuring,
    isLarge: (batch) => batch === large(),
  });
  const point = startingPoint(problem, choices);
  const probing = settled
    ? undefined
    : new ProbingTuner(problem, point, schedule, measuring, { traits, given, tolerance, random });
  const tuner: Tuner = {
    start() {
      problem.caller.vet(point);
      probing?.start();
    },
    review: (measurement) => probing?.review(measurement) ?? "kept",
  };
  const solver = create({ problem, point, schedule, random });
  // A finite sum is only ever measured whole, so a sampled large batch leaves that to the driver.
  const measuresByGradient = () => !finite || large() === Infinity;
  const run = new Run(
    { problem, point, solver, tuner, measuresByGradient },
    { ...choices, budgetOption: "maxEvaluations", startedAt },
  );
  problem.caller.when = () => `at iteration ${run.iterations}`;
  const report = (): MinimaxReport => ({
    ...explained(run, tolerance),
    measured: finite ? "exact" : "sampled",
    samples: run.best.measurement?.samples ?? 0,
    schedule: { ...schedule },
  });
  return { run, point, report };
}

/** The driver's report, with the causes that only an oracle has added to its advice. */
function explained(run: Run, tolerance: number): Report {
  const report = run.report();
  const { noise = 0, samples } = run.best.measurement ?? {};
  if (report.status === "diverged") {
    report.advice += " If none helps, f is not strongly concave in y, or Φ has no lower bound.";
  } else if (report.status === "budget" && noise > tolerance / 2) {
    report.advice +=
      ` With ${samples} samples, noise hides a gradient below ${noise.toPrecision(2)};` +
      " halving that takes four times as many.";
  }
  return report;
}

function startingPoint(problem: OracleProblem<unknown>, { x0 = [], y0 = [] }: Choices): Pair {
  const point = problem.newPair();
  point.x.set(x0);
  point.y.set(y0);
  try {
    problem.project(point.y);
  } catch (error) {
    throw error instanceof BlownUp ? new SredaError("INVALID_OPTION", "y0 is too large to project") : error;
  }
  return point;
}

function requireFiniteBatches(given: Partial<Schedule>): void {
  for (const key of ["largeBatch", "smallBatch", "startBatch"] as const) {
    if (given[key] === Infinity) {
      throw new SredaError(
        "INVALID_OPTION",
        `schedule.${key} is Infinity, which takes a finite sum whole; this problem is an expectation`,
      );
    }
  }
}

/** Whether the schedule leaves nothing to estimate or correct, so that it runs with no probes. */
function isSettled(
  given: Partial<Schedule>,
  { estimator, ascent, movesX }: Traits,
  finite: boolean,
): boolean {
  const recursive = estimator === "recursive";
  const needed: (keyof Schedule)[] = movesX ? ["stepX", "stepY"] : ["stepY", "startSteps"];
  if (movesX && estimator !== "full") needed.push("smallBatch");
  if ((movesX && recursive) || given.svrg || (given.proximal && ascent === "single")) needed.push("period");
  if (!finite && movesX) needed.push("largeBatch");
  if (!finite && recursive) needed.push("startBatch");
  return given.backoff === false && needed.every((key) => given[key] !== undefined);
}
