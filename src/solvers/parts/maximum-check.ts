import { BudgetSpent } from "../../budget.ts";
import { ALL, BlownUp, type Work } from "../../problems/problem.ts";
import { addScaled, clamp, dot, norm } from "../../problems/vector-steps.ts";
import { createRandom } from "../../random.ts";
import { copyPair } from "../../vector.ts";
import type { OracleContext } from "../driver/oracle-context.ts";
import { BATCH_GROWTH, Estimate, Estimator } from "./estimator.ts";
import { Maximizer } from "./maximizer.ts";
import { FIRST_MOVE } from "./quasi-newton.ts";

/** The updates take this share of a measurement's samples, and no fewer than this many. */
const BATCH = { share: 1 / 128, least: 32 };
/** With no cause for doubt the search gets this share of the run's work, within these bounds on its steps. */
const WORK_SHARE = 1 / 30;
const STEPS = { least: 2, most: 20 };
/** y strays at most this many times as far with each step, so that what it finds is local. */
const GROWTH = 4;
/** A sampled change of slope counts from this many standard errors on. */
const STANDARD_ERRORS = 3;

/**
 * Whether f curves upwards in y at a stationary point, so that y is at no maximum. It nudges a copy of y and lets it
 * climb: near a maximum it comes back, and elsewhere the climb turns towards the upward curvature, as Lanczos's
 * method would. A short search can miss a faint curvature, but what it finds is there.
 */
export function* curvesUpwards(context: OracleContext): Work<boolean> {
  try {
    return yield* search(context);
  } catch (thrown) {
    if (thrown instanceof BudgetSpent || thrown instanceof BlownUp) return false;
    throw thrown;
  }
}

function* search({ problem, point, tolerance }: OracleContext): Work<boolean> {
  const { snapshot, conditioning, budget } = problem;
  const [centre, estimate] = [new Estimate(problem), new Estimate(problem)];
  copyPair(point, centre.point);
  copyPair(snapshot.mean, centre.gradient);
  estimate.copy(centre);
  const estimator = new Estimator(problem);
  estimator.mostBatch = snapshot.count;
  estimator.resize(Math.max(BATCH.least, BATCH.share * snapshot.count));
  // The batch stays as it is, even where it is noisy: a finding is checked on a larger one.
  estimator.mostBatch = 0;
  const { y } = estimate.point;
  const move = problem.newVector(y.length);

  /** How much steeper f is along the move at its end than at its start, if f has risen on the way. */
  function steepening(): number {
    addScaled(move, y, -1, point.y);
    const [before, after] = [dot(move, centre.gradient.y), dot(move, estimate.gradient.y)];
    return before + after > 0 ? (after - before) / norm(move) : 0;
  }
  const isClear = () => steepening() > tolerance + STANDARD_ERRORS * Math.sqrt(estimate.variance.y);

  const random = createRandom("nudge");
  for (let j = 0; j < move.length; j++) move[j] = random() - 0.5;
  problem.ascend(y, (FIRST_MOVE * Math.max(1, norm(y))) / norm(move), move);
  yield* estimator.carry(centre, estimate);

  const isInDoubt = conditioning.hasSeenConvexity || conditioning.inverseConcavity === undefined;
  const stepCost = estimator.batch === ALL ? problem.size : 2 * estimator.batch;
  const affordable = isInDoubt
    ? STEPS.most
    : clamp((WORK_SHARE * budget.spent) / stepCost, STEPS.least, STEPS.most);
  const planned = Math.min(affordable, 2 * (y.length - 1));
  const maximizer = new Maximizer(problem, estimate, estimator);
  maximizer.isObserved = false;
  for (let steps = 0; !isClear(); steps++) {
    // A faint upward curvature is followed until it is clear.
    if (steps >= (steepening() > 0 ? planned + STEPS.most / 2 : planned)) return false;
    maximizer.aim();
    if ((yield* maximizer.step(GROWTH * norm(move))).outcome !== "moved") return false;
  }
  if (estimator.batch === ALL) return true;
  estimator.batch = problem.size < Infinity ? ALL : BATCH_GROWTH * BATCH_GROWTH * estimator.batch;
  yield* estimator.carry(centre, estimate);
  return isClear();
}
