// The entrywise sweeps behind the diagonal of a secant metric. The diagonal holds each entry's step: 1 over its curvature.
import { scale } from "../../problems/vector-steps.ts";
import type { Vector } from "../../vector.ts";
import { type Kernels, kernelsFor } from "../../wasm/long-vectors.ts";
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
export function fitDiagonal(diagonal: Diagonal, secant: Secant): number {
  const [moves, changes, newest] = fadeSquares(diagonal, secant);
  const prior = PRIOR / secant.move.length;
  const [move, change] = rootRatios(diagonal, secant, prior * moves, prior * changes);
  scale(diagonal.steps, Math.sqrt(move / change));
  return newest;
}

// Each sweep has a kernel in assembly/oracle/secant-diagonal.ts, and like it sums even and odd entries apart.

/** The kernels that can take all of a sweep's vectors, and those vectors' addresses after that of the sums. */
function findKernels(...vectors: Vector[]): { kernels: Kernels; addresses: number[] } | undefined {
  const kernels = kernelsFor(vectors[0]);
  if (!kernels || vectors.some(({ buffer }) => buffer !== vectors[0].buffer)) return undefined;
  return { kernels, addresses: [kernels.sums, ...vectors].map(({ byteOffset }) => byteOffset) };
}

function fadeSquares(
  { squaredMoves, squaredChanges }: Diagonal,
  { move, change, curvature }: Secant,
): Iterable<number> {
  const weight = 1 / curvature;
  const found = findKernels(squaredMoves, squaredChanges, move, change);
  if (found) {
    found.kernels.fadeSquares(...found.addresses, MEMORY, weight, move.length);
    return found.kernels.sums;
  }
  const sums = [0, 0, 0, 0, 0, 0];
  for (let j = 0; j < move.length; j++) {
    if (move[j] === 0) continue;
    squaredMoves[j] = MEMORY * squaredMoves[j] + move[j] * move[j] * weight;
    squaredChanges[j] = MEMORY * squaredChanges[j] + change[j] * change[j] * weight;
    sums[j % 2] += squaredMoves[j];
    sums[2 + (j % 2)] += squaredChanges[j];
    sums[4 + (j % 2)] += change[j] * change[j];
  }
  return [sums[0] + sums[1], sums[2] + sums[3], sums[4] + sums[5]];
}

function rootRatios(
  { steps, squaredMoves, squaredChanges }: Diagonal,
  { move, change }: Secant,
  priorMove: number,
  priorChange: number,
): Iterable<number> {
  const found = findKernels(steps, squaredMoves, squaredChanges, move, change);
  if (found) {
    found.kernels.rootRatios(...found.addresses, priorMove, priorChange, move.length);
    return found.kernels.sums;
  }
  const sums = [0, 0, 0, 0];
  for (let j = 0; j < move.length; j++) {
    steps[j] = Math.sqrt((squaredMoves[j] + priorMove) / (squaredChanges[j] + priorChange));
    if (move[j] === 0) continue;
    sums[j % 2] += (move[j] * move[j]) / steps[j];
    sums[2 + (j % 2)] += change[j] * change[j] * steps[j];
  }
  return [sums[0] + sums[1], sums[2] + sums[3]];
}
