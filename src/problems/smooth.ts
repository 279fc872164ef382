import type { Preconditioner } from "../predictors/predictor.ts";
import type { Pair, Vector } from "../vector.ts";
import type { Problem, VectorOperations, Work } from "./problem.ts";

/** Φ itself. `value` moves it to a point, and `gradient` and the Hessian speak of that point. */
export interface Envelope {
  /** Costs an epoch, which pays for `gradient` too. */
  value(x: Vector): number;
  /** Of the smooth terms, if there is an L1 term. */
  gradient(out: Vector): void;
}

/** ∇²Φ, as products. */
export interface Hessian {
  /** Moves it to the envelope's point. With `convexly`, a parabola above the penalty stands in for the penalty. */
  update(convexly?: boolean): void;
  /** Costs an epoch. */
  times(v: Vector, out: Vector): void;
}

/** A problem's dual, whose variables start at 0, as x must. */
export interface DualProblem {
  /** Coordinate ascent for one or two epochs, which overwrites x. Returns a residual of about the size of ∇Φ. */
  epoch(x: Vector): number;
  /** A guess at the gradient norm over that residual, until a measurement says otherwise. */
  normPerResidual: number;
  /** About the ‖∇Φ‖ below which the penalty alone proves that x has converged. */
  provableNorm(x: Vector): number;
}

/** A quadratic that matches Φ's smooth terms at the envelope's point, plus the L1 term as it is. */
export interface ProximalModel {
  /** Writes the step to its minimum, short by about the share `forcingTerm`. Returns a bound on Φ's slope that way. */
  solve(gradient: Vector, forcingTerm: number, step: Vector): Work<number>;
}

/** A finite sum whose Φ has a closed form. Its `descend` is preconditioned, and `measure` moves the envelope. */
export interface SmoothProblem extends Problem {
  readonly vectors: VectorOperations & { scale(v: Vector, factor: number): void };
  readonly envelope: Envelope;
  /** Absent where the predictor has no curvature. If present, update it before a refresh of the preconditioner. */
  readonly hessian?: Hessian;
  readonly preconditioner: Preconditioner;
  /** The preconditioner of `descend`: the one above, with the coupling of any groups. Refresh it after that one. */
  readonly coupling: {
    refresh(): void;
    precondition(v: Vector, out: Vector): void;
    /** Writes a step along a direction that sampled updates find too stiff, if there is one. It costs an epoch. */
    findHiddenStep(gradient: Vector, out: Vector): boolean;
  };
  /** μ, the strong concavity in y. */
  readonly concavity: number;
  readonly convex: boolean;
  /** Whether some column reaches past ±1, so that columns may differ much in scale. */
  readonly unscaled: boolean;
  /** The batch whose rows cost as much as one sweep over x does. */
  readonly breakEvenBatch: number;
  /** ∇Φ, or the least subgradient, at the last `measure`. */
  readonly measuredGradient: Vector;
  newVector(): Vector;
  /** Gives the dual where ascent on it is likely to beat Newton's method. */
  offerDual?(): DualProblem | undefined;
  /** Present if Φ has an L1 term. `descend` then takes proximal steps. */
  offerProximalModel?(): ProximalModel;
  /** The norm that `tolerance` bounds. */
  scaledNorm(gradient: Vector): number;
  /** Sets the y of `at` to the best for the x that was last measured. */
  maximize(at: Pair): void;
}
