// The long vectors of `minimax` lie in WebAssembly memory where the host allows it, so that kernels can sweep them.
import { SredaError } from "../errors.ts";
import { Arena } from "./arena.ts";
import { sweeps } from "./sweeps.generated.ts";

interface Exports {
  dot(a: number, b: number, length: number): number;
  squaredDistance(a: number, b: number, length: number): number;
  addScaled(out: number, a: number, scale: number, b: number, length: number): void;
  scale(v: number, factor: number, length: number): void;
  multiply(out: number, a: number, b: number, length: number): void;
  divide(out: number, a: number, b: number, length: number): void;
  clampEntries(v: number, low: number, high: number, length: number): void;
  /** These two take addresses, then two numbers, then the length: see assembly/oracle/secant-diagonal.ts. */
  fadeSquares(...addressesAndNumbers: number[]): void;
  rootRatios(...addressesAndNumbers: number[]): void;
}

export interface Kernels extends Exports {
  /** Where a kernel with several results writes them. */
  sums: Float64Array;
}

/** Below this length a kernel does not repay its memory and its compilation. */
const LONG = 1024;
/** Room is reserved for this many, which costs nothing until it is used. Any more are ordinary arrays. */
const MOST_VECTORS = 256;

const kernelsOfMemory = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Kernels>();

/** The kernels that can take these vectors, if they are long and lie in one memory. */
export function kernelsFor(a: Float64Array, b = a, c = a): Kernels | undefined {
  if (a.length < LONG || a.buffer !== b.buffer || a.buffer !== c.buffer) return undefined;
  return kernelsOfMemory.get(a.buffer);
}

/** Returns nothing if the host has no WebAssembly for us, or no more memory. */
export function ifAvailable<Result>(make: () => Result): Result | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof SredaError && ["WASM_UNAVAILABLE", "TOO_LARGE"].includes(error.code))
      return undefined;
    throw error;
  }
}

/** Returns a maker of zeroed vectors of up to `longest` entries. */
export function vectorMaker(longest: number): (length: number) => Float64Array {
  const spareBytes = 8 * longest * MOST_VECTORS;
  const arena = longest < LONG ? undefined : ifAvailable(() => new Arena(sweeps, 0, { spareBytes }));
  if (arena)
    kernelsOfMemory.set(arena.memory.buffer, { ...(arena.exports as Exports), sums: arena.floats(4) });
  return (length) =>
    (length >= LONG && ifAvailable(() => arena?.paddedFloats(length))) || new Float64Array(length);
}
