import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import { addScaled, addScaledPair, norm, scale, squaredDistance } from "../../problems/vector-steps.ts";
import type { Pair, Vector } from "../../vector.ts";
import { Estimate, type Estimator } from "./estimator.ts";
import { QuasiNewton, type Step, type Trial } from "./quasi-newton.ts";
import type { SecantMetric } from "./secant-metric.ts";

/** A step that removes less than this share of its slope met no concavity that rounding could not explain. */
const LINEAR = 1e-10;
/** A move below this share of y's length says nothing of concavity in single precision. */
const RELIABLE_MOVE = 1e-5;
/** The share of a squared change in y's gradient that may be sampling error. Pure noise has 1. */
const NOISE = 0.5;

export interface Ascent {
  outcome: Step["outcome"];
  /** Whether the step found no maximum along its line: f is linear or convex there. */
  metNoConcavity: boolean;
  /** Whether it crossed a stretch where f is convex. */
  metConvexity: boolean;
}

/** Subtracts (weight/2)‖y − centre‖² from f, which makes it strongly concave. */
export interface ProximalTerm {
  weight: number;
  centre: Vector;
}

/** Raises f in y by quasi-Newton steps. What it learns of y's curvature carries over from one x to the next. */
export class Maximizer {
  readonly newton: QuasiNewton;
  /** Whether its steps tell the problem of y's conditioning. */
  isObserved: boolean;
  /** The gradient of what is minimised: −f and the proximal term. */
  private readonly descent: Vector;
  private readonly before: Estimate;
  private readonly change: Pair;

  constructor(
    private readonly problem: OracleProblem,
    private readonly estimate: Estimate,
    private readonly estimator: Estimator,
    private readonly proximal?: ProximalTerm,
    metric?: SecantMetric,
  ) {
    const { y } = estimate.point;
    this.descent = problem.newVector(y.length);
    this.before = new Estimate(problem);
    this.change = problem.newPair();
    this.isObserved = !proximal;
    this.newton = new QuasiNewton(problem, "y", y, this.descent, metric);
  }

  /** The length of y's gradient mapping. */
  residual(): number {
    const { descent, change } = this;
    this.readGradient();
    addScaled(change.y, descent, -2, descent);
    return Math.sqrt(this.problem.constraints.squaredMapping("y", this.estimate.point.y, change.y));
  }

  /** Chooses the next step, and returns twice the rise in f that is left to gain. */
  aim(): number {
    this.readGradient();
    return this.newton.aim();
  }

  /** Takes the step that `aim` chose. */
  *step(maxMove?: number): Work<Ascent> {
    const { estimate, before, change, newton } = this;
    before.copy(estimate);
    const { outcome, distance, removed, hillLength } = yield* newton.step(() => this.evaluate(), maxMove);
    const reliable = RELIABLE_MOVE * norm(before.point.y);
    const isLinear = outcome === "moved" && distance > reliable && removed < LINEAR;
    const metConvexity = hillLength > reliable;
    if (metConvexity && this.isObserved) this.problem.conditioning.hasSeenConvexity = true;
    if (outcome !== "moved") estimate.copy(before);
    else if (this.isObserved && !metConvexity && removed >= LINEAR) {
      addScaledPair(change, estimate.gradient, -1, before.gradient);
      this.problem.conditioning.observe(newton.move, change);
    }
    return { outcome, metNoConcavity: outcome === "unbounded" || isLinear, metConvexity };
  }

  /** The proximal term at the current y. */
  penalty(): number {
    const { proximal } = this;
    return proximal ? (proximal.weight / 2) * squaredDistance(this.estimate.point.y, proximal.centre) : 0;
  }

  private *evaluate(): Work<Trial> {
    const { estimator, before, estimate } = this;
    // Where each sample touches its own entries of y, a small batch is all noise, and would throw y far.
    const isNoise = () =>
      estimate.variance.y - before.variance.y >
      NOISE * squaredDistance(estimate.gradient.y, before.gradient.y);
    do yield* estimator.carry(before, estimate);
    while (isNoise() && estimator.enlarge());
    this.readGradient();
    return { error: estimator.batch < ALL ? estimator.error.y : undefined };
  }

  private readGradient(): void {
    const { descent, proximal, estimate } = this;
    if (proximal) {
      addScaled(descent, estimate.point.y, -1, proximal.centre);
      scale(descent, proximal.weight);
    } else descent.fill(0);
    addScaled(descent, descent, -1, estimate.gradient.y);
  }
}
