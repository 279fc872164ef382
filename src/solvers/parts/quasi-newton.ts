import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { BlownUp, type Work } from "../../problems/problem.ts";
import { addScaled, dot, norm, type Player, scale } from "../../problems/vector-steps.ts";
import type { Vector } from "../../vector.ts";
import { LineSearch } from "./line-search.ts";
import { ProjectedNewton } from "./projected-newton.ts";
import { SecantMetric } from "./secant-metric.ts";

/** With no curvature known, the first trial moves by this share of the point's length, which single precision resolves. */
export const FIRST_MOVE = 1e-3;
/** A step must keep this share of the fall that its slope promised, and remove this share of the slope. */
const WOLFE = 0.1;
/** A function that still falls as steeply this many times the point's length away is taken to have no minimum. */
const UNBOUNDED = 1e10;
/** A move below this share of the point's length is lost in rounding. */
const RESOLUTION = 4 * Number.EPSILON;

/** What is known of a trial beside its gradient. */
export interface Trial {
  /** A draw of the sampling error in its change of gradient. */
  error?: Vector;
  /** Whether it is higher than the start: by its value, or by an estimate that counts only past the line's minimum. */
  isHigher?: boolean;
  seemsHigher?: boolean;
}

/** Brings the gradient up to date at the point. Returns nothing if the point is out of reach. */
export type Evaluate = () => Work<Trial | undefined>;

export interface Step {
  /** After "stuck" and "unbounded" the point is back where it was. */
  outcome: "moved" | "stuck" | "unbounded";
  /** The length of the last trial's move, */
  distance: number;
  /** and the share of the slope that was gone at its end: 1 at a minimum, 0 on a line, negative on a hill. */
  removed: number;
  /** The longest move along which the slope clearly steepened. */
  hillLength: number;
}

/** Minimises over one player by L-BFGS. The line search reads slopes, so it needs no values. */
export class QuasiNewton {
  readonly metric: SecantMetric;
  /** The last trial's move. */
  readonly move: Vector;
  /** The fall that the starting slope promised for that move. */
  promisedFall = 0;
  private readonly direction: Vector;
  private readonly start: Vector;
  private readonly startGradient: Vector;
  private readonly change: Vector;
  private readonly project?: (vector: Vector) => void;
  private readonly onSet?: ProjectedNewton;
  /** What the direction's slope promises, and the share of it that the model expects the step to remove. */
  private fall = 0;
  private expectedRemoval = 1;

  constructor(
    problem: OracleProblem,
    player: Player,
    private readonly point: Vector,
    private readonly gradient: Vector,
    metric?: SecantMetric,
  ) {
    const { constraints } = problem;
    const newVector = () => problem.newVector(point.length);
    this.metric = metric ?? new SecantMetric(newVector, constraints.has[player]);
    [this.move, this.direction, this.start, this.startGradient, this.change] = [0, 1, 2, 3, 4].map(newVector);
    if (!constraints.has[player]) return;
    this.project = (vector) => constraints.project(player, vector);
    this.onSet = new ProjectedNewton(newVector, this.metric, this.project);
  }

  /** Chooses the next step, and returns the fall that its slope promises: the squared Newton decrement. */
  aim(): number {
    const { point, gradient, direction, metric } = this;
    this.expectedRemoval = 1;
    this.fall = 0;
    if (metric.plainStep === undefined) {
      const step = (FIRST_MOVE * Math.max(norm(point), FIRST_MOVE)) / norm(gradient);
      if (step === Infinity) return 0;
      addScaled(direction, point, -step, gradient);
      this.project?.(direction);
      addScaled(direction, direction, -1, point);
      this.fall = Math.max(-dot(gradient, direction), dot(direction, direction) / step);
      return this.fall;
    }
    metric.solve(gradient, direction);
    scale(direction, -1);
    // Where a set ends the step, some of the slope is left.
    const model = this.onSet?.constrain(point, gradient, direction);
    if (model) this.expectedRemoval = Math.min(1, model.curvature / model.fall);
    this.fall = model?.fall ?? -dot(gradient, direction);
    return this.fall;
  }

  /** Searches along the step that `aim` chose. */
  *step(evaluate: Evaluate, maxMove = Infinity): Work<Step> {
    const { point, gradient, start, startGradient, move, change, fall } = this;
    start.set(point);
    startGradient.set(gradient);
    const size = norm(start);
    const reach = norm(this.direction);
    const enough = WOLFE * this.expectedRemoval;
    const rule = { kept: WOLFE, removed: enough, removedIfBracketed: enough, growth };
    const search = new LineSearch(rule, maxMove / reach);
    const step: Step = { outcome: "stuck", distance: 0, removed: 0, hillLength: 0 };
    /** The longest trial that was too short, with its fall as a multiple of `fall`. */
    let short = { length: 0, distance: 0, removed: 0, fall: 0 };
    let hasWall = false;
    while (!search.isExhausted && fall > 0 && search.length * reach > RESOLUTION * size) {
      const { length } = search;
      const trial = yield* this.tryLength(length, evaluate);
      addScaled(change, gradient, -1, startGradient);
      const removed = trial ? dot(move, change) / this.promisedFall : NaN;
      const distance = norm(move);
      Object.assign(step, { distance, removed });
      if (removed < -WOLFE) step.hillLength = Math.max(step.hillLength, distance);
      // The trapezoid rule gives the fall from the slopes.
      const fallen = short.fall + (length - short.length) * (1 - (short.removed + removed) / 2);
      const isHigher = trial?.isHigher || (trial?.seemsHigher && removed > 1);
      hasWall ||= !trial;
      const isAccepted = search.accepts(isHigher ? 0 : fallen / length, removed);
      if (search.best < length) continue;
      // A short step will do where a set or a failed trial leaves no room for a longer one.
      const isBlocked = hasWall || (search.tooLong === Infinity && distance < (1 + WOLFE) * short.distance);
      if (isAccepted || isBlocked) {
        if (removed > 0) this.metric.add(move, change, trial?.error);
        return { ...step, outcome: "moved" };
      }
      if (distance > UNBOUNDED * Math.max(1, size)) {
        step.outcome = "unbounded";
        break;
      }
      short = { length, distance, removed, fall: fallen };
    }
    point.set(start);
    return step;
  }

  private *tryLength(length: number, evaluate: Evaluate): Work<Trial | undefined> {
    const { point, start, move, fall } = this;
    try {
      addScaled(point, start, length, this.direction);
      this.project?.(point);
      addScaled(move, point, -1, start);
      // Past the model's step, a set may bend the path.
      const isBent = this.project && length > 1;
      this.promisedFall = isBent ? Math.max(fall, -dot(this.startGradient, move)) : length * fall;
      return yield* evaluate();
    } catch (thrown) {
      if (thrown instanceof BlownUp) return undefined;
      throw thrown;
    }
  }
}

/** To where the slope would vanish if it changed evenly. */
function growth(removed: number): number {
  return Math.max(4, 1 / Math.abs(removed));
}
