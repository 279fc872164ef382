// Sets for x and y, each given as its Euclidean projection.
import { expecting, positive } from "../../checks.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError } from "../../errors.ts";
import { clampEntries, norm, scale } from "../vector-steps.ts";
import { simplexProjection } from "./simplex.ts";

/** Moves a vector, in place, to the nearest point of a closed convex set. */
export type Projection = (y: Float64Array) => void;

/** One number for every entry, or one each. */
type Bound = number | ArrayLike<number>;

/** Those made here, which need no watching. */
export const ownProjections = /* @__PURE__ */ new WeakSet<object>();

function own(projection: Projection): Projection {
  ownProjections.add(projection);
  return projection;
}

/** Nonnegative entries that sum to 1. */
export function simplex(): Projection {
  return own(simplexProjection());
}

/** Entries from `lower` to `upper`, which may be infinite. */
export function box(lower: Bound, upper: Bound): Projection {
  const low = readBound(lower, "box: lower", Infinity);
  const high = readBound(upper, "box: upper", -Infinity);
  const lengths = [lower, upper].flatMap((bound) => (typeof bound === "number" ? [] : [bound.length]));
  const requireLength = (length: number) => {
    for (const given of lengths) {
      if (given !== length) {
        throw new SredaError(
          "INVALID_OPTION",
          `box: a bound has ${given} entries where ${length} are needed`,
        );
      }
    }
  };
  const [length = 1] = lengths;
  requireLength(length);
  for (let i = 0; i < length; i++) {
    if (low(i) > high(i)) {
      throw new SredaError("INVALID_OPTION", `box: lower ${low(i)} is above upper ${high(i)} at entry ${i}`);
    }
  }
  if (lengths.length === 0) return own((y) => clampEntries(y, low(0), high(0)));
  return own((y) => {
    requireLength(y.length);
    for (let i = 0; i < y.length; i++) y[i] = Math.min(high(i), Math.max(low(i), y[i]));
  });
}

/** Euclidean length at most `radius`. */
export function ball(radius = 1): Projection {
  positive(radius, "ball: radius");
  return own((y) => {
    const length = norm(y);
    if (length > radius) scale(y, radius / length);
  });
}

function readBound(bound: Bound, name: string, empty: number): (index: number) => number {
  const isBound = (value: unknown) => typeof value === "number" && !Number.isNaN(value) && value !== empty;
  const accepts = (given: unknown) => (isList(given) ? Array.from(given).every(isBound) : isBound(given));
  expecting(`a number or an array of numbers, other than NaN and ${empty}`, accepts)(bound, name);
  if (typeof bound === "number") return () => bound;
  const entries = Float64Array.from(bound);
  return (index) => entries[index];
}
