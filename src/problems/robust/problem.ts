import type { Adversary, Player } from "../../objective/adversary.ts";
import { LinearPreconditioner } from "../../predictors/linear/preconditioner.ts";
import { drawIndex, type Random } from "../../random.ts";
import { Batch } from "../../wasm/linear/batch.ts";
import { roundUpToFour } from "../../wasm/linear/layout.ts";
import type { Rows } from "../../wasm/linear/rows.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import type { Vectors } from "../../wasm/vectors.ts";
import {
  ALL,
  type Budget,
  type ExactResponse,
  type Measurement,
  type Pair,
  type Vector,
} from "../problem.ts";
import type { SmoothProblem } from "../smooth.ts";
import { LinearEnvelope } from "./envelope.ts";

export interface LinearParts {
  rows: Rows;
  adversary: Adversary;
  /** Given when y is to be stored and stepped; otherwise the problem offers `exact`. */
  player?: Player;
  penalty: Penalty;
  /** What each entry of ∇Φ is multiplied by in the reported norm; absent for all ones. */
  normScales?: Vector;
  budget: Budget;
  random: Random;
}

/** A linear model against an adversary, with F_i = n·y_i·l_i − D(y)/ρ + g and the last two terms taken exactly. */
export class LinearProblem implements SmoothProblem {
  readonly size: number;
  readonly budget: Budget;
  readonly vectors: Vectors;
  readonly envelope: LinearEnvelope;
  readonly preconditioner: LinearPreconditioner;
  readonly exact?: ExactResponse;
  readonly concavity: number;
  readonly convex: boolean;
  readonly unscaled: boolean;
  readonly breakEvenBatch: number;
  readonly measuredGradient: Vector;
  measureCost: number;
  promisedFall = 0;
  private readonly batch: Batch;
  private readonly scratch: Vector;
  private sampledLast = false;
  private turn = 0;
  private readonly nextInTurn = () => this.turn++ % this.size;
  private readonly drawRow = () => drawIndex(this.parts.random, this.size);

  constructor(private readonly parts: LinearParts) {
    const { rows, adversary, player, penalty, budget } = parts;
    const { layout } = rows;
    this.size = layout.rows;
    this.measureCost = layout.rows;
    this.budget = budget;
    this.vectors = rows.vectors;
    this.concavity = player?.concavity ?? 1;
    this.convex = penalty.alpha === 0 || penalty.scale === 0;
    this.unscaled = parts.normScales !== undefined;
    this.breakEvenBatch = (layout.columns * layout.rows) / (layout.storage.entries + layout.rows);
    this.envelope = new LinearEnvelope(rows, adversary, penalty, budget);
    this.preconditioner = new LinearPreconditioner(parts, this.envelope.penaltyBound);
    this.batch = new Batch(rows);
    this.scratch = this.newVector();
    this.measuredGradient = this.newVector();
    if (player) return;
    this.exact = {
      gradient: (x, v) => {
        this.envelope.value(x);
        this.envelope.gradient(v);
      },
      update: (x, before, batch, v) => this.addSampled(batch, x, before, v),
    };
  }

  newVector(): Vector {
    return this.parts.rows.arena.floats(this.parts.rows.layout.length);
  }

  newPair(): Pair {
    const dimension = this.parts.player?.dimension ?? 0;
    return {
      x: this.newVector(),
      y: this.parts.rows.arena.floats(roundUpToFour(dimension)).subarray(0, dimension),
    };
  }

  gradient(at: Pair, batch: number, out: Pair): void {
    const { player, penalty } = this.parts;
    this.sampledLast = batch !== ALL;
    if (batch === ALL) {
      this.budget.charge(this.size);
      player?.dataGradient(at, out);
      penalty.addGradient(at.x, 1, out.x);
    } else this.addSampled(batch, at.x, undefined, out.x.fill(0), at.y, undefined, out.y.fill(0));
    player?.addOwnGradient(at.y, 1, out.y);
  }

  update(at: Pair, before: Pair, batch: number, estimate: Pair): void {
    this.addSampled(batch, at.x, before.x, estimate.x, at.y, before.y, estimate.y);
    this.parts.player?.addOwnGradient(at.y, 1, estimate.y);
    this.parts.player?.addOwnGradient(before.y, -1, estimate.y);
  }

  descend(x: Vector, step: number, v: Vector): void {
    const direction = this.scratch;
    this.preconditioner.apply(v, direction);
    this.promisedFall += step * this.vectors.dot(v, direction);
    this.vectors.addScaled(x, x, -step, direction);
  }

  ascend(y: Vector, step: number, u: Vector): void {
    this.parts.player?.ascend(y, step, u);
  }

  measure(at: Pair, fresh?: Pair): Measurement {
    const { envelope, measuredGradient, scratch, vectors } = this;
    const { normScales } = this.parts;
    if (fresh && this.exact) measuredGradient.set(fresh.x);
    else {
      if (fresh && !this.sampledLast) envelope.settle(at.x);
      else envelope.value(at.x);
      envelope.gradient(measuredGradient);
    }
    if (normScales) vectors.multiply(scratch, measuredGradient, normScales);
    const scaled = normScales ? scratch : measuredGradient;
    const { objective } = envelope;
    return {
      objective,
      gradientNorm: Number.isFinite(objective) ? Math.sqrt(vectors.dot(scaled, scaled)) : NaN,
    };
  }

  respond(at: Pair): void {
    this.parts.player?.copyResponse(at.y);
  }

  /** Adds a batch's mean gradient at (x, y), less that at the earlier point if there is one. */
  private addSampled(
    size: number,
    x: Vector,
    xBefore: Vector | undefined,
    v: Vector,
    y?: Vector,
    yBefore?: Vector,
    u?: Vector,
  ): void {
    const { penalty } = this.parts;
    const total = size === ALL ? this.size : size;
    this.budget.charge(xBefore ? 2 * total : total);
    this.batch.update(total, size === ALL ? this.nextInTurn : this.drawRow, x, xBefore, v, y, yBefore, u);
    penalty.addGradient(x, 1, v);
    if (xBefore) penalty.addGradient(xBefore, -1, v);
  }
}
