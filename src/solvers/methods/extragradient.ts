import { FARTHEST } from "../../problems/oracle/caller.ts";
import { roundBatch } from "../../problems/oracle/sampler.ts";
import { ALL, BlownUp, type Work } from "../../problems/problem.ts";
import { type Both, clamp, isSamePair, norm, PLAYERS, squaredDistance } from "../../problems/vector-steps.ts";
import { copyPair, type Pair } from "../../vector.ts";
import { measuredNorm, type OracleContext } from "../driver/oracle-context.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import { blend } from "../paper/baseline.ts";
import { Estimate, Estimator } from "../parts/estimator.ts";
import { nextLargeBatch } from "../parts/large-batch.ts";
import { MOST_TRIALS } from "../parts/line-search.ts";
import { PathWatch } from "../parts/path-watch.ts";
import { FIRST_MOVE } from "../parts/quasi-newton.ts";

/** The step times the local Lipschitz constant. Below 1 the method is stable, and 1/√2 damps a rotation fastest. */
const USUAL = { target: Math.SQRT1_2, limit: 1, share: 1 };
/** Against a cycle, a longer first step and a shorter second one: EG+ (Diakonikolas, Daskalakis and Jordan 2021). */
const AGAINST_CYCLE = { target: 1, limit: 1.5, share: 1 / 4 };
/** The most that the steps grow from one iteration to the next, so that a quiet direction does not mislead. */
const GROWTH = 1.5;
/** The most that they change from one trial to the next. The first trial is a short one, and takes up to four more. */
const TRIAL_CHANGE = 100;
const FIRST_TRIALS = 4;
/** The ratio of the two steps is first revised after one turn, which at the usual step takes 8 iterations, */
const BALANCE_PERIOD = 8;
/** and then ever more seldom, since a ratio that keeps changing can pump a rotation up. */
const BALANCE_GROWTH = 1.25;

/**
 * Korpelevich's (1976) method: step, and then take the step again with the gradient found there. The steps follow
 * Khobotov's (1987) rule, unless the user has fixed them. On an expectation the second gradient is a recursive update.
 */
export class Extragradient {
  private readonly here: Estimate;
  private readonly ahead: Estimate;
  private readonly estimator: Estimator;
  /** Each player's squared moves and changes of gradient, since the steps were last balanced. */
  private moves: Both = { x: 0, y: 0 };
  private changes: Both = { x: 0, y: 0 };
  private mode = USUAL;
  /** How many times shorter x's step is kept than a balance of the two would have it. */
  private timeScale = 1;

  constructor(private readonly context: OracleContext) {
    this.here = new Estimate(context.problem, context.point);
    this.ahead = new Estimate(context.problem);
    this.estimator = new Estimator(context.problem);
  }

  /** Runs until it stops gaining, or until `isDone` at the end of a window of measurements. */
  *run(isDone = () => false): Steps<"cycling" | "stalled" | undefined> {
    const { context, ahead } = this;
    const { point, given, schedule } = context;
    const watch = new PathWatch(context.problem, point);
    const isFixed = !schedule.backoff && given.stepX !== undefined && given.stepY !== undefined;
    for (let k = 1, nextBalance = BALANCE_PERIOD; ; k++) {
      yield* this.measureHere();
      const trend = watch.observe(measuredNorm(context));
      if (trend && isDone()) return undefined;
      if (context.mayGiveUp && watch.ending) return watch.ending;
      if (trend === "cycling" && !isFixed) this.mode = AGAINST_CYCLE;
      // Where f is concave in x, the players spiral outwards unless x is the slower.
      if (trend && watch.isRising) this.timeScale *= 2;
      if (k === 1) yield* this.findFirstSteps();
      let ratio = yield* this.lookAhead();
      for (let trial = 0; !isFixed && !(ratio <= this.mode.limit) && trial < MOST_TRIALS; trial++) {
        this.scaleSteps(clamp(this.mode.target / ratio, 1 / TRIAL_CHANGE, 1));
        ratio = yield* this.lookAhead();
      }
      if (Number.isNaN(ratio)) throw new BlownUp();
      const hasMoved = this.noteMove();
      copyPair(point, ahead.point);
      this.move(ahead.point, ahead.gradient);
      for (const player of PLAYERS) blend(context, point[player], this.mode.share, ahead.point[player]);
      if (hasMoved) this.scaleSteps(Math.min(GROWTH, this.mode.target / ratio));
      if (k >= nextBalance) {
        this.balance();
        nextBalance = BALANCE_GROWTH * k + BALANCE_PERIOD;
      }
      yield ITERATION;
    }
  }

