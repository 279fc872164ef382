import { VALUE_ROUNDING } from "../../problems/oracle/measurement.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import { addScaledPair, dot, type Player } from "../../problems/vector-steps.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import type { OracleContext } from "../driver/oracle-context.ts";
import { Estimate, Estimator } from "./estimator.ts";
import { Maximizer, type ProximalTerm } from "./maximizer.ts";
import { QuasiNewton, type Step, type Trial } from "./quasi-newton.ts";

/** y is raised until the error that it leaves in ∇Φ is below this share of ∇Φ, */
const GRADIENT_SHARE = 0.3;
/** and the rise left in f below this share of the fall that x's step promises. Both are chosen on the benchmark. */
const FALL_SHARE = 0.01;
/** A bound on one inner solve. Its memory and its y carry over, so what is left is not lost. */
const MOST_ASCENT_STEPS = 100;
/** A trial is too long if its recursive update adds a squared error above this share of the squared gradient. */
const TRIAL_NOISE = 0.3;

/** Why descent on Φ cannot go on. */
export type StopReason = "stalled" | "diverged" | "not concave";

/** Quasi-Newton steps on Φ, whose gradient is that of f once y has been raised to its maximum (Danskin's theorem). */
export class EnvelopeDescent {
  readonly estimate: Estimate;
  readonly estimator: Estimator;
  readonly maximizer: Maximizer;
  readonly newton: QuasiNewton;
  /** x's last search. */
  last: Step | undefined;
  /** Whether any of y's steps has crossed a stretch where f is not concave. */
  hasMetNoConcavity = false;
  private readonly before: Estimate;
  /** A trial's gradient with the y from before it. */
  private readonly corner: Pair;
  private readonly move: Pair;
  private readonly errorX: Vector;
  private riseLeft = 0;

  constructor(
    private readonly context: OracleContext,
    private readonly proximal?: ProximalTerm,
  ) {
    const { problem, point } = context;
    this.estimate = new Estimate(problem, point);
    this.before = new Estimate(problem);
    this.corner = problem.newPair();
    this.move = problem.newPair();
    this.errorX = problem.newVector(point.x.length);
    this.estimator = new Estimator(problem);
    this.maximizer = new Maximizer(problem, this.estimate, this.estimator, proximal);
    this.newton = new QuasiNewton(problem, "x", point.x, this.estimate.gradient.x);
  }

  /** The length of x's gradient mapping. */
  slope(): number {
    const { point, gradient } = this.estimate;
    return Math.sqrt(this.context.problem.constraints.squaredMapping("x", point.x, gradient.x));
  }

  /** Raises y as far as x's next step needs. Returns false if f has shown that it is not strongly concave. */
  *maximize(leastSteps = 1): Work<boolean> {
    const { maximizer } = this;
    const { problem, schedule, tolerance } = this.context;
    const { metric } = maximizer.newton;
    for (let steps = 0; ; steps++) {
      const sensitivity = this.proximal ? 1 : Math.max(1, problem.conditioning.sensitivity);
      this.riseLeft = maximizer.aim();
      const isClose =
        steps >= leastSteps &&
        sensitivity * maximizer.residual() <= GRADIENT_SHARE * Math.max(this.slope(), tolerance) &&
        this.riseLeft <= FALL_SHARE * (this.newton.promisedFall || this.newton.aim());
      if (isClose || steps === MOST_ASCENT_STEPS) return true;
      const { outcome, metNoConcavity, metConvexity } = yield* maximizer.step();
      schedule.stepY = metric.plainStep ?? schedule.stepY;
      this.hasMetNoConcavity ||= metNoConcavity || metConvexity;
      if (outcome === "stuck") return true;
      if (outcome === "unbounded" || (metNoConcavity && metric.plainStep === undefined)) return false;
    }
  }

  /** One step of x, with y raised at each trial. */
  *step(maxMove = this.context.schedule.maxMove, isRetry = false): Work<StopReason | undefined> {
    const { estimate, before, newton, estimator, maximizer, errorX, corner } = this;
    const { problem, schedule } = this.context;
    before.copy(estimate);
    const mostVariance = estimate.variance.x + TRIAL_NOISE * this.slope() * this.slope();
    const value = yield* this.value();
    const ceiling = value + this.riseLeft + VALUE_ROUNDING * Math.abs(value);
    // The most that f may have risen at a trial: what y had left to gain, less the proximal term.
    const mostRise = this.riseLeft - maximizer.penalty();
    let isConcave = true;
    let wasAboveCeiling = false;

    function* evaluate(this: EnvelopeDescent): Work<Trial | undefined> {
      if (!isConcave) return undefined;
      estimate.point.y.set(before.point.y);
      yield* estimator.carry(before, estimate);
      errorX.set(estimator.error.x);
      if (estimate.variance.x > mostVariance) return undefined;
      copyPair(estimate.gradient, corner);
      isConcave = yield* this.maximize();
      if (!isConcave) return undefined;
      const isHigher = (yield* this.value()) > ceiling;
      wasAboveCeiling ||= isHigher;
      const seemsHigher = this.riseOfF() - maximizer.penalty() > mostRise;
      return { isHigher, seemsHigher, error: estimator.batch < ALL ? errorX : undefined };
    }

    newton.aim();
    this.last = yield* newton.step(evaluate.bind(this), maxMove);
    schedule.stepX = newton.metric.plainStep ?? schedule.stepX;
    if (this.last.outcome === "moved" && isConcave) return undefined;
    estimate.copy(before);
    if (!isConcave) return "not concave";
    if (this.last.outcome === "unbounded") return "diverged";
    // A search can fail on a y that was left too low or on stale curvature, and after that on a `value` that is not F.
    if (isRetry && !wasAboveCeiling) return this.hasMetNoConcavity ? "not concave" : "stalled";
    if (isRetry) problem.distrustValue();
    newton.metric.clear();
    maximizer.newton.metric.clear();
    return (yield* this.maximize()) ? yield* this.step(maxMove, true) : "not concave";
  }

  /**
   * The change in f from `before` to the trial, by the trapezoid rule along x's move and then along y's. Where the
   * best y switches, Φ has a near kink that its own slopes miss, while f stays smooth.
   */
  private riseOfF(): number {
    const { before, corner, estimate, move } = this;
    addScaledPair(move, estimate.point, -1, before.point);
    const along = (player: Player, end: Pair) =>
      (dot(move[player], corner[player]) + dot(move[player], end[player])) / 2;
    return along("x", before.gradient) + along("y", estimate.gradient);
  }

  /** Φ, or NaN where it is unknown or would cost more than the step. */
  private *value(): Work<number> {
    const { problem } = this.context;
    if (!problem.trustsValue || this.estimator.batch !== ALL) return NaN;
    return (yield* problem.sampler.value(this.estimate.point)) - this.maximizer.penalty();
  }
}
