import { roundToGroups } from "../../problems/oracle/sampler.ts";
import { ALL } from "../../problems/problem.ts";
import { addScaled, clamp, dot, norm, PLAYERS, squaredDistance } from "../../problems/vector-steps.ts";
import type { Pair } from "../../vector.ts";
import { measuredNorm, type OracleContext } from "../driver/oracle-context.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import type { EnvelopeDescent, StopReason } from "../parts/envelope-descent.ts";
import { BATCH_GROWTH } from "../parts/estimator.ts";
import { affordable, nextLargeBatch } from "../parts/large-batch.ts";
import { PathWatch } from "../parts/path-watch.ts";

// These four are chosen on the benchmark's streams, where a factor of 2 either way matters little.
/** The squared error that one iteration's updates may add, as a share of the squared gradient, both in the metric. */
const UPDATE_NOISE = 0.2;
/** The most that a period's updates cost, in large batches. */
const PERIOD_WORK = 4;
/** Where updates have any noise, their batch is at least this share of the large one, beside which it costs little. */
const LEAST_SHARE = 1 / 64;
const FIRST_SMALL_BATCH = 4;
/** An expectation cannot undo a bad step, so a move is at most this many times the longest of late, */
const MOVE_GROWTH = 1.5;
/** which counts for this much less at each step. */
const MOVE_MEMORY = 0.8;
/** A smaller batch of an expectation may miss the samples that make f concave, or Φ bounded. */
const RELIABLE_BATCH = 256;

/**
 * SREDA with no schedule. As in Algorithms 3 and 5, a large batch opens each period, and recursive updates carry its
 * gradient through x's steps and y's ascent. Those updates are differences on common samples, so they also give each
 * player's curvature: the steps are quasi-Newton ones, and a period lasts until the gradient is down to its own error.
 */
export class PreconditionedSreda {
  /** The small batch that the noise calls for. */
  private wanted = FIRST_SMALL_BATCH;
  private hasOpened = false;
  private longestMove = 0;
  private maxMove: number | undefined;
  /** Whether the last period took the whole sum at every step. */
  private wasExact = false;
  private readonly scratch: Pair;

  constructor(
    private readonly context: OracleContext,
    private readonly descent: EnvelopeDescent,
  ) {
    this.scratch = context.problem.newPair();
    descent.estimator.weigh = (error) => this.weigh(error);
  }

  /** Runs until it meets a reason to stop, or until `isDone` as a period opens. */
  *run(isDone = () => false): Steps<StopReason | undefined> {
    const { context } = this;
    const { problem, point, schedule } = context;
    const { estimator, estimate } = this.descent;
    const watch = new PathWatch(problem, point);
    for (;;) {
      yield* problem.size < Infinity ? this.openOnWholeSum() : this.openOnLargeBatch();
      this.hasOpened = true;
      this.resize();
      if (isDone()) return undefined;
      const trend = watch.observe(measuredNorm(context));
      if (context.mayGiveUp && watch.ending) return "stalled";
      // Noise that throws y from corner to corner of its set shows in no variance, only in the lack of progress.
      if (problem.size === Infinity && trend && trend !== "gaining")
        schedule.largeBatch = affordable(problem, schedule.largeBatch, BATCH_GROWTH * schedule.largeBatch);
      const isMaximized = this.wasExact;
      this.wasExact = estimator.batch === ALL;
      const reason = yield* this.period(isMaximized);
      if (!reason) continue;
      if (this.wasExact) {
        yield measure(estimate.gradient);
        return reason;
      }
      // Noise may be the cause.
      if (problem.size === Infinity) {
        if (reason !== "stalled" && estimator.batch >= RELIABLE_BATCH) return reason;
        const least = Math.min(BATCH_GROWTH * estimator.batch, RELIABLE_BATCH);
        schedule.largeBatch = Math.max(schedule.largeBatch, roundToGroups(least));
      }
      this.wanted = BATCH_GROWTH * estimator.batch;
    }
  }

