// The entrywise sweeps behind the diagonal of a secant metric. The diagonal holds each entry's step: 1 over its curvature.
import { scale } from "../../problems/plain-vectors.ts";
import type { Vector } from "../../vector.ts";
import type { Secant } from "./curvature-memory.ts";

/** The weight that the sums keep at each new pair, so that they span about ten. */
const MEMORY = 0.9;
/** An entry that has not moved leans on the mean of all entries, by a share too small to bias one that has. */
const PRIOR = 1e-8;

export interface Diagonal {
  steps: Vector;
  squaredMoves: Vector;
  squaredChanges: Vector;
}

/**
 * Each entry's step is its root mean square move over its root mean square change of gradient, which is exact for
 * a separable quadratic. The whole is then scaled to the same ratio for the newest pair. An entry that a set holds
 * still is left out. Returns the squared change in the others.
 */
export function fitDiagonal(diagonal: Diagonal, { move, change, curvature }: Secant): number {
  const { steps, squaredMoves, squaredChanges } = diagonal;
  const sums = { moves: 0, changes: 0, newest: 0 };
  for (let j = 0; j < move.length; j++) {
    if (move[j] === 0) continue;
    squaredMoves[j] = MEMORY * squaredMoves[j] + (move[j] * move[j]) / curvature;
    squaredChanges[j] = MEMORY * squaredChanges[j] + (change[j] * change[j]) / curvature;
    sums.moves += squaredMoves[j];
    sums.changes += squaredChanges[j];
    sums.newest += change[j] * change[j];
  }
  const prior = PRIOR / move.length;
  const scaled = { move: 0, change: 0 };
  for (let j = 0; j < move.length; j++) {
    steps[j] = Math.sqrt((squaredMoves[j] + prior * sums.moves) / (squaredChanges[j] + prior * sums.changes));
    if (move[j] === 0) continue;
    scaled.move += (move[j] * move[j]) / steps[j];
    scaled.change += change[j] * change[j] * steps[j];
  }
  scale(steps, Math.sqrt(scaled.move / scaled.change));
  return sums.newest;
}

export function multiply(out: Vector, a: Vector, b: Vector): void {
  for (let j = 0; j < out.length; j++) out[j] = a[j] * b[j];
}

export function divide(out: Vector, a: Vector, b: Vector): void {
  for (let j = 0; j < out.length; j++) out[j] = a[j] / b[j];
}
