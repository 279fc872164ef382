import { VALUE_ROUNDING } from "../../problems/oracle/measurement.ts";
import type { OracleProblem } from "../../problems/oracle/problem.ts";
import type { Player } from "../../problems/plain-vectors.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import type { Pair, Vector } from "../../vector.ts";
import type { Schedule } from "../paper/schedule.ts";
import { Estimate, Estimator } from "./estimator.ts";
import { Maximizer } from "./maximizer.ts";
import { QuasiNewton, WOLFE } from "./quasi-newton.ts";
import { SecantMetric } from "./secant-metric.ts";

/** y is raised until the error that it leaves in ∇Φ is below this share of ∇Φ, */
const GRADIENT_SHARE = 0.3;
/** and the rise left in f below this share of the fall that x's step promises. Both are chosen on the benchmark. */
const FALL_SHARE = 0.01;
/** A bound on one inner solve. Its memory and its y carry over, so what is left is not lost. */
const MOST_ASCENT_STEPS = 100;
/** A trial is too long if its recursive update adds a squared error above this share of the squared gradient. */
const TRIAL_NOISE = 0.3;

/** A hill can stop a step while the slope still falls. If `value` does so this often in a row, it is not F. */
const MOST_HELD_BACK = 5;

/** Why descent on Φ cannot go on. */
export type StopReason = "stalled" | "diverged" | "not concave";

/** Quasi-Newton steps on Φ, whose gradient is that of f once y has been raised to its maximum (Danskin's theorem). */
export class EnvelopeDescent {
  readonly estimate: Estimate;
  readonly estimator: Estimator;
  readonly maximizer: Maximizer;
  readonly newton: QuasiNewton;
  /** How many of y's steps have crossed a stretch where f is not concave. */
  nonconcaveSteps = 0;
  /** Whether f was convex on any of them, and not just linear. */
  hasMetConvexity = false;
  private readonly before: Estimate;
  /** A trial's x with the y from before it. */
  private readonly corner: Estimate;
  private readonly errorX: Vector;
  private isConcave = true;
  private wasCutShort = false;
  private riseLeft = 0;
  /** The highest that Φ may be at a trial. */
  private ceiling = Infinity;
  /** The most that f may have risen at a trial: what y had left to gain, less the proximal term. */
  private mostRise = 0;
  private mostVariance = Infinity;
  private wasAboveCeiling = false;
  private stepsHeldBack = 0;

  constructor(
    private readonly problem: OracleProblem,
    point: Pair,
    private readonly schedule: Schedule,
    private readonly tolerance: number,
  ) {
    const { constraints } = problem;
    this.estimate = new Estimate(problem, point);
    this.errorX = point.x.slice();
    this.before = new Estimate(problem);
    this.corner = new Estimate(problem);
    this.estimator = new Estimator(problem);
    this.maximizer = new Maximizer(problem, this.estimate, this.estimator);
    const project = constraints.has.x ? (x: Vector) => constraints.project("x", x) : undefined;
    const metric = new SecantMetric(point.x.length, constraints.has.x);
    this.newton = new QuasiNewton(point.x, this.estimate.gradient.x, metric, project, schedule.maxMove);
  }

  /** The length of x's gradient mapping. */
  slope(): number {
    const { point, gradient } = this.estimate;
    return Math.sqrt(this.problem.constraints.squaredMapping("x", point.x, gradient.x));
  }

  /** Raises y as far as x's next step needs. Returns false if f has shown that it is not strongly concave. */
  *maximize(leastSteps = 1): Work<boolean> {
    const { maximizer, problem, schedule } = this;
    const { metric } = maximizer.newton;
    for (let steps = 0; ; steps++) {
      const sensitivity = maximizer.proximal ? 1 : Math.max(1, problem.conditioning.sensitivity);
      const error = sensitivity * maximizer.residual();
      const slope = this.slope();
      this.riseLeft = maximizer.aim();
      const isClose =
        error <= GRADIENT_SHARE * Math.max(slope, this.tolerance) &&
        this.riseLeft <= FALL_SHARE * (this.newton.promisedFall || this.newton.aim());
      this.wasCutShort = steps === MOST_ASCENT_STEPS;
      if ((isClose && steps >= leastSteps) || this.wasCutShort) return true;
      const outcome = yield* maximizer.step(this.riseLeft);
      schedule.stepY = metric.plainStep ?? schedule.stepY;
      if (maximizer.metNoConcavity || maximizer.metConvexity) this.nonconcaveSteps++;
      this.hasMetConvexity ||= maximizer.metConvexity;
      if (outcome === "stuck") return true;
      const isLinear = maximizer.metNoConcavity && metric.plainStep === undefined;
      if (outcome === "unbounded" || isLinear) return false;
    }
  }

