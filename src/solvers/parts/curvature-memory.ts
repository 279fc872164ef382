import type { VectorOperations } from "../../problems/problem.ts";
import type { Vector } from "../../vector.ts";

export interface Secant {
  move: Vector;
  /** What the move did to the gradient. */
  change: Vector;
  /** move·change */
  curvature: number;
}

/** The last few moves and their changes of gradient, which stand for a Hessian B in limited-memory BFGS. */
export class CurvatureMemory {
  /** The oldest first. */
  readonly secants: Secant[] = [];
  private readonly unused: Secant[] = [];

  /** It takes two vectors for each pair as it fills, and keeps them. */
  constructor(
    private readonly vectors: VectorOperations,
    private readonly newVector: () => Vector,
    private readonly capacity: number,
  ) {}

  clear(): void {
    this.unused.push(...this.secants.splice(0));
  }

  /** Copies a pair, in place of the oldest if the memory is full. Its `curvature` must be positive. */
  add({ move, change, curvature }: Secant): void {
    const { secants, newVector } = this;
    const spare = secants.length < this.capacity ? this.unused.pop() : secants.shift();
    const slot = { ...(spare ?? { move: newVector(), change: newVector() }), curvature };
    slot.move.set(move);
    slot.change.set(change);
    secants.push(slot);
  }

  /** v = B⁻¹·v, by the two-loop recursion (Nocedal 1980). `solveInitial` does the same for B before any pair. */
  solve(v: Vector, solveInitial: (v: Vector) => void): void {
    const { secants, vectors } = this;
    const shares = secants.map(() => 0);
    for (let i = secants.length - 1; i >= 0; i--) {
      shares[i] = vectors.dot(secants[i].move, v) / secants[i].curvature;
      vectors.addScaled(v, v, -shares[i], secants[i].change);
    }
    solveInitial(v);
    secants.forEach(({ move, change, curvature }, i) => {
      vectors.addScaled(v, v, shares[i] - vectors.dot(change, v) / curvature, move);
    });
  }
}
