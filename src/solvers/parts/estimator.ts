import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { roundBatch } from "../../problems/oracle/sampler.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import { addScaled, type Both, dot, PLAYERS, scale } from "../../problems/vector-steps.ts";
import { copyPair, type Pair } from "../../vector.ts";

/** The factor by which a batch grows when it has proved too small, which halves its noise. */
export const BATCH_GROWTH = 4;

/** A point with an estimate of the gradient there. */
export class Estimate {
  readonly gradient: Pair;
  /** The expected squared error in each player's gradient mapping. */
  readonly variance: Both = { x: 0, y: 0 };
  /** The squared errors of its recursive updates, summed in the norm of the estimator's `weigh`. */
  weightedError = 0;

  constructor(
    problem: OracleProblem,
    readonly point = problem.newPair(),
  ) {
    this.gradient = problem.newPair();
  }

  copy(from: Estimate): void {
    copyPair(from.point, this.point);
    copyPair(from.gradient, this.gradient);
    Object.assign(this.variance, from.variance);
    this.weightedError = from.weightedError;
  }
}

/** Carries an estimate to a new point: by the whole sum, or by SARAH's recursive update. */
export class Estimator {
  /** ALL, or an even number. */
  batch = ALL;
  /** The squared norm in which `weightedError` is summed. */
  weigh = (_error: Pair) => 0;
  /** The largest that `enlarge` may make it. */
  mostBatch = 0;
  /** A draw of the error that the last recursive update added to each player's gradient mapping. */
  readonly error: Pair;
  private readonly half: Pair;

  constructor(private readonly problem: OracleProblem) {
    this.error = problem.newPair();
    this.half = problem.newPair();
  }

  /** An update takes each sample at two points, so from a quarter of a finite sum on, the whole of it is the better buy. */
  resize(least: number): void {
    const batch = 2 * roundBatch(Math.min(least, this.mostBatch) / 2);
    this.batch = 4 * batch > this.problem.size ? ALL : batch;
  }

  /** Returns false if the batch is as large as it may be. */
  enlarge(): boolean {
    if (this.batch >= this.mostBatch) return false;
    this.resize(BATCH_GROWTH * this.batch);
    return true;
  }

  /** `to` has its point set, and gets the gradient there. */
  *carry(from: Estimate, to: Estimate): Work {
    const { problem, batch, error, half } = this;
    if (batch === ALL) {
      yield* problem.gradient(to.point, ALL, to.gradient);
      to.variance.x = to.variance.y = 0;
      return;
    }
    // The batch is taken in two halves. Half their difference is distributed as the error of their mean.
    copyPair(from.gradient, half);
    copyPair(from.gradient, to.gradient);
    yield* problem.update(to.point, from.point, batch / 2, half);
    yield* problem.update(to.point, from.point, batch / 2, to.gradient);
    for (const player of PLAYERS) {
      const [point, gradient, noise] = [to.point[player], to.gradient[player], error[player]];
      noise.set(problem.constraints.mapping(player, point, half[player]));
      addScaled(noise, noise, -1, problem.constraints.mapping(player, point, gradient));
      scale(noise, 1 / 2);
      to.variance[player] = from.variance[player] + dot(noise, noise);
      addScaled(gradient, gradient, 1, half[player]);
      scale(gradient, 1 / 2);
    }
    to.weightedError = from.weightedError + this.weigh(error);
  }
}