  /** One step of x, with y raised at each trial. */
  *step(failures = 0): Work<StopReason | undefined> {
    const { estimate, before, newton, estimator, schedule } = this;
    before.copy(estimate);
    this.mostVariance = estimate.variance.x + TRIAL_NOISE * this.slope() * this.slope();
    const value = yield* this.value();
    this.ceiling = value + this.riseLeft + VALUE_ROUNDING * Math.abs(value);
    this.mostRise = this.riseLeft - this.maximizer.penalty();
    this.wasAboveCeiling = false;
    this.isConcave = true;
    const outcome = yield* newton.step(
      newton.aim(),
      () => this.evaluate(),
      () => (estimator.batch < ALL ? this.errorX : undefined),
    );
    schedule.stepX = newton.metric.plainStep ?? schedule.stepX;
    const isHeldBack = this.wasAboveCeiling && newton.slopeRemoved < WOLFE;
    this.stepsHeldBack = isHeldBack ? this.stepsHeldBack + 1 : 0;
    if (this.stepsHeldBack === MOST_HELD_BACK) this.problem.distrustValue();
    if (outcome === "moved" && this.isConcave) return undefined;
    estimate.copy(before);
    if (!this.isConcave) return "not concave";
    if (outcome === "unbounded") return "diverged";
    return yield* this.retry(failures);
  }

  forgetCurvature(): void {
    this.newton.metric.clear();
    this.maximizer.newton.metric.clear();
  }

  /** A search can fail on a y that was left too low, on stale curvature, or on a wrong `value`. Each is ruled out in turn. */
  private *retry(failures: number): Work<StopReason | undefined> {
    if (this.wasCutShort) return (yield* this.maximize()) ? undefined : "not concave";
    if (failures === 1) this.forgetCurvature();
    else if (failures > 1) {
      if (!this.wasAboveCeiling) return this.nonconcaveSteps > 0 ? "not concave" : "stalled";
      this.problem.distrustValue();
    }
    return (yield* this.maximize()) ? yield* this.step(failures + 1) : "not concave";
  }

  private *evaluate(): Work<boolean> {
    const { estimate, before } = this;
    if (!this.isConcave) return false;
    estimate.point.y.set(before.point.y);
    yield* this.estimator.carry(before, estimate);
    this.errorX.set(this.estimator.error.x);
    if (estimate.variance.x > this.mostVariance) return false;
    this.corner.copy(estimate);
    this.isConcave = yield* this.maximize();
    this.newton.hasRisen = this.riseOfF() - this.maximizer.penalty() > this.mostRise;
    const isAbove = (yield* this.value()) > this.ceiling;
    this.wasAboveCeiling ||= isAbove;
    return this.isConcave && !isAbove;
  }

  /**
   * The change in f from `before` to the trial, by the trapezoid rule along x's move and then along y's. Where the
   * best y switches, Φ has a near kink that its own slopes miss, while f stays smooth.
   */
  private riseOfF(): number {
    const { before, corner, estimate } = this;
    return trapezoid(before, corner, "x") + trapezoid(corner, estimate, "y");
  }

  /** Φ, or NaN where it is unknown or would cost more than the step. */
  private *value(): Work<number> {
    if (!this.problem.trustsValue || this.estimator.batch !== ALL) return NaN;
    return (yield* this.problem.sampler.value(this.estimate.point)) - this.maximizer.penalty();
  }
}

function trapezoid(from: Estimate, to: Estimate, player: Player): number {
  const [start, end] = [from.point[player], to.point[player]];
  const [first, last] = [from.gradient[player], to.gradient[player]];
  return start.reduce((sum, entry, j) => sum + (end[j] - entry) * (first[j] + last[j]), 0) / 2;
}
