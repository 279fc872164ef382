import { count } from "../checks.ts";
import { SredaError } from "../errors.ts";
import { Arena } from "../wasm/arena.ts";
import { solvers } from "../wasm/binary.generated.ts";
import { Threshold } from "../wasm/threshold.ts";
import { Vectors } from "../wasm/vectors.ts";

/** Hot loops on vectors of one length, which live in the kernels' own memory. No call copies or allocates. */
export interface VectorKernels {
  readonly length: number;
  /** A zeroed vector that these kernels accept. It stays valid for as long as it is kept. At most 64. */
  newVector(): Float64Array;
  dot(a: Float64Array, b: Float64Array): number;
  /** out = a + scale·b. `out` may be `a` or `b`. */
  addScaled(out: Float64Array, a: Float64Array, scale: number, b: Float64Array): void;
  /**
   * out = the point of the unit simplex nearest to `values`; they may be one vector. `warm` starts from the last
   * call's threshold, which is faster when the values have changed little. A NaN spreads to every entry.
   */
  projectSimplex(out: Float64Array, values: Float64Array, warm?: boolean): void;
}

const MAX_VECTORS = 64;

/** An arena with `bytes` for data, and room for the vectors. */
export function arenaFor(length: number, bytes = 0): Arena {
  return new Arena(solvers, bytes + 8 * length, { spareBytes: 8 * length * MAX_VECTORS });
}

/** `own` lets through only the vectors that were made here, since a kernel would misread any other. */
export function vectorKernels(
  arena: Arena,
  length: number,
): { kernels: VectorKernels; own(v: Float64Array): Float64Array } {
  const vectors = new Vectors(arena);
  const threshold = new Threshold(arena);
  const made = new Set<Float64Array>();
  const own = (vector: Float64Array) => {
    if (made.has(vector)) return vector;
    throw new SredaError("INVALID_DATA", "a kernel takes only the vectors that its own newVector() made");
  };
  const kernels: VectorKernels = {
    length,
    newVector() {
      if (made.size === MAX_VECTORS)
        throw new SredaError("TOO_LARGE", `a set of kernels holds at most ${MAX_VECTORS} vectors`);
      const vector = arena.floats(length);
      made.add(vector);
      return vector;
    },
    dot: (a, b) => vectors.dot(own(a), own(b)),
    addScaled: (out, a, scale, b) => vectors.addScaled(own(out), own(a), scale, own(b)),
    projectSimplex(out, values, warm = false) {
      if (!warm) threshold.guess(own(values));
      threshold.project(own(values), undefined, 1, own(out));
    },
  };
  return { kernels, own };
}

export function createVectorKernels(length: number): VectorKernels {
  count(length, "length");
  return vectorKernels(arenaFor(length), length).kernels;
}
