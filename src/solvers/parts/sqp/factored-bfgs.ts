import { addScaled, dot, scale } from "../../../problems/vector-steps.ts";
import type { Vector } from "../../../vector.ts";

/** Powell's damping: one update leaves at least this share of the curvature along its move. */
const LEAST_KEPT = 0.2;

/**
 * A dense BFGS estimate B of a Hessian, as factors of B and of its inverse (Brodlie, Gourlay and Greenstadt 1973).
 * A subproblem that is solved on a factor loses half as many digits to a fit's conditioning as one on products with B⁻¹.
 */
export class FactoredBfgs {
  /** B⁻¹ = Σ w·wᵀ over these. */
  readonly inverseFactor: Vector[];
  /** B = Σ v·vᵀ over these. */
  private readonly factor: Vector[];

  /** B⁻¹ starts as the diagonal of the squares of `lengths`. */
  constructor(lengths: Vector) {
    const diagonal = (entry: (length: number) => number) =>
      Array.from(lengths, (length, j) => new Float64Array(lengths.length).fill(entry(length), j, j + 1));
    this.inverseFactor = diagonal((length) => length);
    this.factor = diagonal((length) => 1 / length);
  }

  /** move·B·move */
  curvature(move: Vector): number {
    return this.factor.reduce((sum, v) => sum + dot(v, move) * dot(v, move), 0);
  }

  /** Divides B by `factor`. */
  relax(factor: number): void {
    for (const w of this.inverseFactor) scale(w, Math.sqrt(factor));
    for (const v of this.factor) scale(v, 1 / Math.sqrt(factor));
  }

  /** `change` is what `move` did to the gradient. It is overwritten. */
  update(move: Vector, change: Vector): void {
    // Less curvature than expected along one move suggests less along all (Oren and Luenberger 1974).
    const ratio = dot(move, change) / this.curvature(move);
    if (ratio > 0 && ratio < 1) this.relax(1 / Math.max(ratio, LEAST_KEPT));
    const whitened = this.factor.map((v) => dot(v, move));
    const expected = new Float64Array(move.length);
    for (const [k, v] of this.factor.entries()) addScaled(expected, expected, whitened[k], v);
    const before = whitened.reduce((sum, entry) => sum + entry * entry, 0);
    const seen = dot(move, change);
    const after = Math.max(seen, LEAST_KEPT * before);
    const mean = Math.sqrt(before) * Math.sqrt(after);
    if (!(mean > 0 && mean < Infinity)) return;
    if (seen < after) {
      const share = (before - after) / (before - seen);
      scale(change, share);
      addScaled(change, change, 1 - share, expected);
    }
    for (const [k, v] of this.factor.entries()) {
      const w = this.inverseFactor[k];
      addScaled(v, v, whitened[k] / mean, change);
      addScaled(v, v, -whitened[k] / before, expected);
      addScaled(w, w, whitened[k] / mean - dot(w, change) / after, move);
    }
  }
}
