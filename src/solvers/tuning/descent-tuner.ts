import { withDefaults } from "../../checks.ts";
import { copyPair, type Measurement, type Pair, type Vector } from "../../problems/problem.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import { noiseIn } from "../driver/run.ts";
import type { FirstOrderMethod } from "../first-order/methods.ts";
import { baseSchedule, type Schedule } from "../schedule.ts";
import type { Tuner } from "../solver.ts";
import { chooseSizes, isSampled } from "./descent-sizes.ts";

/** A Hessian that costs fewer epochs than this is formed from the start; a dearer one once as many have gone by. */
const CHEAP_HESSIAN = 30;
/** The share of the promised fall in Φ that SREDA's step aims to keep. */
const TARGET_SHARE = 0.7;
/** A baseline's noise swamps its promise, so its step just grows by this while Φ falls. */
const PLAIN_GROWTH = 1.25;
const FIRST_CUT = 3;
/** The first step, as a share of the best one along the first direction. */
const FIRST_STEP = 0.3;
/** Under a formed Hessian, the first period's steps add up to this many Newton steps at most. */
const FIRST_TRAVEL = 3;
/** Rare columns are held back at first, when the curvature changes fast, and less at each refresh. */
const FIRST_CAUTION = 10;
const CAUTION_DECAY = 3;
const REFRESH_SPACING = 1.5;

/**
 * Steers a first-order method by Φ, which each measurement gives exactly. Where Φ has risen it goes back to
 * the last good point with shorter steps. SREDA is preconditioned too, unless the user has set its step.
 */
export class DescentTuner implements Tuner {
  readonly schedule: Schedule;
  private readonly preconditioned: boolean;
  private readonly anchor: Pair;
  private readonly direction: Vector;
  private readonly curved: Vector;
  private formed: boolean;
  private anchorObjective = NaN;
  private anchorNorm = NaN;
  private accepted = 0;
  private nextRefresh = 0;
  private caution = FIRST_CAUTION;
  private cut = FIRST_CUT;
  private atAnchor = false;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: Pair,
    private readonly method: FirstOrderMethod,
    private readonly given: Partial<Schedule> = {},
  ) {
    this.preconditioned = method === "sreda" && given.stepX === undefined;
    this.formed = this.preconditioned && problem.preconditioner.formCost < CHEAP_HESSIAN;
    this.schedule = withDefaults<Schedule>({ ...baseSchedule, ...this.sizes(given), stepX: 1 }, given);
    this.anchor = problem.newPair();
    this.direction = problem.newVector();
    this.curved = problem.newVector();
  }

  review({ objective, gradientNorm }: Measurement): boolean {
    const { problem, schedule, anchor } = this;
    const promised = problem.promisedFall;
    problem.promisedFall = 0;
    if (this.atAnchor && promised === 0) return true;
    this.atAnchor = false;
    if (this.accepted > 0 && schedule.backoff) {
      const noise = noiseIn(this.anchorObjective, problem);
      const keptShare = (this.anchorObjective - objective + noise) / (promised + noise);
      if (!(keptShare >= TARGET_SHARE / 2)) this.restrainY();
      if (!(keptShare >= 0 && gradientNorm >= 0))
        return this.rewind(!(objective < 1.5 * this.anchorObjective));
      // Once Φ's fall is lost in rounding, only the gradient can tell that the step is too long.
      const blindGrowth = gradientNorm < this.anchorNorm ? 1 : 1 / PLAIN_GROWTH;
      const growth = promised < 10 * noise ? blindGrowth : this.growthFor(keptShare);
      const ceiling = this.given.stepX ?? (this.preconditioned ? 1 : Infinity);
      schedule.stepX = Math.min(ceiling, schedule.stepX * Math.max(0.5, Math.min(2, growth)));
    }
    if (this.accepted === this.nextRefresh && this.given.stepX === undefined) this.refresh();
    this.accepted++;
    this.cut = FIRST_CUT;
    this.anchorObjective = objective;
    this.anchorNorm = gradientNorm;
    anchor.x.set(this.point.x);
    problem.respond(anchor);
    return true;
  }

  private growthFor(keptShare: number): number {
    return this.method === "sreda"
      ? Math.sqrt((1 - TARGET_SHARE) / Math.max(0, 1 - keptShare))
      : PLAIN_GROWTH;
  }

  private sizes(given: Partial<Schedule>) {
    return chooseSizes(this.problem, this.method, this.point.y.length, this.formed, given);
  }

  /** A poor period may be y's fault, so a step that the user set long falls back to the safe one. */
  private restrainY(): void {
    const { schedule } = this;
    schedule.stepY = Math.min(schedule.stepY, this.sizes({ ...schedule, stepY: undefined }).stepY);
  }

  private rewind(blewUp: boolean): false {
    const { schedule, cut } = this;
    // Under sampling noise Φ rises about half of the time, however short the step.
    schedule.stepX /= isSampled(this.method) && !blewUp ? PLAIN_GROWTH : cut;
    // Blow-ups in a row cut harder each time, so a step a million times too long costs five periods.
    if (blewUp || this.preconditioned) this.cut = Math.min(cut * FIRST_CUT, 1000);
    if (cut > FIRST_CUT) this.caution = Math.min(FIRST_CAUTION, this.caution * cut);
    if (this.preconditioned) this.nextRefresh = this.accepted;
    copyPair(this.anchor, this.point);
    this.atAnchor = true;
    return false;
  }

  private refresh(): void {
    const { envelope, preconditioner, budget, size } = this.problem;
    let rescaled = this.accepted === 0;
    envelope.curve();
    if (this.preconditioned) {
      if (!this.formed && budget.spent / size >= preconditioner.formCost) {
        this.formed = true;
        Object.assign(this.schedule, this.sizes(this.given));
        rescaled = true;
      }
      preconditioner.refresh(this.formed, this.caution);
      this.caution /= CAUTION_DECAY;
      this.nextRefresh = Math.ceil(this.accepted * REFRESH_SPACING) + 1;
    }
    if (rescaled) this.schedule.stepX = this.probeStep();
  }

  private probeStep(): number {
    const { envelope, preconditioner, vectors, measuredGradient } = this.problem;
    const { direction, curved } = this;
    preconditioner.apply(measuredGradient, direction);
    envelope.hessianTimes(direction, curved);
    const best = vectors.dot(direction, measuredGradient) / Math.abs(vectors.dot(direction, curved));
    const longest = this.formed ? FIRST_TRAVEL / this.schedule.period : 1;
    return Math.min(FIRST_STEP * best, longest) || longest;
  }
}