  private *period(isMaximized: boolean): Steps<StopReason | undefined> {
    const { descent } = this;
    const { problem, schedule, tolerance } = this.context;
    const { estimate, estimator } = descent;
    const end = problem.budget.spent + PERIOD_WORK * problem.measureCost;
    if (!(yield* descent.maximize(isMaximized ? 0 : 1))) return "not concave";
    for (let q = 1; ; q++) {
      estimate.weightedError = 0;
      const reason = yield* descent.step(this.maxMove);
      if (reason) return reason;
      schedule.period = q;
      yield ITERATION;
      if (estimator.batch === ALL) return undefined;
      if (problem.size === Infinity) this.limitNextMove();
      const noise = estimate.weightedError / descent.newton.promisedFall;
      // One draw of the error is a poor estimate of its size, so it is averaged with the earlier ones.
      this.wanted = (this.wanted + estimator.batch * clamp(noise / UPDATE_NOISE, 0, 2 * BATCH_GROWTH)) / 2;
      this.resize();
      const error = Math.sqrt(problem.conditioning.combine(estimate.variance));
      const isSpent = descent.slope() <= Math.max(error, tolerance / 4) || problem.budget.spent >= end;
      if (isSpent || estimator.batch === ALL) return undefined;
    }
  }

  private limitNextMove(): void {
    const { newton } = this.descent;
    this.longestMove = Math.max(norm(newton.move), MOVE_MEMORY * this.longestMove);
    this.maxMove = Math.min(MOVE_GROWTH * this.longestMove, this.context.schedule.maxMove);
  }

  private *openOnWholeSum(): Steps {
    const { descent } = this;
    const { problem, point } = this.context;
    const { estimate, estimator } = descent;
    yield* problem.gradient(point, ALL, estimate.gradient);
    estimate.variance.x = estimate.variance.y = 0;
    yield measure(estimate.gradient);
    if (estimator.batch === ALL && this.hasOpened) this.wanted = ALL;
  }

  /** The new batch is averaged with the estimate that the last period carried here, each by its precision. */
  private *openOnLargeBatch(): Steps {
    const { problem, schedule } = this.context;
    const { gradient, variance } = this.descent.estimate;
    const { snapshot } = problem;
    yield measure();
    for (const player of PLAYERS) {
      const fresh = snapshot.variance[player] / snapshot.count;
      // If the two differ by more than two standard errors, the carried one is worse than it claims.
      const gap = squaredDistance(gradient[player], snapshot.mean[player]);
      const carried = Math.max(variance[player], gap / 4 - fresh);
      const share = this.hasOpened && fresh > 0 ? fresh / (fresh + carried) : 0;
      addScaled(gradient[player], gradient[player], -1, snapshot.mean[player]);
      addScaled(gradient[player], snapshot.mean[player], share, gradient[player]);
      variance[player] = (1 - share) * fresh;
    }
    schedule.largeBatch = nextLargeBatch(problem, schedule.largeBatch);
  }

  private resize(): void {
    const { problem, schedule } = this.context;
    const { estimator } = this.descent;
    estimator.mostBatch = problem.measureCost;
    estimator.resize(
      Math.max(this.wanted, Math.min(LEAST_SHARE * problem.measureCost, this.wanted / LEAST_SHARE)),
    );
    schedule.smallBatch = estimator.batch;
  }

  /** errorᵀ·B⁻¹·error, over the players whose curvature is known. */
  private weigh(error: Pair): number {
    const { descent, scratch } = this;
    const metrics = { x: descent.newton.metric, y: descent.maximizer.newton.metric };
    let sum = 0;
    for (const player of PLAYERS) {
      if (metrics[player].plainStep === undefined) continue;
      metrics[player].solve(error[player], scratch[player]);
      sum += dot(error[player], scratch[player]);
    }
    return sum;
  }
}
