import { withDefaults } from "../../checks.ts";
import { GROUPS, roundToGroups } from "../../problems/oracle/sampler.ts";
import { ALL, type Measurement, type Work } from "../../problems/problem.ts";
import { type Both, clamp, norm, PLAYERS } from "../../problems/vector-steps.ts";
import { copyPair, type Pair } from "../../vector.ts";
import type { OracleContext } from "../driver/oracle-context.ts";
import type { Traits, Tuner, Verdict } from "../driver/solver.ts";
import type { Schedule } from "../paper/schedule.ts";
import { nextLargeBatch } from "./large-batch.ts";
import { PathWatch } from "./path-watch.ts";
import { sizesFor, stepNoise } from "./probed-sizes.ts";
import { noCurvature, Prober, RESOLUTION } from "./prober.ts";

/** Steps as a share of 1/smoothness. Power iteration reads low, and descent is stable up to twice that step. */
const STEP_SHARE = 0.8;
/** A step goes at most this many times as far as the probes have looked: a trust region. */
const TRUST = 4;
/** The first probes know no scale. They start at the resolution, and five rounds of this growth pass the point's length. */
const FIRST_GROWTH = 50;
const FIRST_ROUNDS = 5;
/** A rise in the squared gradient by the first factor calls for probes at once, and by the second for going back. */
const RISE = { probe: 4, rewind: 100 };
/** Each failure in a row shortens the steps by more, and after this many by a factor of 10⁷ in all. */
const MOST_FAILURES = 8;
/** Between rounds of probes the run works up to this many times their cost, doubling while the steps hold still. */
const MOST_PROBE_GAP = 16;
/** An expectation's first large batch: enough for each group's mean to be roughly normal. */
const FIRST_BATCH = 8 * GROUPS;

/**
 * Sets the schedule of a method that takes one plain step for each player. Probes give the steps, the noise of the
 * measurements gives the batches, and a run that rises or circles is slowed. Sizes are compared in the metric of the
 * steps, which the units of x and y do not affect.
 */
export class ProbingTuner implements Tuner {
  private readonly prober: Prober;
  private readonly watch: PathWatch;
  private curvature = noCurvature();
  /** The longest steps that exact gradients would bear. */
  private readonly steps: Both = { x: 1, y: 1 };
  /** The last two points that were kept, and the squared gradient at the later one, with its noise. */
  private readonly kept: Pair;
  private readonly earlier: Pair;
  private keptSquared: Both | undefined;
  /** What both steps are divided by after a rise, and x's alone while the players circle. */
  private damping = 1;
  private dampingX = 1;
  private failures = 0;
  private obeysSteps = true;
  private largeBatch = FIRST_BATCH;
  private noiseBatch = 1;
  private longestPeriod = 8;
  private probeGap = 1;
  private nextProbe = 0;

  constructor(
    private readonly context: OracleContext,
    private readonly traits: Traits,
  ) {
    const { problem, point, random } = context;
    this.prober = new Prober(problem, point, random);
    this.watch = new PathWatch(problem, point);
    this.kept = { x: point.x.slice(), y: point.y.slice() };
    this.earlier = { x: point.x.slice(), y: point.y.slice() };
  }

  *start(): Work {
    const { problem, point } = this.context;
    yield* problem.snapshot.take(point, this.probeBatch());
    const slopes = { x: norm(problem.snapshot.mean.x), y: norm(problem.snapshot.mean.y) };
    const reach = { x: RESOLUTION * (norm(point.x) || 1), y: RESOLUTION * (norm(point.y) || 1) };
    for (let round = 0; round < FIRST_ROUNDS; round++) {
      this.curvature = yield* this.prober.probe(reach, this.probeBatch());
      this.limitSteps(slopes, reach, Infinity);
      for (const player of PLAYERS) {
        const wanted = slopes[player] / this.smoothness(player) || Infinity;
        reach[player] = clamp(wanted, reach[player], FIRST_GROWTH * reach[player]);
      }
    }
    this.plan();
  }

  review({ gradientNorm }: Measurement): Verdict {
    const { problem, point, schedule } = this.context;
    const { squared, variance } = problem.snapshot;
    const rise = this.keptSquared ? this.weigh(squared) / this.weigh(this.keptSquared) : 0;
    if (Number.isNaN(gradientNorm) || rise > RISE.rewind) {
      if (schedule.backoff && this.failures < MOST_FAILURES) return this.rewind();
      if (Number.isNaN(gradientNorm)) return "kept";
    }
    if (this.hasMoved()) this.judge(rise, gradientNorm);
    if (rise > RISE.probe) this.nextProbe = 0;
    const fewest = Math.min(problem.size, this.noiseBatch / 2);
    this.noiseBatch = clamp(this.weigh(variance) / this.weigh(squared), fewest, 4 * this.noiseBatch);
    if (problem.size === Infinity) this.largeBatch = nextLargeBatch(problem, this.largeBatch);
    const noisiest = Math.min(
      schedule.largeBatch,
      this.traits.estimator === "minibatch" ? schedule.smallBatch : ALL,
    );
    this.keptSquared = { x: squared.x + variance.x / noisiest, y: squared.y + variance.y / noisiest };
    copyPair(this.kept, this.earlier);
    copyPair(point, this.kept);
    this.plan();
    return "kept";
  }

