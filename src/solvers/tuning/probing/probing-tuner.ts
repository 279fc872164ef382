import { withDefaults } from "../../../checks.ts";
import { addScaled, dot, norm } from "../../../problems/plain-vectors.ts";
import {
  type Both,
  LEAST_MEASURE,
  type MeasureSettings,
  type ProbedProblem,
} from "../../../problems/probed.ts";
import { ALL, type Measurement } from "../../../problems/problem.ts";
import type { Random } from "../../../random.ts";
import { copyPair, type Pair } from "../../../vector.ts";
import type { Schedule } from "../../schedule.ts";
import type { Traits, Tuner, Verdict } from "../../solver.ts";
import { OrbitWatch } from "./orbit-watch.ts";
import { clamp, sizesFor, stepNoise } from "./sizes.ts";
import { StepLimits } from "./step-limits.ts";

/** Rises in the squared gradient that call for new probes, for going back, and for cutting a period short. */
const WORRY = 4;
const FAILURE = 100;
const ALARM = 1e6;
const MOST_FAILURES = 8;
/** The work between rounds of probes, in rounds' worth. It doubles while they find nothing new. */
const PROBE_GAP = { least: 1, most: 16 };
/** An expectation's large batch is this many times the one whose noise equals the gradient, */
const SIGNAL = 8;
/** and near the end this many times the one whose noise equals the tolerance. */
const PROOF = 16;
const BATCH_GROWTH = 2;
const FIRST_PERIOD = 8;
/** The cosine above which two stretches of the path point the same way. */
const STRAIGHT = 0.3;
const NOTHING: Both = { x: 0, y: 0 };

/**
 * Steers a method on a problem with no Φ to watch. Probes set the steps. Progress is judged by the gradient in
 * the metric of those steps, which the units of x and y do not affect.
 */
export class ProbingTuner implements Tuner {
  private readonly limits: StepLimits;
  private readonly orbit: OrbitWatch;
  /** The last point that was kept, and what was measured there. `raw` is the squared gradient, unprojected. */
  private readonly anchor: Pair;
  private kept = { squared: NOTHING, raw: NOTHING, variance: NOTHING, count: 1 };
  private readonly lastMove: Pair;
  private readonly move: Pair;
  /** Divides the steps, for whatever the probes miss. */
  private caution = 1;
  private failures = 0;
  /** Whether the last two stretches of the path point the same way. */
  private straight = false;
  private reviewed = false;
  private obeysSteps = true;
  private noiseBatch = 1;
  private noiseFloor = 0;
  private longestPeriod = FIRST_PERIOD;
  private probeGap = PROBE_GAP.least;
  private nextProbe = 0;

  constructor(
    private readonly problem: ProbedProblem,
    private readonly point: Pair,
    private readonly schedule: Schedule,
    private readonly measuring: MeasureSettings,
    private readonly choices: {
      traits: Traits;
      given: Partial<Schedule>;
      tolerance: number;
      random: Random;
    },
  ) {
    this.limits = new StepLimits(problem, point, measuring, choices.random);
    this.orbit = new OrbitWatch(point.x);
    this.anchor = problem.newPair();
    this.lastMove = problem.newPair();
    this.move = problem.newPair();
  }

  start(): void {
    this.limits.start();
    this.keep();
    this.plan();
  }

  review({ gradientNorm }: Measurement): Verdict {
    const { problem, schedule } = this;
    const { squared } = problem.slope;
    const before = this.weigh(this.kept.squared) + this.noiseFloor;
    const rise = this.reviewed ? this.weigh(squared) / before : 0;
    if (Number.isNaN(gradientNorm) || rise > FAILURE) {
      if (schedule.backoff && this.failures < MOST_FAILURES) return this.goBack();
      if (Number.isNaN(gradientNorm)) return "kept";
    }
    if (this.failures === 0 || this.hasMoved()) {
      this.judge(rise);
      this.orbit.observe(norm(this.move.x), gradientNorm);
    }
    if (problem.budget.spent >= this.nextProbe || rise > WORRY) this.probeCurvature();
    this.sizeBatches();
    this.reviewed = true;
    this.keep();
    this.plan();
    return "kept";
  }

  private weigh({ x, y }: Both): number {
    return this.limits.steps.x * x + this.limits.steps.y * y;
  }

  private hasMoved(): boolean {
    const { point, anchor } = this;
    return (
      point.x.some((entry, i) => entry !== anchor.x[i]) || point.y.some((entry, i) => entry !== anchor.y[i])
    );
  }

