// Sets up a run on a user's oracle, for `minimax` and for PSARAH alone.

import { Budget } from "../../budget.ts";
import { type Check, numberThat, withDefaults } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import { gradientSource, type Oracle } from "../../problems/oracle/oracle.ts";
import { OracleProblem } from "../../problems/oracle/problem.ts";
import { VALIDATION_COST, validateOracle } from "../../problems/oracle/validate.ts";
import { callsPerGradient } from "../../problems/oracle/value-gradient.ts";
import { BlownUp, finish, type Work } from "../../problems/problem.ts";
import { PLAYERS } from "../../problems/vector-steps.ts";
import { createRandom } from "../../random.ts";
import { isClearlyAbove } from "../../solvers/driver/best-point.ts";
import type { OracleMethod } from "../../solvers/driver/minimax-methods.ts";
import { DEFAULT_TOLERANCE, type RunOptions, runOptionChecks } from "../../solvers/driver/options.ts";
import type { Report } from "../../solvers/driver/report.ts";
import { Run } from "../../solvers/driver/run.ts";
import type { Tuner } from "../../solvers/driver/solver.ts";
import { baseSchedule, type Schedule } from "../../solvers/paper/schedule.ts";
import { curvesUpwards } from "../../solvers/parts/maximum-check.ts";
import type { Pair } from "../../vector.ts";
import { adviceFor } from "./advice.ts";

export interface OracleOptions extends RunOptions {
  /**
   * Gradients of one sample, or calls of `value` where that is all there is. Default 2·10⁷ or 2000 passes, whichever
   * is more; none for a schedule of known length.
   */
  maxEvaluations?: number;
}

export function oracleOptionChecks(): Record<keyof OracleOptions, Check> {
  return { maxEvaluations: numberThat("a number, 1 or more", (limit) => limit >= 1), ...runOptionChecks };
}

/** `objective` is NaN unless the problem has `value`. */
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
  /** Whether the caller can wait for a promise. */
  canWait?: boolean;
  /** −1 has y minimise the oracle's function. */
  sign?: 1 | -1;
}

const DEFAULT_EVALUATIONS = 2e7;
const DEFAULT_PASSES = 2000;
/** What stands in the schedule for entries that the tuner has yet to set, or that the method never reads. */
const UNSET = { stepX: 1, stepY: 1, smallBatch: 1, period: 1 };

export function startOracleRun<Sample>(
  oracle: Oracle<Sample>,
  method: OracleMethod,
  choices: Choices,
): OracleRun {
  const startedAt = performance.now();
  const { schedule: given = {}, tolerance = DEFAULT_TOLERANCE, signal, canWait, sign = 1 } = choices;
  if (signal?.aborted) throw signal.reason;
  const finite = oracle.size !== undefined;
  if (!finite) requireFiniteBatches(given);
  const isCounted = (given.iterations ?? Infinity) < Infinity;
  // The solvers plan in gradients, whatever one costs.
  const cost = gradientSource(oracle) === "value" ? callsPerGradient(oracle) : 1;
  const maxCalls = choices.maxEvaluations ?? defaultBudget((oracle.size ?? 0) * cost, isCounted, given);
  const budget = new Budget(maxCalls / cost);
  const random = createRandom(choices.seed);
  const schedule = withDefaults<Schedule>({ ...baseSchedule, ...UNSET }, given);
  const problem = new OracleProblem(oracle, {
    budget,
    random,
    tolerance,
    sign,
    canWait,
    maxCalls,
    chosenBatch: given.smallBatch,
    fixedLength: (given.output ?? "best") !== "best" && choices.tolerance === undefined,
    measuring: {
      steps: () => ({ x: schedule.stepX, y: schedule.stepY }),
      batch: () => (sign === 1 ? schedule.largeBatch : schedule.startBatch),
    },
  });
  const point = startingPoint(problem, choices);
  const mayGiveUp = !isCounted && (finite || tolerance > 0);
  const context = { problem, point, schedule, random, given, tolerance, mayGiveUp };
  const plan = method(context);
  function* veto(): Work<"not-maximum" | undefined> {
    return sign === 1 && (yield* curvesUpwards(context)) ? "not-maximum" : undefined;
  }
  /** A stationary point is no answer if the run has been where Φ is lower. */
  function* confirm(): Work {
    yield* finish(plan.confirm?.());
    const best = schedule.output === "best" ? run.best.measurement : undefined;
    problem.latest.unproven = best !== undefined && isClearlyAbove(problem.latest, best, problem);
  }
  const run: Run = new Run(
    { ...plan, problem, point, confirm, veto, tuner: withValidation(problem, point, plan.tuner) },
    { ...choices, budgetOption: "maxEvaluations", startedAt },
  );
  problem.caller.user.when = () => `at iteration ${run.iterations}`;
  const report = (): MinimaxReport => {
    const plain = run.report();
    const { measurement } = run.best;
    const { latest } = problem;
    const isOnPlateau =
      !!measurement && latest.gradientNorm <= tolerance && isClearlyAbove(latest, measurement, problem);
    return {
      ...plain,
      ...(plain.advice && { advice: adviceFor(plain, { measurement, tolerance, given, isOnPlateau }) }),
      measured: finite ? "exact" : "sampled",
      samples: measurement?.samples ?? 0,
      schedule: { ...schedule },
    };
  };
  return { run, point, report };
}

/** A tuner may grow an expectation's batches without end, so there a count of iterations alone bounds nothing. */
function defaultBudget(passCost: number, isCounted: boolean, given: Partial<Schedule>): number {
  const hasFixedBatches = given.backoff === false && (given.largeBatch ?? given.startBatch) !== undefined;
  if (isCounted && (passCost > 0 || hasFixedBatches)) return Infinity;
  return Math.max(DEFAULT_EVALUATIONS, DEFAULT_PASSES * passCost);
}

/** Tries the oracle before the run starts, and blames it for a NaN that no going back has cured. */
function withValidation(problem: OracleProblem, point: Pair, tuner: Tuner | undefined): Tuner {
  const { budget, caller } = problem;
  return {
    *start() {
      budget.charge(VALIDATION_COST);
      yield* validateOracle(caller, point);
      yield* finish(tuner?.start?.());
    },
    review(measurement) {
      const verdict = tuner?.review(measurement) ?? "kept";
      if (verdict !== "rewound") caller.raiseFault();
      return verdict;
    },
    probe: () => tuner?.probe?.(),
  };
}

function startingPoint(problem: OracleProblem, { x0 = [], y0 = [] }: Choices): Pair {
  const point = problem.newPair();
  point.x.set(x0);
  point.y.set(y0);
  for (const player of PLAYERS) {
    try {
      problem.constraints.project(player, point[player]);
    } catch (error) {
      if (!(error instanceof BlownUp)) throw error;
      throw new SredaError("INVALID_OPTION", `${player}0 is too large to project`);
    }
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
