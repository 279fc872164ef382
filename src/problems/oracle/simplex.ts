import { isList } from "../../data/matrix/matrix.ts";
import { SredaError, show } from "../../errors.ts";
import { Arena } from "../../wasm/arena.ts";
import { ifAvailable } from "../../wasm/long-vectors.ts";
import { sweeps } from "../../wasm/sweeps.generated.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import { projectSimplexPlainly } from "./plain-simplex.ts";

/** Room up to this many values is kept for the next call. */
const KEPT_LENGTH = 2 ** 20;

interface Projector {
  room: Float64Array;
  /** The front of `room`, at the last length asked for. */
  values: Float64Array;
  threshold: Threshold;
  vectors: Vectors;
}

let kept: Projector | undefined;

function projectorFor(length: number): Projector {
  if (kept && kept.room.length >= length) {
    if (kept.values.length !== length) kept.values = kept.room.subarray(0, length);
    return kept;
  }
  const capacity = length > KEPT_LENGTH ? length : Math.min(2 * length, KEPT_LENGTH);
  const arena = new Arena(sweeps, 8 * capacity);
  const room = arena.floats(capacity);
  const projector = {
    room,
    values: room.subarray(0, length),
    threshold: new Threshold(arena),
    vectors: new Vectors(arena),
  };
  if (capacity <= KEPT_LENGTH) kept = projector;
  return projector;
}

function project({ values, threshold }: Projector): Float64Array {
  // Always from a guess, so that a result never depends on the call before it.
  threshold.guess(values);
  threshold.project(values, undefined, 1, values);
  return values;
}

function checkFinite(values: ArrayLike<number>): void {
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new SredaError(
      "INVALID_DATA",
      `projectSimplex: entry ${i} is ${show(values[i])}, not a finite number`,
    );
  }
}

/** The nearest point whose entries are at least 0 and sum to 1. */
export function projectSimplex(values: ArrayLike<number>): Float64Array {
  if (!isList(values) || values.length === 0) {
    throw new SredaError("INVALID_DATA", "projectSimplex needs an array of at least one number");
  }
  const projector = projectorFor(values.length);
  const { values: copy, vectors } = projector;
  if (!(values instanceof Float64Array)) checkFinite(values);
  copy.set(values);
  // One SIMD sweep clears nearly every Float64Array, in a fraction of the time of a look at each entry.
  if (!Number.isFinite(vectors.dot(copy, copy))) checkFinite(values);
  return project(projector).slice();
}

/** For solvers: in place and unchecked, and a NaN spreads to every entry. It does without WebAssembly if it must. */
export function simplexProjection(): (y: Float64Array) => void {
  let hasKernel = true;
  return (y) => {
    const projector = hasKernel && ifAvailable(() => projectorFor(y.length));
    hasKernel = !!projector;
    if (!projector) return projectSimplexPlainly(y);
    projector.values.set(y);
    y.set(project(projector));
  };
}