  /** A gradient may grow on the way down from a ridge. If it fails to fall while the path turns, the steps are too long. */
  private judge(rise: number): void {
    const { point, anchor, move, lastMove } = this;
    const { steps } = this.limits;
    const inner = (a: Pair, b: Pair) => dot(a.x, b.x) / steps.x + dot(a.y, b.y) / steps.y;
    addScaled(move.x, point.x, -1, anchor.x);
    addScaled(move.y, point.y, -1, anchor.y);
    this.straight =
      inner(move, lastMove) > STRAIGHT * Math.sqrt(inner(move, move) * inner(lastMove, lastMove));
    copyPair(move, lastMove);
    this.failures = 0;
    if (rise > 0.99 && !this.straight) {
      this.caution = Math.min(1.5 * this.caution, 1e6);
      const { stepX = 0, stepY = 0 } = this.choices.given;
      if (this.schedule.backoff && (stepX > 2 * steps.x || stepY > 2 * steps.y)) this.obeysSteps = false;
    } else this.caution = Math.max(1, this.caution / 1.2);
    if (rise > 1e-3)
      this.longestPeriod = Math.min(2 * this.longestPeriod, 2 * this.schedule.period + FIRST_PERIOD);
  }

  private goBack(): Verdict {
    const { point, anchor } = this;
    // The user's own steps get the blame first.
    const { stepX, stepY } = this.choices.given;
    const blamed = this.obeysSteps && (stepX ?? stepY) !== undefined;
    this.obeysSteps = false;
    this.failures++;
    if (!blamed) this.caution *= 2 * this.failures;
    this.longestPeriod = Math.max(FIRST_PERIOD, this.schedule.period / 2);
    copyPair(anchor, point);
    this.limits.widen();
    this.nextProbe = 0;
    this.plan();
    return "rewound";
  }

  private probeCurvature(): void {
    const { budget, slope } = this.problem;
    const before = budget.spent;
    const changed = this.limits.refresh(slope.mean, slope.squared, this.anchor);
    this.probeGap = changed ? PROBE_GAP.least : Math.min(2 * this.probeGap, PROBE_GAP.most);
    this.nextProbe = budget.spent + this.probeGap * (budget.spent - before);
  }

  /** Batches grow as the gradient sinks towards its own noise. */
  private sizeBatches(): void {
    const { problem, limits, choices } = this;
    const { variance, squared } = problem.slope;
    const wanted = this.weigh(variance) / this.weigh(squared) || 1;
    // A pass over ordered samples understates their noise, so a run that is not advancing gets more anyway.
    const fewest =
      problem.size < Infinity && this.caution > 1
        ? Math.min(2 * this.noiseBatch, problem.size)
        : this.noiseBatch / 2;
    this.noiseBatch = clamp(wanted, fewest, 4 * this.noiseBatch);
    if (problem.size < Infinity) return;
    const batch = problem.measureCost;
    const proof = (PROOF * (variance.x + variance.y)) / (choices.tolerance * choices.tolerance) || 0;
    const most = Math.min(BATCH_GROWTH * batch, Math.max(proof, 1.5 * batch), problem.budget.limit / 10);
    // A gradient that has risen may be the work of noise, which a smaller batch would feed.
    const usual = this.straight ? batch / 1.5 : batch;
    const least = Math.max(usual, 4 * stepNoise(limits.curvature, limits.steps), LEAST_MEASURE);
    this.measuring.batch = Math.ceil(Math.max(Math.min(least, 4 * batch), Math.min(SIGNAL * wanted, most)));
  }

  private keep(): void {
    const { mean, squared, variance, count } = this.problem.slope;
    copyPair(this.point, this.anchor);
    const raw = { x: squared.x, y: dot(mean.y, mean.y) };
    this.kept = { squared: { ...squared }, raw, variance: { ...variance }, count };
  }

  private plan(): void {
    const { problem, schedule, caution, noiseBatch, longestPeriod } = this;
    const { steps, curvature } = this.limits;
    const { traits, given } = this.choices;
    const { size, measureCost } = problem;
    const batch = size < Infinity ? ALL : measureCost;
    const large = Math.min(size, given.largeBatch ?? measureCost);
    const sizes = sizesFor(traits, { steps, curvature, size, large, noiseBatch, longestPeriod }, given);
    const [stepX, stepY] = [sizes.stepX / caution / this.orbit.brake, sizes.stepY / caution];
    const chosen = { ...sizes, stepX, stepY, largeBatch: batch, startBatch: batch };
    Object.assign(schedule, withDefaults<Partial<Schedule>>(chosen, given));
    if (!this.obeysSteps) {
      schedule.stepX = Math.min(schedule.stepX, stepX);
      schedule.stepY = Math.min(schedule.stepY, stepY);
    }
    this.setAlarms();
  }

  /** Works out how much of a rise in the gradient mere noise would explain, and how much cuts a period short. */
  private setAlarms(): void {
    const { problem, schedule, kept } = this;
    const { steps } = this.limits;
    const noise = this.weigh(kept.variance);
    const noisiest = Math.min(
      this.choices.traits.estimator === "minibatch" ? schedule.smallBatch : Infinity,
      schedule.largeBatch,
      problem.size < Infinity ? Infinity : kept.count,
    );
    this.noiseFloor = (2 * noise) / noisiest;
    const usual = this.weigh(kept.raw) + noise;
    const armed = schedule.backoff && usual > 0;
    this.measuring.blowUp.x = armed ? steps.x / (ALARM * usual) : 0;
    this.measuring.blowUp.y = armed ? steps.y / (ALARM * usual) : 0;
  }
}
