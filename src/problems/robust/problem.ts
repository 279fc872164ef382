import type { Budget } from "../../budget.ts";
import type { Ascent } from "../../objective/adversary.ts";
import type { Preconditioner } from "../../predictors/predictor.ts";
import { drawIndex, type Random } from "../../random.ts";
import type { Pair, Vector } from "../../vector.ts";
import type { Arena } from "../../wasm/arena.ts";
import { Batch } from "../../wasm/batch.ts";
import type { Vectors } from "../../wasm/vectors.ts";
import { ALL, type Measurement } from "../problem.ts";
import type { Hessian, SmoothProblem } from "../smooth.ts";
import { CouplingCorrection } from "./coupling-correction.ts";
import { RobustEnvelope } from "./envelope.ts";
import { RobustHessian } from "./hessian.ts";
import type { RobustParts } from "./parts.ts";

/**
 * Under a good step SARAH's estimate shrinks through a period (Nguyen, Liu, Scheinberg and Takáč 2017). If its squared
 * norm grows by this much, a rare row has thrown it off, and preconditioned steps wait for the next full pass.
 */
const MAX_GROWTH = 4;

/** A predictor against an adversary, with F_i = n·y_i·l_i − D(y)/ρ + g and the last two terms taken exactly. */
export class RobustProblem implements SmoothProblem {
  readonly size: number;
  readonly measureCost: number;
  readonly budget: Budget;
  readonly vectors: Vectors;
  readonly envelope: RobustEnvelope;
  readonly hessian?: Hessian;
  readonly preconditioner: Preconditioner;
  readonly coupling: CouplingCorrection;
  readonly exactMaximizer: boolean;
  readonly concavity: number;
  readonly convex: boolean;
  readonly unscaled: boolean;
  readonly breakEvenBatch: number;
  readonly measuredGradient: Vector;
  /** Absent where a small gradient is all that can be asked for. */
  convergence?: { review(measurement: Measurement, gradient: Vector, scaled: Vector): Measurement };
  /** How far a change in x moves the model's coefficients. */
  lengthOf = (change: Vector) => Math.sqrt(this.vectors.dot(change, change));
  offerDual?: SmoothProblem["offerDual"];
  offerProximalModel?: SmoothProblem["offerProximalModel"];
  private readonly batch: Batch;
  private readonly scratch: Vector;
  private predictedFall = 0;
  /** vᵀM⁻¹v at the first step since the last measurement. */
  private openingNorm = 0;
  private lastGradientWasSampled = false;
  private turn = 0;
  private readonly nextInTurn = () => this.turn++ % this.size;
  private readonly drawRow = () =>
    this.parts.predictor.drawRow?.(this.random) ?? drawIndex(this.random, this.size);

  /** With an `ascent`, y is stored and stepped. Without one it is kept at its best. */
  constructor(
    readonly parts: RobustParts,
    private readonly arena: Arena,
    private readonly random: Random,
    private readonly ascent?: Ascent,
  ) {
    const { predictor, adversary, penalty } = parts;
    this.size = predictor.rows.losses.length;
    this.measureCost = this.size;
    this.budget = parts.budget;
    this.vectors = parts.vectors;
    this.envelope = new RobustEnvelope(parts);
    this.hessian = predictor.curvature && new RobustHessian(parts, predictor.curvature, this.envelope.x);
    this.preconditioner = predictor.preconditioner;
    this.coupling = new CouplingCorrection(parts);
    this.exactMaximizer = !ascent;
    this.concavity = ascent?.concavity ?? 1;
    this.convex = predictor.convex && penalty.convex;
    this.unscaled = predictor.normScales !== undefined;
    this.breakEvenBatch = predictor.breakEvenBatch;
    this.batch = new Batch(arena, predictor.rows, adversary.weighting);
    this.scratch = this.newVector();
    this.measuredGradient = this.newVector();
  }

  newVector(): Vector {
    return this.parts.newVector();
  }

  newPair(): Pair {
    return { x: this.newVector(), y: this.arena.paddedFloats(this.ascent?.dimension ?? 0) };
  }

  /** Under the exact maximiser the batch is ALL, and the pass also fixes the threshold that later updates hold. */
  gradient(at: Pair, batch: number, out: Pair): void {
    const { ascent, envelope } = this;
    this.lastGradientWasSampled = batch !== ALL;
    if (batch !== ALL) {
      out.x.fill(0);
      out.y.fill(0);
      this.addSampled(batch, at, undefined, out);
    } else if (ascent) this.fullGradient(ascent, at, out);
    else {
      envelope.value(at.x);
      envelope.gradient(out.x);
    }
    ascent?.addOwnGradient(at.y, 1, out.y);
  }