  private *measureHere(): Steps {
    const { problem, point, schedule, given } = this.context;
    const { gradient } = this.here;
    if (problem.size < Infinity) {
      yield* problem.gradient(point, ALL, gradient);
      yield measure(gradient);
      return;
    }
    yield measure();
    copyPair(problem.snapshot.mean, gradient);
    this.estimator.batch = 2 * roundBatch(schedule.largeBatch / 4);
    schedule.largeBatch = given.largeBatch ?? nextLargeBatch(problem, schedule.largeBatch);
  }

  private *findFirstSteps(): Work {
    const { point, schedule, given } = this.context;
    const { gradient } = this.here;
    const length = Math.max(norm(point.x) + norm(point.y), FIRST_MOVE);
    const step = (FIRST_MOVE * length) / (norm(gradient.x) + norm(gradient.y) || 1);
    schedule.stepX = given.stepX ?? step;
    schedule.stepY = given.stepY ?? step;
    if (given.stepX !== undefined && given.stepY !== undefined) return;
    for (let trial = 0; trial < FIRST_TRIALS; trial++) {
      const factor = USUAL.target / (yield* this.lookAhead());
      this.scaleSteps(clamp(factor, 1, TRIAL_CHANGE));
      if (!(factor > TRIAL_CHANGE)) return;
    }
  }

  /** Returns the change in the gradient over the move that caused it, in the metric of the steps. NaN on overflow. */
  private *lookAhead(): Work<number> {
    const { here, ahead } = this;
    const { stepX, stepY } = this.context.schedule;
    try {
      copyPair(here.point, ahead.point);
      this.move(ahead.point, here.gradient);
      yield* this.estimator.carry(here, ahead);
    } catch (thrown) {
      // A shorter step can cure an overflow, but not a run that has itself gone out of range.
      const isInRange = norm(here.point.x) + norm(here.point.y) < FARTHEST / TRIAL_CHANGE;
      if (thrown instanceof BlownUp && isInRange) return NaN;
      throw thrown;
    }
    const moved =
      squaredDistance(ahead.point.x, here.point.x) / stepX +
      squaredDistance(ahead.point.y, here.point.y) / stepY;
    const changed =
      squaredDistance(ahead.gradient.x, here.gradient.x) * stepX +
      squaredDistance(ahead.gradient.y, here.gradient.y) * stepY;
    return moved > 0 ? Math.sqrt(changed / moved) : 0;
  }

  private move(point: Pair, gradient: Pair): void {
    const { problem, schedule } = this.context;
    problem.descend(point.x, schedule.stepX, gradient.x);
    problem.ascend(point.y, schedule.stepY, gradient.y);
  }

  /** A step that the user gave is never exceeded, and without `backoff` never changed. */
  private scaleSteps(factorX: number, factorY = factorX): void {
    const { schedule, given } = this.context;
    const scaled = (step: number, factor: number, chosen = Infinity) =>
      chosen < Infinity && !schedule.backoff ? chosen : Math.min(step * factor, chosen);
    schedule.stepX = scaled(schedule.stepX, factorX, given.stepX);
    schedule.stepY = scaled(schedule.stepY, factorY, given.stepY);
  }

  /** Returns whether the look ahead moved at all. */
  private noteMove(): boolean {
    const { here, ahead } = this;
    for (const player of PLAYERS) {
      this.moves[player] += squaredDistance(ahead.point[player], here.point[player]);
      this.changes[player] += squaredDistance(ahead.gradient[player], here.gradient[player]);
    }
    return !isSamePair(ahead.point, here.point);
  }

  /** Moves the ratio of the steps halfway to that of each player's move over its change of gradient, which has its units. */
  private balance(): void {
    const { moves, changes } = this;
    const { stepX, stepY } = this.context.schedule;
    const wanted = Math.sqrt((moves.x * changes.y) / (changes.x * moves.y)) / this.timeScale;
    const gap = (wanted * stepY) / stepX;
    // Within a factor of 2 the gap is mostly the phase of the rotation.
    if (gap > 0 && gap < Infinity && Math.max(gap, 1 / gap) > 2) {
      const factor = clamp(Math.sqrt(Math.sqrt(gap)), 1 / 2, 2);
      this.scaleSteps(factor, 1 / factor);
    }
    this.moves = { x: 0, y: 0 };
    this.changes = { x: 0, y: 0 };
  }
}
