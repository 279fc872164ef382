// Batches, periods and y's step, from what a problem says of its own costs and curvature.
import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Traits } from "../driver/solver.ts";
import type { Schedule } from "../paper/schedule.ts";

export type Sizes = Pick<Schedule, "smallBatch" | "period" | "stepY">;

/** Each sampled row is evaluated twice, so a period's steps cost as much as the pass that opens it. */
const ROWS_PER_PERIOD = 1 / 2;
/** Below this, the fixed cost of a kernel call outweighs its rows. */
const LEAST_BATCH = 8;
/** On small data, batches shrink so that a period still has several steps. */
const LEAST_PERIOD = 8;
/** Under a formed Hessian every direction moves alike, and a few long steps do as well as many short ones. */
const FORMED_PERIOD = 32;
/** A step's sweeps over x may take this many times as long as its rows do. */
const SWEEP_ALLOWANCE = 3;
/** Sweeping this many entries of y takes about as long as one sampled row, times the allowance. */
const Y_ENTRIES_PER_ROW = 200;
/** The middle one of the paper's batches for its baselines. */
const PLAIN_BATCH = 100;

export function chooseSizes(
  problem: SmoothProblem,
  { estimator }: Traits,
  dimY: number,
  formed: boolean,
  given: Partial<Schedule>,
): Sizes {
  const { size, concavity } = problem;
  const rows = size * ROWS_PER_PERIOD;
  const worthwhile = Math.max(
    estimator === "recursive" ? LEAST_BATCH : PLAIN_BATCH,
    problem.breakEvenBatch / SWEEP_ALLOWANCE,
    dimY / Y_ENTRIES_PER_ROW,
    formed ? Math.max(size * problem.preconditioner.solveCost, rows / FORMED_PERIOD) : 0,
  );
  const smallBatch = given.smallBatch ?? Math.ceil(Math.min(worthwhile, rows / LEAST_PERIOD));
  const period = given.period ?? Math.ceil(rows / smallBatch);
  // A step of 1/μ lands on the best y. A sampled one moves few entries, each n/batch times too far.
  const share =
    estimator === "recursive" ? 1 / period : estimator === "minibatch" ? smallBatch / size / 4 : 1;
  return { smallBatch, period, stepY: given.stepY ?? (dimY > 1 ? share : 1) / concavity };
}
