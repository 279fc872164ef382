import type { Vector } from "../../vector.ts";
import type { RobustParts } from "./parts.ts";

/** Each term costs a pass to make, and two vectors as long as x to keep: 32 MiB in all at most. */
const MAX_RANK = 64;
const MAX_ENTRIES = 2 ** 21;
/** The terms are made anew only after this many times their cost in other work, so they add a third at most. */
const WORK_PER_RENEWAL = 3;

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
  private rank = 0;
  private spentAtRenewal = 0;

  constructor(private readonly parts: RobustParts) {}

  /** After each refresh of M. */
  refresh(): void {
    const { vectors } = this.parts;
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

  private renewIfDue(): void {
    const { predictor, adversary, penalty, budget, newVector } = this.parts;
    const general = adversary.advance && adversary.differentiate().general;
    if (!general || general.rank > rankLimit(penalty.curvature.length)) return;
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