  update(at: Pair, before: Pair, batch: number, estimate: Pair): void {
    const tracked = this.ascent ? undefined : this.parts.adversary.advance?.(batch / this.size);
    if (tracked) {
      const { y, yBefore, losses } = tracked;
      this.addSampled(batch, { x: at.x, y }, { x: before.x, y: yBefore }, { x: estimate.x, y: losses });
    } else this.addSampled(batch, at, before, estimate);
    this.ascent?.addOwnGradient(at.y, 1, estimate.y);
    this.ascent?.addOwnGradient(before.y, -1, estimate.y);
  }

  descend(x: Vector, longestStep: number, v: Vector, maxMove = Infinity): void {
    const direction = this.scratch;
    this.coupling.precondition(v, direction);
    const { penalty } = this.parts;
    let squaredNorm = 0;
    if (penalty.l1) {
      // The direction becomes the whole move, so that a weight lands on exactly 0.
      this.vectors.scale(direction, longestStep);
      squaredNorm = penalty.makeProximal(direction, x, this.preconditioner.diagonal as Vector, longestStep);
      longestStep = 1;
    }
    squaredNorm += this.vectors.dot(v, direction);
    this.openingNorm ||= squaredNorm;
    const isThrownOff = squaredNorm > MAX_GROWTH * this.openingNorm;
    if (isThrownOff && this.exactMaximizer && this.coupling.isReady) return;
    const step =
      maxMove === Infinity ? longestStep : Math.min(longestStep, maxMove / this.lengthOf(direction));
    this.predictedFall += step * squaredNorm;
    this.vectors.addScaled(x, x, -step, direction);
  }

  ascend(y: Vector, step: number, u: Vector): void {
    this.ascent?.step(y, step, u);
  }

  measure(at: Pair, fresh?: Pair): Measurement {
    const { envelope, measuredGradient, predictedFall } = this;
    if (fresh && this.exactMaximizer) measuredGradient.set(fresh.x);
    else {
      if (fresh && !this.lastGradientWasSampled) envelope.valueFromLosses(at.x);
      else envelope.value(at.x);
      envelope.gradient(measuredGradient);
    }
    this.parts.penalty.addSubgradient(at.x, measuredGradient);
    this.predictedFall = this.openingNorm = 0;
    const { objective } = envelope;
    if (!Number.isFinite(objective)) return { objective, gradientNorm: NaN, predictedFall };
    const measurement = { objective, gradientNorm: this.scaledNorm(measuredGradient), predictedFall };
    return this.convergence?.review(measurement, measuredGradient, this.scratch) ?? measurement;
  }

  maximize(at: Pair): void {
    this.ascent?.copyMaximizer(at.y);
  }

  /** Leaves the scaled entries in `scratch`. */
  scaledNorm(gradient: Vector): number {
    const { scratch, vectors } = this;
    const { normScales } = this.parts.predictor;
    if (normScales) vectors.multiply(scratch, gradient, normScales);
    else scratch.set(gradient);
    return Math.sqrt(vectors.dot(scratch, scratch));
  }

  private fullGradient(ascent: Ascent, at: Pair, out: Pair): void {
    const { predictor, adversary, penalty } = this.parts;
    this.budget.charge(this.size);
    ascent.adopt(at.y);
    predictor.gradient(out.x, predictor.rows.ratios, adversary.dual, at.x);
    ascent.lossGradient(out.y);
    penalty.addGradient(at.x, 1, out.x);
  }

  /** Adds a batch's mean gradient at a point, less that at the earlier point if there is one. */
  private addSampled(size: number, at: Pair, before: Pair | undefined, estimate: Pair): void {
    const { predictor, penalty } = this.parts;
    const total = size === ALL ? this.size : size;
    const nextRow = size === ALL ? this.nextInTurn : this.drawRow;
    this.budget.charge(before ? 2 * total : total);
    for (let left = total; left > 0; ) {
      left -= this.batch.fill(left, nextRow);
      predictor.addSampled(this.batch, 1 / total, at, before, estimate);
    }
    penalty.addGradient(at.x, 1, estimate.x);
    if (before) penalty.addGradient(before.x, -1, estimate.x);
  }
}
