import type { Pair, Problem, Vector, VectorOperations } from "./problem.ts";

/** Φ itself, to second order. `value` moves it to a point, and the other calls speak of that point. */
export interface Envelope {
  /** Costs an epoch, which pays for `gradient` too. */
  value(x: Vector): number;
  gradient(out: Vector): void;
  /** Readies `hessianTimes` and `refresh`. With `convexly`, a parabola above the penalty stands in for it. */
  curve(convexly?: boolean): void;
  /** Costs an epoch. */
  hessianTimes(v: Vector, out: Vector): void;
}

/** A positive definite M near ∇²Φ. It is the identity until first refreshed. */
export interface Preconditioner {
  /** The work of forming and factoring the Hessian, in Hessian products; Infinity if it is too large to hold. */
  readonly formCost: number;
  /** The work of one `apply` once formed, in Hessian products. */
  readonly solveCost: number;
  /**
   * Takes M from the formed Hessian, or else from its diagonal. `caution` stiffens each column by that many
   * rows' worth of curvature, so that one sampled row cannot throw a rare column far.
   */
  refresh(formed: boolean, caution: number): void;
  /** Takes M from the sizes of the columns alone, as the reported norm does. */
  scaleColumns(): void;
  /** Has later Hessians formed from more of the rows. */
  sharpen(): void;
  /** out = M⁻¹·v. They may be one vector after `scaleColumns`. */
  apply(v: Vector, out: Vector): void;
}

/** A finite sum whose Φ has a closed form. Its `descend` is preconditioned, and `measure` moves the envelope. */
export interface SmoothProblem extends Problem {
  /** Infinity tells the driver to take no measurements of its own. */
  measureCost: number;
  readonly vectors: VectorOperations & { scale(v: Vector, factor: number): void };
  readonly envelope: Envelope;
  readonly preconditioner: Preconditioner;
  /** μ, the strong concavity in y. */
  readonly concavity: number;
  readonly convex: boolean;
  /** Whether some column reaches past ±1, so that columns may differ much in scale. */
  readonly unscaled: boolean;
  /** The batch whose rows cost as much as one sweep over x does. */
  readonly breakEvenBatch: number;
  /** ∇Φ at the last `measure`. */
  readonly measuredGradient: Vector;
  /** The fall in Φ that the `descend` calls would have brought if their gradients were exact. Zero it to restart. */
  promisedFall: number;
  newVector(): Vector;
  /** Sets the y of `at` to the best for the x that was last measured. */
  respond(at: Pair): void;
}
