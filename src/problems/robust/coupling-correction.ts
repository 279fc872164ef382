import type { Vector } from "../../vector.ts";
import type { RobustParts } from "./parts.ts";

/** Each term costs a pass to make, and two vectors as long as x to keep: 32 MiB in all at most. */
const MAX_RANK = 64;
const MAX_ENTRIES = 2 ** 21;
/** The terms are made anew only after this many times their cost in other work, so they add a third at most. */
const WORK_PER_RENEWAL = 3;

/** A direction counts as hidden once Φ has less than this share of the curvature that the sampled updates see. */
const HIDDEN_SHARE = 0.5;
/** Less than this share is rounding, or an error in M. */
const LEAST_SHARE = 1e-9;

function rankLimit(length: number): number {
  return Math.min(MAX_RANK, Math.floor(MAX_ENTRIES / length));
}

export function correctionBytes(length: number): number {
  return rankLimit(length) * 2 * (8 * length + 64);
}

/**
 * Adds the coupling of groups to the preconditioner M, by the Sherman-Morrison formula for each term u·uᵀ.
 * At a large ρ those few directions are the stiffest by far, and would set a first-order method's step.
 */
export class CouplingCorrection {
  /** The first `rank` are in use. M⁻¹ loses w·wᵀ for each. */
  private readonly terms: { u: Vector; w: Vector }[] = [];
  /** Whether M has been refreshed, and so is more than the identity. */
  isReady = false;
  private thresholdVector?: Vector;
  private rank = 0;
  private spentAtRenewal = 0;

  constructor(private readonly parts: RobustParts) {}

  /** After each refresh of M. */
  refresh(): void {
    const { vectors } = this.parts;
    this.isReady = true;
    this.renewIfDue();
    for (let k = 0; k < this.rank; k++) {
      const { u, w } = this.terms[k];
      this.precondition(u, w, k);
      vectors.scale(w, 1 / Math.sqrt(1 + vectors.dot(u, w)));
    }
  }

  /** out = (M + Σ u·uᵀ)⁻¹·v, over the first `rank` terms. */
  precondition(v: Vector, out: Vector, rank = this.rank): void {
    const { predictor, vectors } = this.parts;
    predictor.preconditioner.apply(v, out);
    for (let k = 0; k < rank; k++) {
      const { w } = this.terms[k];
      vectors.addScaled(out, out, -vectors.dot(w, v), w);
    }
  }

  /**
   * Without groups, the adversary's threshold takes c·u·uᵀ off Φ's Hessian. Sampled updates hold the threshold, so
   * where few rows have weight they find M⁻¹·u far stiffer than it is. If so, out = −(M − c·u·uᵀ)⁻¹·gradient.
   */
  findHiddenStep(gradient: Vector, out: Vector): boolean {
    const { predictor, adversary, penalty, budget, vectors, newVector } = this.parts;
    const { coefficient, dual } = adversary.differentiate();
    if (!(coefficient < 0) || penalty.l1) return false;
    this.thresholdVector ??= newVector();
    const u = this.thresholdVector;
    budget.charge(predictor.rows.losses.length);
    predictor.gradient(u, predictor.rows.sensitivities, dual);
    this.precondition(u, out);
    const share = Math.max(LEAST_SHARE, 1 + coefficient * vectors.dot(u, out));
    if (!(share < HIDDEN_SHARE)) return false;
    vectors.scale(out, (coefficient * vectors.dot(out, gradient)) / share);
    this.precondition(gradient, u);
    vectors.addScaled(out, out, -1, u);
    return true;
  }

  private renewIfDue(): void {
    const { predictor, adversary, penalty, budget, newVector } = this.parts;
    const general = adversary.advance && adversary.differentiate().general;
    // A proximal step needs a diagonal M.
    if (!general || penalty.l1 || general.rank > rankLimit(penalty.curvature.length)) return;
    const cost = general.rank * predictor.rows.losses.length;
    if (budget.spent - this.spentAtRenewal < WORK_PER_RENEWAL * cost) return;
    budget.charge(cost);
    for (let k = 0; k < general.rank; k++) {
      this.terms[k] ??= { u: newVector(), w: newVector() };
      general.factor(k);
      predictor.gradient(this.terms[k].u, general.derivatives, 0);
    }
    this.rank = general.rank;
    this.spentAtRenewal = budget.spent;
  }
}
