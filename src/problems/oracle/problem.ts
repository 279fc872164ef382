import type { Budget } from "../../budget.ts";
import type { Random } from "../../random.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { addScaled, dot, scale, zeroPair } from "../plain-vectors.ts";
import { firstMeasureSettings, type MeasureSettings, type ProbedProblem, type Sampled } from "../probed.ts";
import { ALL, BlownUp, type Measurement } from "../problem.ts";
import { Caller } from "./caller.ts";
import type { MinimaxProblem } from "./oracle.ts";
import { Tally } from "./tally.ts";

/** A batch is summed in this many groups, whose spread gives its noise. A prime, since data often has a period. */
const GROUPS = 13;
/** An expectation's gradient norm counts as within tolerance only by this many standard errors, */
const STANDARD_ERRORS = 2;
/** and only from this many samples, so that a run of quiet ones does not pass for convergence. */
const LEAST_PROOF = 2048;
/** A measurement that cannot yet tell grows to at most this many times its batch. */
const PROOF_GROWTH = 4;

export interface OracleSettings {
  budget: Budget;
  random: Random;
  tolerance: number;
  /** Whether the run goes its whole length, so that nothing is spent on proving convergence along the way. */
  fixedLength: boolean;
  /** −1 has y minimise the oracle's function. */
  sign?: 1 | -1;
  measuring?: Readonly<MeasureSettings>;
  /** Whether a gradient of this batch may be passed to `measure`, which needs its noise. */
  isLarge?(batch: number): boolean;
}

/** A user's oracle, adapted to the operations that the solvers use. */
export class OracleProblem<Sample> implements ProbedProblem {
  readonly size: number;
  readonly budget: Budget;
  readonly vectors = { dot, addScaled };
  readonly caller: Caller<Sample>;
  readonly slope;
  private readonly measuring: Readonly<MeasureSettings>;
  private readonly group: Pair;
  private readonly gradients: Tally;
  private readonly mappings: Tally;
  private readonly differences: Tally;

  constructor(
    private readonly oracle: MinimaxProblem<Sample>,
    private readonly settings: OracleSettings,
  ) {
    const { dimX, dimY, size = Infinity } = oracle;
    this.size = size;
    this.measuring = settings.measuring ?? firstMeasureSettings();
    this.budget = settings.budget;
    this.caller = new Caller(oracle, settings.random, settings.budget);
    this.group = this.newPair();
    this.gradients = new Tally(dimX, dimY);
    this.differences = new Tally(dimX, dimY);
    this.mappings = new Tally(0, dimY);
    this.slope = { mean: this.gradients.mean, squared: { x: 0, y: 0 }, variance: { x: 0, y: 0 }, count: 0 };
  }

  get measureCost(): number {
    return this.size < Infinity ? this.size : this.measuring.batch;
  }

  get mappingStep(): number {
    return this.measuring.mappingStep;
  }

  newPair(): Pair {
    return zeroPair(this.oracle.dimX, this.oracle.dimY);
  }

  gradient(at: Pair, batch: number, out: Pair): void {
    if (this.size === Infinity && this.settings.isLarge?.(batch)) {
      this.survey(at, batch);
      copyPair(this.gradients.mean, out);
    } else this.mean(at, undefined, batch, out);
    this.watch(out);
  }

  update(at: Pair, before: Pair, batch: number, estimate: Pair): void {
    this.mean(at, before, batch, this.group);
    addScaled(estimate.x, estimate.x, 1, this.group.x);
    addScaled(estimate.y, estimate.y, 1, this.group.y);
    this.watch(estimate);
  }

  descend(x: Vector, step: number, v: Vector): void {
    addScaled(x, x, -step, v);
  }

  ascend(y: Vector, step: number, u: Vector): void {
    addScaled(y, y, step, u);
    this.project(y);
  }

  project(y: Vector): void {
    this.caller.project(y);
  }

  difference(at: Pair, before: Pair, batch: number): Sampled {
    this.differences.clear();
    this.inGroups(at, before, batch, (size) => this.differences.add(this.group, size));
    return this.differences;
  }

  survey(at: Pair, batch: number): void {
    this.gradients.clear();
    this.mappings.clear();
    this.surveyMore(at, batch);
  }

