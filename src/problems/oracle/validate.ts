import { createRandom } from "../../random.ts";
import type { Pair, Vector } from "../../vector.ts";
import type { Work } from "../problem.ts";
import { dot, isSamePair, squaredDistance } from "../vector-steps.ts";
import type { Caller } from "./caller.ts";
import { failure } from "./user-code.ts";

/** The evaluations that `validateOracle` takes. */
export const VALIDATION_COST = 3;
/** No gradient that is added to this can halve it. */
const SENTINEL = 1e200;
/** Two calls on one sample may differ by this share, as a parallel sum in single precision does. */
const REPEAT_ERROR = 1e-5;

/** Looks for the slips in an oracle that would otherwise end in a wrong answer, or in none. */
export function* validateOracle<Sample>(caller: Caller<Sample>, at: Pair): Work {
  const name = caller.source;
  const sample = caller.draw();
  if (name === "value") return validateValue(caller, at, sample);

  function* evaluate(start: number): Work<{ sum: Pair; returned: unknown }> {
    const place = { x: at.x.slice(), y: at.y.slice() };
    const sum = { x: at.x.slice().fill(start), y: at.y.slice().fill(start) };
    const returned = yield* caller.add(place, sample, sum);
    if (start === 0) caller.requireFinite(sum, at);
    if (!isSamePair(place, at)) throw failure(`${name} must not change x or y`);
    return { sum, returned };
  }

  const { sum, returned } = yield* evaluate(0);
  const squared = dot(sum.x, sum.x) + dot(sum.y, sum.y);
  const isOwn = returned === sum.x || returned === sum.y;
  if (squared === 0 && returned && typeof returned === "object" && !isOwn) {
    throw failure(`${name} must add into gradX and gradY; what it returns is ignored`);
  }

  // A batch holds many samples at once, so a later draw must leave this one alone.
  const isBatched = name === "addBatchGradient";
  if (isBatched) caller.draw(createRandom("another sample"));
  const again = (yield* evaluate(0)).sum;
  const gap = squaredDistance(again.x, sum.x) + squaredDistance(again.y, sum.y);
  if (gap > REPEAT_ERROR * REPEAT_ERROR * squared) {
    const remedy = `draw all randomness in sample(random)${isBatched ? ", and return a new sample each time" : ""}`;
    throw failure(`${name} gave two gradients for one point and sample: ${remedy}`);
  }

  const { x, y } = (yield* evaluate(SENTINEL)).sum;
  if (hasEntryBelow(x, SENTINEL / 2) || hasEntryBelow(y, SENTINEL / 2)) {
    throw failure(`${name} must add into gradX and gradY with +=, but it overwrote an entry`);
  }
}

function hasEntryBelow(entries: Vector, bound: number): boolean {
  for (let i = 0; i < entries.length; i++) if (entries[i] < bound) return true;
  return false;
}

/** Differences magnify any change between two calls a millionfold, so little more than rounding is let pass. */
function validateValue<Sample>(caller: Caller<Sample>, at: Pair, sample: Sample): void {
  const place = { x: at.x.slice(), y: at.y.slice() };
  const value = caller.value(place, sample);
  if (!Number.isFinite(value)) throw failure(`value returned ${value} at the start`);
  if (!isSamePair(place, at)) throw failure("value must not change x or y");
  if (Math.abs(caller.value(place, sample) - value) > 1e-12 * Math.abs(value)) {
    throw failure("value gave two results for one point and sample: draw all randomness in sample(random)");
  }
}
