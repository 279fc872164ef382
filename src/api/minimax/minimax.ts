import { fields, oneOf } from "../../checks.ts";
import { checkOracle, type Oracle, vectorOf } from "../../problems/oracle/oracle.ts";
import { drive, driveSync } from "../../solvers/driver/drive.ts";
import { type MinimaxMethod, methodNamed, methodNames } from "../../solvers/driver/minimax-methods.ts";
import { countOrAll, type Schedule, scheduleChecks } from "../../solvers/paper/schedule.ts";
import {
  type MinimaxReport,
  type OracleOptions,
  type OracleRun,
  oracleOptionChecks,
  startOracleRun,
} from "./oracle-run.ts";

export interface MinimaxOptions extends OracleOptions {
  /** Default "auto", which with a `schedule` means "sreda". */
  method?: MinimaxMethod;
  /** Default zeros. It is projected first. */
  x0?: ArrayLike<number>;
  /** Default zeros. It is projected first. */
  y0?: ArrayLike<number>;
  /** What is left out is estimated. */
  schedule?: Partial<Schedule>;
}

export interface MinimaxResult {
  x: Float64Array;
  y: Float64Array;
  report: MinimaxReport;
}

/** A run for a caller that owns the loop. */
export interface MinimaxStepper {
  /** Takes one iteration. Returns whether the run goes on. */
  step(): boolean;
  /** Copies of the current iterate. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly iterations: number;
  /** What `minimax` would return if the run ended here. */
  result(): MinimaxResult;
}

function start<Sample>(problem: Oracle<Sample>, options: MinimaxOptions, canWait = false): OracleRun {
  checkOracle(problem, ["dimX", "dimY"]);
  fields({
    method: oneOf(methodNames()),
    x0: vectorOf(problem.dimX),
    y0: vectorOf(problem.dimY),
    schedule: fields({ ...scheduleChecks, smallBatch: countOrAll }),
    ...oracleOptionChecks(),
  })(options, "options");
  const { method = "auto", schedule } = options;
  const chosen = methodNamed(method === "auto" && schedule ? "sreda" : method);
  return startOracleRun(problem, chosen, { ...options, canWait });
}

function resultOf({ run, report }: OracleRun): MinimaxResult {
  return { x: run.best.point.x.slice(), y: run.best.point.y.slice(), report: report() };
}

/** Finds a stationary point of max_y f(x, y), and blocks until it is done. */
export function minimaxSync<Sample = number>(
  problem: Oracle<Sample>,
  options: MinimaxOptions = {},
): MinimaxResult {
  const started = start(problem, options);
  driveSync(started.run);
  return resultOf(started);
}

/** `minimaxSync`, yielding to the event loop as it goes and waiting for an async oracle. It gives the same bits. */
export async function minimax<Sample = number>(
  problem: Oracle<Sample>,
  options: MinimaxOptions = {},
): Promise<MinimaxResult> {
  const started = start(problem, options, true);
  await drive(started.run);
  return resultOf(started);
}

/** `minimaxSync`, one iteration at a time. It gives the same bits. */
export function minimaxStepper<Sample = number>(
  problem: Oracle<Sample>,
  options: MinimaxOptions = {},
): MinimaxStepper {
  const started = start(problem, options);
  const { run, point } = started;
  return {
    step() {
      while (run.step() && run.pause);
      return !run.status;
    },
    get x() {
      return point.x.slice();
    },
    get y() {
      return point.y.slice();
    },
    get iterations() {
      return run.iterations;
    },
    result: () => resultOf(started),
  };
}
