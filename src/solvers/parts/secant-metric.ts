import { addScaled, clamp, dot, scale } from "../../problems/plain-vectors.ts";
import type { Vector } from "../../vector.ts";

/** The numbers kept in each half of the memory. One product then takes about a quarter of a million operations. */
const MEMORY_SIZE = 2 ** 16;
/** From the customary few pairs up to full BFGS on a small problem. On a set, each new pair costs their square. */
const PAIRS = { least: 5, most: 100, onSet: 30, perEntry: 3 };
/** The weight that the diagonal's sums keep at each new pair, so that they span about ten. */
const DIAGONAL_MEMORY = 0.9;
/** An entry that has not moved leans on the mean of all entries, by a share too small to bias one that has. */
const DIAGONAL_PRIOR = 1e-8;
/** The plain step may grow by this factor at each pair, so that it recalls the steepest of the last few. */
const PLAIN_GROWTH = 1.25;

interface Secant {
  move: Vector;
  /** What the move did to the gradient. */
  change: Vector;
  /** move·change */
  curvature: number;
}

/** A limited-memory BFGS estimate B of a Hessian, built on a diagonal that gives each entry its own step. */
export class SecantMetric {
  /** 1 over the largest curvature of late: a safe step for the plain gradient. Undefined before the first pair. */
  plainStep: number | undefined;
  /** The inverse of B's first term. */
  private readonly diagonal: Vector;
  private readonly capacity: number;
  /** The oldest first. */
  private secants: Secant[] = [];
  private readonly shares: Vector;
  private readonly squaredMoves: Vector;
  private readonly squaredChanges: Vector;
  /** B·move over √(move·B·move) for each pair, with B as it was before that pair. Only `multiply` needs them. */
  private readonly images: Vector[] = [];
  private hasImages = false;

  constructor(length: number, onSet: boolean) {
    const most = onSet ? PAIRS.onSet : PAIRS.most;
    this.capacity = Math.floor(
      clamp(Math.min(MEMORY_SIZE / length, PAIRS.perEntry * length), PAIRS.least, most),
    );
    this.shares = new Float64Array(this.capacity);
    this.diagonal = new Float64Array(length);
    this.squaredMoves = new Float64Array(length);
    this.squaredChanges = new Float64Array(length);
  }

  clear(): void {
    this.plainStep = undefined;
    this.secants = [];
    this.squaredMoves.fill(0);
    this.squaredChanges.fill(0);
  }

  /** move·change must be positive. `error` is a draw of the sampling error in `change`, if it has any. */
  add(move: Vector, change: Vector, error?: Vector): void {
    const secant = { move: move.slice(), change: change.slice(), curvature: 0 };
    if (error && this.plainStep !== undefined) this.damp(secant, error);
    secant.curvature = dot(move, secant.change);
    this.fitDiagonal(secant);
    if (this.secants.push(secant) > this.capacity) this.secants.shift();
    this.hasImages = false;
  }

  /** out = B⁻¹·v, by the two-loop recursion. */
  solve(v: Vector, out: Vector): void {
    const { secants, shares, diagonal } = this;
    out.set(v);
    for (let i = secants.length - 1; i >= 0; i--) {
      shares[i] = dot(secants[i].move, out) / secants[i].curvature;
      addScaled(out, out, -shares[i], secants[i].change);
    }
    for (let j = 0; j < out.length; j++) out[j] *= diagonal[j];
    secants.forEach(({ move, change, curvature }, i) => {
      addScaled(out, out, shares[i] - dot(change, out) / curvature, move);
    });
  }

  /** out = B·v */
  multiply(v: Vector, out: Vector): void {
    const { secants, images } = this;
    for (let i = 0; !this.hasImages && i < secants.length; i++) {
      images[i] ??= new Float64Array(v.length);
      this.multiplyUpTo(i, secants[i].move, images[i]);
      const squared = dot(secants[i].move, images[i]);
      scale(images[i], squared > 0 ? 1 / Math.sqrt(squared) : 0);
    }
    this.hasImages = true;
    this.multiplyUpTo(secants.length, v, out);
  }

  /** Nocedal and Wright (2006), equation 7.30. */
  private multiplyUpTo(count: number, v: Vector, out: Vector): void {
    const { secants, images, diagonal } = this;
    for (let j = 0; j < out.length; j++) out[j] = v[j] / diagonal[j];
    for (let i = 0; i < count; i++) {
      addScaled(out, out, dot(secants[i].change, v) / secants[i].curvature, secants[i].change);
      addScaled(out, out, -dot(images[i], v), images[i]);
    }
  }

  /** Curvature below the noise cannot be trusted, so that much is added, as in online L-BFGS (Schraudolph 2007). */
  private damp({ move, change }: Secant, error: Vector): void {
    const { diagonal } = this;
    const squaredError = error.reduce((sum, entry, j) => sum + entry * entry * diagonal[j], 0);
    const squaredMove = move.reduce((sum, entry, j) => sum + (entry * entry) / diagonal[j], 0);
    const damping = Math.sqrt(squaredError / squaredMove);
    for (let j = 0; j < move.length; j++) change[j] += (damping * move[j]) / diagonal[j];
  }

  /**
   * Each entry's step is its root mean square move over its root mean square change of gradient, which is exact for
   * a separable quadratic. The whole is then scaled to the same ratio for the newest pair. An entry that a set holds
   * still is left out.
   */
  private fitDiagonal({ move, change, curvature }: Secant): void {
    const { squaredMoves, squaredChanges, diagonal } = this;
    const sums = { moves: 0, changes: 0, newest: 0 };
    for (let j = 0; j < move.length; j++) {
      if (move[j] === 0) continue;
      squaredMoves[j] = DIAGONAL_MEMORY * squaredMoves[j] + (move[j] * move[j]) / curvature;
      squaredChanges[j] = DIAGONAL_MEMORY * squaredChanges[j] + (change[j] * change[j]) / curvature;
      sums.moves += squaredMoves[j];
      sums.changes += squaredChanges[j];
      sums.newest += change[j] * change[j];
    }
    const prior = DIAGONAL_PRIOR / move.length;
    const scaled = { move: 0, change: 0 };
    for (let j = 0; j < move.length; j++) {
      diagonal[j] = Math.sqrt(
        (squaredMoves[j] + prior * sums.moves) / (squaredChanges[j] + prior * sums.changes),
      );
      if (move[j] === 0) continue;
      scaled.move += (move[j] * move[j]) / diagonal[j];
      scaled.change += change[j] * change[j] * diagonal[j];
    }
    scale(diagonal, Math.sqrt(scaled.move / scaled.change));
    this.plainStep = Math.min(curvature / sums.newest, PLAIN_GROWTH * (this.plainStep ?? Infinity));
  }
}
