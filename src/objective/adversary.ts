import type { Vector } from "../vector.ts";
import type { Arena } from "../wasm/arena.ts";
import type { Weighting } from "../wasm/batch.ts";
import type { LossVector } from "../wasm/row-values.ts";

/** The inner maximisation over y, in closed form. It works on a `LossVector`, and knows no predictor. */
export interface Adversary {
  /** Sets the ratios, and `dual`, to the maximiser for the losses. Returns the maximum. */
  maximize(): number;
  /** The AUC loss's dual variable: every row's slope gains this multiple of its target. 0 for the others. */
  readonly dual: number;
  /** Sets the sensitivities of the last maximiser, and returns the rest of its derivative. */
  differentiate(): Coupling;
  readonly weighting: Weighting;
  /**
   * For the exact maximiser, where a weight depends on more than its own row's loss. Moves y towards the
   * maximiser for the estimated losses, before an update on this many epochs' worth of rows carries them on.
   */
  advance?(epochs: number): TrackedWeights;
  /** Gives one if the kind `hasAscent`. */
  createAscent?(): Ascent | undefined;
}

export interface TrackedWeights {
  y: Vector;
  yBefore: Vector;
  /** The items' losses, to which the update adds their change. */
  losses: Vector;
}

/**
 * The ratios must keep their sum, which couples the items. That adds coefficient·u·uᵀ to ∇²Φ, where u is the
 * gradient with the sensitivities in place of the ratios, and with this `dual`.
 */
export interface Coupling {
  coefficient: number;
  dual: number;
  /** Where the coupling has a higher rank. */
  general?: GeneralCoupling;
}

export interface GeneralCoupling {
  /** An entry for each row. */
  readonly derivatives: Vector;
  /** Turns each row's ∇loss·v, in `derivatives`, into the derivative of its ratio along v. */
  apply(): void;
  /** Writes a b for each row such that the sum of b·(∇loss·v)², weighted as the losses are, is at least the coupling. */
  bound(out: Vector): void;
  /** The coupling adds a sum of `rank` terms u·uᵀ to ∇²Φ. */
  readonly rank: number;
  /** Writes to `derivatives` the ratios under which the gradient is the u of term k. */
  factor(k: number): void;
}

/** The adversary as the paper's methods have it: a stored y that moves by projected gradient ascent. */
export interface Ascent {
  readonly dimension: number;
  /** μ */
  readonly concavity: number;
  /** Sets y to the centre of its set. */
  start(y: Vector): void;
  /** Sets y to the last maximiser. */
  copyMaximizer(y: Vector): void;
  /** Sets the ratios, and `dual`, from y. */
  adopt(y: Vector): void;
  /** u = the part of ∇_y f that comes from the losses. */
  lossGradient(u: Vector): void;
  /** u += sign·(the rest of ∇_y f). */
  addOwnGradient(y: Vector, sign: number, u: Vector): void;
  step(y: Vector, stepSize: number, u: Vector): void;
}

/** An adversary before there are data. */
export interface AdversaryKind<Items = LossVector> {
  /** Whether SREDA can keep y at its best through a period, by holding the threshold. */
  readonly hasExactMaximizer: boolean;
  /** Whether gradient steps on y can work. */
  readonly hasAscent: boolean;
  /** What it takes from the arena, if that is more than a float a row. */
  readonly bytes?: number;
  create(arena: Arena, items: Items): Adversary;
}

export const NO_COUPLING: Coupling = { coefficient: 0, dual: 0 };
