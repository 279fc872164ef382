import type { Pair, Vector } from "../problems/problem.ts";
import type { Response, Rows } from "../wasm/linear/rows.ts";

/** The inner maximisation over y, in closed form. It reads the losses and slopes that `rows` holds. */
export interface Adversary {
  /** Sets the rows' ratios, and `tilt`, to the best response. Returns the maximum. */
  respond(): number;
  /** Every row's slope gains this multiple of its target. */
  readonly tilt: number;
  /** Sets the rows' gains. The response also adds γ·u·uᵀ to ∇²Φ: this writes u and returns γ. */
  bend(u: Vector): number;
  /** Absent where gradient steps on y cannot serve. */
  readonly player?: Player;
}

/** The adversary as the paper's methods have it: a stored y that moves by gradient steps. */
export interface Player {
  readonly dimension: number;
  readonly concavity: number;
  /** Sets y to the centre of its set. */
  start(y: Vector): void;
  /** Sets y to the last best response. */
  copyResponse(y: Vector): void;
  /** The terms of ∇f that depend on the data, by a full pass. */
  dataGradient(at: Pair, out: Pair): void;
  /** u += sign·(the rest of ∇_y f). */
  addOwnGradient(y: Vector, sign: number, u: Vector): void;
  ascend(y: Vector, step: number, u: Vector): void;
}

/** What must be known of an adversary before the data are laid out. */
export interface AdversaryKind {
  readonly response: Response;
  /** ρ and the cap on y/p, for the threshold. */
  readonly scale: number;
  readonly cap: number;
  /** Whether SREDA may hold the threshold through a period. */
  readonly holdsThreshold: boolean;
  /** Whether it has a `player`. */
  readonly takesSteps: boolean;
  create(rows: Rows): Adversary;
}