  /** For a finite sum, `fresh` must be a full gradient. */
  measure(at: Pair, fresh?: Pair): Measurement {
    const { budget, slope, size } = this;
    if (!fresh) this.survey(at, size < Infinity ? ALL : this.measureCost);
    else if (size < Infinity) {
      copyPair(fresh, slope.mean);
      this.readSlope(at, size);
    }
    const { tolerance, fixedLength } = this.settings;
    if (size < Infinity || (fresh && fixedLength)) return this.judge();
    const most = Math.max(LEAST_PROOF, PROOF_GROWTH * slope.count);
    for (;;) {
      const measurement = this.judge();
      const undecided =
        measurement.gradientNorm <= tolerance && measurement.gradientNorm + measurement.margin > tolerance;
      const more = Math.min(Math.max(slope.count, LEAST_PROOF - slope.count), most - slope.count);
      if (!undecided || more < GROUPS || more > budget.limit - budget.spent) return measurement;
      this.surveyMore(at, more);
    }
  }

  private judge(): Measurement & { margin: number } {
    const { squared, variance, count } = this.slope;
    const sampled = this.size === Infinity;
    const error = (spread: number) => (sampled ? STANDARD_ERRORS * Math.sqrt(spread / count) : 0);
    const gradientNorm = Math.sqrt(squared.x + squared.y);
    // Where y's gradient is small only because of y's units, ∇ₓf can still be far from ∇Φ.
    const clearMapping = Math.sqrt(squared.y) - error(variance.y);
    const lag = clearMapping > 0 ? this.measuring.crossSensitivity * clearMapping : 0;
    const noise = error(variance.x + variance.y);
    let margin = noise + Math.max(0, Math.sqrt(squared.x + lag * lag) - gradientNorm);
    if (sampled && count < LEAST_PROOF) margin = Math.max(margin, 2 * this.settings.tolerance);
    return { objective: NaN, gradientNorm, margin, noise, samples: count };
  }

  private surveyMore(at: Pair, batch: number): void {
    const { gradients, mappings, group, slope } = this;
    this.inGroups(at, undefined, batch, (size) => {
      gradients.add(group, size);
      this.toMapping(at.y, group.y);
      mappings.add(group, size);
    });
    slope.variance.x = gradients.variance.x;
    slope.variance.y = mappings.variance.y;
    this.readSlope(at, gradients.count);
  }

  private readSlope(at: Pair, count: number): void {
    const { slope, group } = this;
    group.y.set(slope.mean.y);
    this.toMapping(at.y, group.y);
    slope.squared.x = dot(slope.mean.x, slope.mean.x);
    slope.squared.y = dot(group.y, group.y);
    slope.count = count;
  }

  /** u = (Π(y + λu) − y)/λ */
  private toMapping(y: Vector, u: Vector): void {
    if (!this.oracle.project) return;
    addScaled(u, y, this.mappingStep, u);
    this.project(u);
    addScaled(u, u, -1, y);
    scale(u, 1 / this.mappingStep);
  }

  private mean(at: Pair, before: Pair | undefined, batch: number, out: Pair): void {
    const total = this.pay(batch, before);
    this.caller.sum(at, before, total, out, batch === ALL ? 0 : -1);
    this.divide(out, total);
  }

  /** Puts each group's mean in `this.group` in turn. */
  private inGroups(at: Pair, before: Pair | undefined, batch: number, take: (size: number) => void): void {
    const total = batch === ALL ? this.size : batch;
    this.budget.require(before ? 2 * total : total);
    const groups = Math.min(GROUPS, total);
    for (let first = 0; first < groups; first++) {
      const size = this.pay(Math.ceil((total - first) / groups), before);
      this.caller.sum(at, before, size, this.group, batch === ALL ? first : -1, groups);
      this.divide(this.group, size);
      take(size);
    }
  }

  private pay(batch: number, before: Pair | undefined): number {
    const total = batch === ALL ? this.size : batch;
    this.budget.charge(before ? 2 * total : total);
    return total;
  }

  private divide(sum: Pair, count: number): void {
    scale(sum.x, 1 / count);
    scale(sum.y, (this.settings.sign ?? 1) / count);
  }

  private watch({ x, y }: Pair): void {
    const { blowUp } = this.measuring;
    if (blowUp.x * dot(x, x) + blowUp.y * dot(y, y) > 1) throw new BlownUp();
  }
}