  /** Probes about as far as a step now goes. */
  *probe(): Work {
    const { problem, point } = this.context;
    const { budget, snapshot } = problem;
    if (budget.spent < this.nextProbe) return;
    const { steps, curvature: old } = this;
    const before = { ...steps, spent: budget.spent };
    const slopes = { x: Math.sqrt(snapshot.squared.x), y: Math.sqrt(snapshot.squared.y) };
    const reach = { ...slopes };
    for (const player of PLAYERS) {
      reach[player] =
        Math.max(steps[player] * slopes[player], RESOLUTION * norm(point[player])) || RESOLUTION;
    }
    const found = yield* this.prober.probe(reach, this.probeBatch(), this.earlier);
    // What few samples or one stretch of the path show fades by half, since the next probes may miss it.
    for (const block of ["xx", "xy", "yy"] as const)
      found.noise[block] = Math.max(found.noise[block], old.noise[block] / 2);
    found.timeScale = Math.max(found.timeScale, old.timeScale / 2);
    this.curvature = found;
    this.limitSteps(slopes, reach, 2);
    const changed = PLAYERS.some((player) => Math.abs(steps[player] - before[player]) > before[player] / 2);
    this.probeGap = changed ? 1 : Math.min(2 * this.probeGap, MOST_PROBE_GAP);
    this.nextProbe = budget.spent + this.probeGap * (budget.spent - before.spent);
    this.plan();
  }

  private weigh({ x, y }: Both): number {
    return this.steps.x * x + this.steps.y * y;
  }

  private hasMoved(): boolean {
    return PLAYERS.some((player) =>
      this.context.point[player].some((entry, i) => entry !== this.kept[player][i]),
    );
  }

  /** A gradient may grow on the way down from a ridge. If it fails to fall while the path turns back, the steps are too long. */
  private judge(rise: number, gradientNorm: number): void {
    const { point, schedule, given } = this.context;
    const { kept, earlier, steps } = this;
    let agreement = 0;
    for (const player of PLAYERS) {
      const [a, b, c] = [earlier[player], kept[player], point[player]];
      agreement += c.reduce((sum, entry, i) => sum + (entry - b[i]) * (b[i] - a[i]), 0) / steps[player];
    }
    this.failures = 0;
    if (rise > 0.99 && agreement < 0) {
      this.damping = Math.min(1.5 * this.damping, 1e6);
      const isTooLong = (given.stepX ?? 0) > 2 * steps.x || (given.stepY ?? 0) > 2 * steps.y;
      if (schedule.backoff && isTooLong) this.obeysSteps = false;
    } else this.damping = Math.max(1, this.damping / 1.2);
    if (rise > 1e-3) this.longestPeriod = 2 * schedule.period + 8;
    const trend = this.watch.observe(gradientNorm);
    if (trend === "cycling") this.dampingX *= 2;
    else if (trend === "gaining") this.dampingX = Math.max(1, this.dampingX / 1.25);
  }

  private rewind(): Verdict {
    const { point, schedule, given } = this.context;
    // The user's own steps get the blame first.
    const blamesUser = this.obeysSteps && (given.stepX ?? given.stepY) !== undefined;
    this.obeysSteps = false;
    this.failures++;
    if (!blamesUser) this.damping *= 2 * this.failures;
    this.longestPeriod = Math.max(8, schedule.period / 2);
    copyPair(this.kept, point);
    this.nextProbe = 0;
    this.plan();
    return "rewound";
  }

  /** Noise inflates a probe's reading, so a probe needs more samples than a step does. */
  private probeBatch(): number {
    const { size } = this.context.problem;
    const large = size < Infinity ? size : this.largeBatch;
    const batch = roundToGroups(clamp(4 * stepNoise(this.curvature, this.steps), large / 40, large / 4));
    return batch > size / 2 ? ALL : batch;
  }

  private smoothness(player: keyof Both): number {
    return this.curvature.smoothness[player] + (player === "x" ? this.curvature.coupling : 0);
  }

  private limitSteps(slopes: Both, reach: Both, growth: number): void {
    for (const player of PLAYERS) {
      const step = Math.min(STEP_SHARE / this.smoothness(player), (TRUST * reach[player]) / slopes[player]);
      if (step > 0 && step < Infinity) this.steps[player] = Math.min(step, growth * this.steps[player]);
    }
  }

  private plan(): void {
    const { problem, schedule, given } = this.context;
    const { steps, curvature, damping, noiseBatch, longestPeriod } = this;
    const { size } = problem;
    const batch = size < Infinity ? ALL : this.largeBatch;
    const large = Math.min(size, given.largeBatch ?? batch);
    const sizes = sizesFor(this.traits, { steps, curvature, size, large, noiseBatch, longestPeriod }, given);
    const [stepX, stepY] = [sizes.stepX / damping / this.dampingX, sizes.stepY / damping];
    Object.assign(
      schedule,
      withDefaults<Partial<Schedule>>(
        { ...sizes, stepX, stepY, largeBatch: batch, startBatch: batch },
        given,
      ),
    );
    if (this.obeysSteps) return;
    schedule.stepX = Math.min(schedule.stepX, stepX);
    schedule.stepY = Math.min(schedule.stepY, stepY);
  }
}
