import { withDefaults } from "../../checks.ts";
import type { Measurement } from "../../problems/problem.ts";
import { roundingError } from "../../problems/rounding.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import type { Traits, Tuner, Verdict } from "../driver/solver.ts";
import { baseSchedule, type Schedule } from "../paper/schedule.ts";
import { chooseSizes } from "./batch-sizes.ts";
import { Extrapolation } from "./extrapolation.ts";
import { StepRule } from "./step-rule.ts";

// The constants below were chosen by trial on the data sets of docs/benchmarks.md, unless they give another source.

/** A Hessian that costs fewer epochs than this is formed from the start; a dearer one once as many have gone by. */
const CHEAP_HESSIAN = 30;
/** The first step, as a share of the best one along the first direction. */
const FIRST_STEP = 0.3;
/** Under a formed Hessian, the first period's steps add up to this many Newton steps at most. */
const FIRST_TRAVEL = 3;
/** Rare columns are held back at first, when the curvature changes fast, and less at each refresh. */
const FIRST_DAMPING = 10;
const DAMPING_DECAY = 3;
/** If a period's steps add up to less than this share of a Newton step, rare columns are what holds them back. */
const LEAST_TRAVEL = 0.1;
/** Refreshes are spaced geometrically, so that their count grows with the logarithm of the run. */
const REFRESH_SPACING = 0.5;
/** But a Hessian that is cheap to form is renewed as soon as the periods since have cost twice as much. */
const PERIODS_PER_FORM_COST = 1;

/**
 * Steers a first-order method by Φ, which each measurement gives exactly. Where Φ has risen it goes back to
 * the last good point with shorter steps. SREDA is preconditioned too, unless the user has set its step.
 */
export class DescentTuner implements Tuner {
  readonly schedule: Schedule;
  private readonly preconditioned: boolean;
  private readonly accepted: Pair;
  private readonly direction: Vector;
  private readonly product: Vector;
  private readonly extrapolation?: Extrapolation;
  private readonly rule: StepRule;
  private formed: boolean;
  private acceptedCount = 0;
  private nextRefresh = 0;
  private damping = FIRST_DAMPING;
  private justRewound = false;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: Pair,
    private readonly traits: Traits,
    private readonly given: Partial<Schedule> = {},
  ) {
    this.preconditioned = traits.estimator === "recursive" && given.stepX === undefined;
    this.formed = this.preconditioned && problem.preconditioner.formCost < CHEAP_HESSIAN;
    this.schedule = withDefaults<Schedule>({ ...baseSchedule, ...this.sizes(given), stepX: 1 }, given);
    this.rule = new StepRule(
      traits.estimator,
      (objective) => roundingError(objective, problem),
      this.preconditioned,
    );
    this.accepted = problem.newPair();
    this.direction = problem.newVector();
    this.product = problem.newVector();
    const isFree = this.schedule.backoff && this.schedule.maxMove === Infinity;
    if (this.preconditioned && problem.exactMaximizer && isFree)
      this.extrapolation = new Extrapolation(problem, point.x);
  }

  review(measurement: Measurement): Verdict {
    const { problem, schedule, accepted, rule } = this;
    if (this.justRewound && measurement.predictedFall === 0) return "kept";
    const { hasDeepened } = rule;
    const { isKept, isPoor, factor } = rule.judge(measurement);
    const ceiling = this.given.stepX ?? (this.preconditioned ? 1 : Infinity);
    schedule.stepX = Math.min(ceiling, schedule.stepX * factor);
    // A poor period may be y's fault, so a step that the user set long falls back to the safe one.
    if (isPoor)
      schedule.stepY = Math.min(schedule.stepY, this.sizes({ ...schedule, stepY: undefined }).stepY);
    let extrapolated: number | undefined;
    if (isKept) {
      if (this.acceptedCount === this.nextRefresh && this.given.stepX === undefined) this.refresh();
      this.acceptedCount++;
      problem.maximize(accepted);
      extrapolated = this.extrapolation?.review(measurement);
      if (schedule.backoff) rule.keep({ ...measurement, objective: extrapolated ?? measurement.objective });
      accepted.x.set(this.point.x);
    } else {
      // A second rise in a row is likely to come from rare columns.
      if (hasDeepened) this.damping = Math.min(FIRST_DAMPING, this.damping / factor);
      if (this.preconditioned) this.nextRefresh = this.acceptedCount;
      copyPair(accepted, this.point);
    }
    // After a search, as after a rewind, the solver starts anew from the accepted point.
    this.justRewound = !isKept || extrapolated !== undefined;
    return this.justRewound ? "rewound" : "kept";
  }

  private sizes(given: Partial<Schedule>) {
    return chooseSizes(this.problem, this.traits, this.point.y.length, this.formed, given);
  }

  private refresh(): void {
    const { hessian, preconditioner, budget, size } = this.problem;
    let rescaled = this.acceptedCount === 0;
    hessian?.update();
    if (this.preconditioned) {
      if (!this.formed && budget.spent / size >= preconditioner.formCost) {
        this.formed = true;
        Object.assign(this.schedule, this.sizes(this.given));
        rescaled = true;
      }
      const isHeldBack =
        this.formed && !rescaled && this.schedule.stepX * this.schedule.period < LEAST_TRAVEL;
      if (isHeldBack) this.damping = Math.min(FIRST_DAMPING, this.damping * DAMPING_DECAY * DAMPING_DECAY);
      preconditioner.refresh(this.formed, this.damping);
      this.problem.coupling.refresh();
      this.damping /= DAMPING_DECAY;
      const affordable = this.formed ? PERIODS_PER_FORM_COST * preconditioner.formCost : Infinity;
      this.nextRefresh =
        this.acceptedCount + Math.ceil(Math.min(affordable, this.acceptedCount * REFRESH_SPACING + 1));
    }
    if (rescaled) this.schedule.stepX = this.probeStep();
  }

  private probeStep(): number {
    const { hessian, coupling, vectors, measuredGradient } = this.problem;
    const { direction, product } = this;
    const longest = this.formed ? FIRST_TRAVEL / this.schedule.period : 1;
    if (!hessian) return FIRST_STEP * longest;
    coupling.precondition(measuredGradient, direction);
    hessian.times(direction, product);
    const best = vectors.dot(direction, measuredGradient) / Math.abs(vectors.dot(direction, product));
    return Math.min(FIRST_STEP * best, longest) || longest;
  }
}
