import { addScaled, clamp, dot, norm, scale } from "../../problems/plain-vectors.ts";
import { BlownUp, type Work } from "../../problems/problem.ts";
import type { Vector } from "../../vector.ts";
import { ProjectedNewton } from "./projected-newton.ts";
import type { SecantMetric } from "./secant-metric.ts";

/** With no curvature known, the first trial moves by this share of the point's length, which single precision resolves. */
export const FIRST_MOVE = 1e-3;
/** Wolfe's conditions: a step must remove this share of the slope, and keep this share of the fall that it promised. */
export const WOLFE = 0.1;
/** The most that one trial is longer or shorter than the last. */
const MOST_CHANGE = 100;
/** Enough trials to cross ten decades and then bisect a dozen times. */
export const MOST_TRIALS = 24;
/** A function that still falls as steeply this many times the point's length away is taken to have no minimum. */
const UNBOUNDED = 1e10;
/** A move below this share of the point's length is lost in rounding. */
const RESOLUTION = 4 * Number.EPSILON;

/** How a step ended. After "stuck" and "unbounded" the point is back where it was. */
export type Outcome = "moved" | "stuck" | "unbounded";

/** Brings the gradient up to date at the point. Returns false if the point is no good. */
export type Evaluate = () => Work<boolean>;

/** Minimises over one player by L-BFGS. The line search reads slopes, so it needs no values. */
export class QuasiNewton {
  /** The last trial's move. */
  readonly move: Vector;
  /** The fall that the starting slope promised for that move, */
  promisedFall = 0;
  /** and the share of that slope that was gone at its end: 1 at a minimum, 0 on a line, negative on a hill. */
  slopeRemoved = 0;
  /** The longest move of the last search along which the slope clearly steepened. */
  hillLength = 0;
  /** Set by `evaluate` where it knows more than the slopes do: that the trial is higher than the start. */
  hasRisen = false;
  /** The share of the slope that the model expects its step to remove. Where a set ends the step, that is less than all. */
  private expectedRemoval = 1;
  private readonly direction: Vector;
  private readonly start: Vector;
  private readonly startGradient: Vector;
  private readonly change: Vector;
  private readonly onSet?: ProjectedNewton;

  constructor(
    private readonly point: Vector,
    private readonly gradient: Vector,
    readonly metric: SecantMetric,
    private readonly project?: (vector: Vector) => void,
    public maxMove = Infinity,
  ) {
    const newVector = () => new Float64Array(point.length);
    this.move = newVector();
    this.direction = newVector();
    this.start = newVector();
    this.startGradient = newVector();
    this.change = newVector();
    if (project) this.onSet = new ProjectedNewton(point.length, this.metric, project);
  }

  /** Chooses the next step, and returns the fall that its slope promises: the squared Newton decrement. */
  aim(): number {
    const { point, gradient, direction, metric } = this;
    this.expectedRemoval = 1;
    if (metric.plainStep === undefined) {
      const step = (FIRST_MOVE * Math.max(norm(point), FIRST_MOVE)) / norm(gradient);
      if (step === Infinity) return 0;
      addScaled(direction, point, -step, gradient);
      this.project?.(direction);
      addScaled(direction, direction, -1, point);
      return Math.max(-dot(gradient, direction), dot(direction, direction) / step);
    }
    metric.solve(gradient, direction);
    scale(direction, -1);
    if (!this.onSet) return -dot(gradient, direction);
    const { fall, curvature } = this.onSet.constrain(point, gradient, direction);
    this.expectedRemoval = Math.min(1, curvature / fall);
    return fall;
  }

  /** Takes the step that `aim` chose, whose `fall` it returned. `errorOf` gives the sampling error of a trial. */
  *step(fall: number, evaluate: Evaluate, errorOf: () => Vector | undefined): Work<Outcome> {
    const { point, gradient, start, startGradient, move, change } = this;
    start.set(point);
    startGradient.set(gradient);
    const size = norm(start);
    const reach = norm(this.direction);
    const longest = this.maxMove / reach;
    /** The longest trial that was too short, with the mean share of the slope that was left along it. */
    let low = { length: 0, moved: 0, removed: 0, kept: 1 };
    let high = Infinity;
    let hasWall = false;
    this.hillLength = 0;
    let outcome: Outcome = "stuck";
    for (let trial = 0, length = Math.min(1, longest); trial < MOST_TRIALS; trial++) {
      if (!(fall > 0 && length * reach > RESOLUTION * size)) break;
      const removed = yield* this.tryLength(length, fall, evaluate);
      const moved = norm(move);
      // The trapezoid rule gives the fall from the slopes.
      const beyond = (length - low.length) * (1 - (low.removed + removed) / 2);
      const kept = (low.length * low.kept + beyond) / length;
      hasWall ||= Number.isNaN(removed);
      // A short step will do where maxMove, a set or a failed trial leaves no room for a longer one.
      const isBlocked =
        length === longest || hasWall || (high === Infinity && moved < (1 + WOLFE) * low.moved);
      const hasOvershot = removed > 1 && this.hasRisen;
      if (!(kept >= WOLFE) || hasOvershot) high = length;
      else if (removed >= WOLFE * this.expectedRemoval || isBlocked) {
        if (dot(move, change) > 0) this.metric.add(move, change, errorOf());
        return "moved";
      } else if (moved > UNBOUNDED * Math.max(1, size)) {
        outcome = "unbounded";
        break;
      } else low = { length, moved, removed, kept };
      length = Math.min(longest, nextLength(length, removed, low.length, high, trial));
    }
    point.set(start);
    return outcome;
  }

  /** Returns the share of the slope that the move removes, or NaN if it leads nowhere good. */
  private *tryLength(length: number, fall: number, evaluate: Evaluate): Work<number> {
    const { point, gradient, start, startGradient, move, change, project } = this;
    try {
      addScaled(point, start, length, this.direction);
      project?.(point);
      addScaled(move, point, -1, start);
      const isBent = project && length > 1;
      // Past the model's step, a curved set can turn the path uphill.
      if (isBent && -dot(startGradient, move) < fall / 2) return NaN;
      this.promisedFall = isBent ? Math.max(fall, -dot(startGradient, move)) : length * fall;
      if (!(yield* evaluate())) return NaN;
    } catch (thrown) {
      if (thrown instanceof BlownUp) return NaN;
      throw thrown;
    }
    addScaled(change, gradient, -1, startGradient);
    this.slopeRemoved = dot(move, change) / this.promisedFall;
    if (this.slopeRemoved < -WOLFE) this.hillLength = Math.max(this.hillLength, norm(move));
    return this.slopeRemoved;
  }
}

/** Where the slope would vanish if it changed evenly; once the answer is bracketed, the middle. Cuts deepen, to fail soon. */
function nextLength(length: number, removed: number, low: number, high: number, trial: number): number {
  if (high === Infinity) return length * clamp(1 / Math.abs(removed), 4, MOST_CHANGE);
  if (low === 0) return length / (Number.isNaN(removed) ? 10 : clamp(removed, 2 << trial, MOST_CHANGE));
  return high > 4 * low ? Math.sqrt(low * high) : (low + high) / 2;
}
