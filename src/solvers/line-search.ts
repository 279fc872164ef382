import type { Vector } from "../problems/problem.ts";
import type { SmoothProblem } from "../problems/smooth.ts";
import { ROUNDING } from "./run.ts";

/** The least share of the fall that the slope promises (Armijo). */
const ENOUGH = 1e-4;
/** At the bottom of a parabola the share is one half; well above that, the bottom lies further on. */
const PLENTY = 0.56;
const GROWTH = 1.6;
const MAX_TRIALS = 50;

/** Moves x along `direction`, and leaves the envelope there. Returns Φ, or NaN if no length lowers it. */
export function searchLine(
  { envelope, vectors }: SmoothProblem,
  x: Vector,
  objective: number,
  slope: number,
  direction: Vector,
  trial: Vector,
): number {
  const noise = ROUNDING * Math.abs(objective);
  let length = 1;
  let lastValue = Infinity;
  let mayGrow = true;
  for (let trials = 0; trials < MAX_TRIALS; trials++) {
    vectors.addScaled(trial, x, length, direction);
    const value = envelope.value(trial);
    const share = (value - objective) / (length * slope);
    if (length > 1 && mayGrow && !(value < lastValue)) {
      length /= GROWTH;
      mayGrow = false;
    } else if (!(value <= objective + ENOUGH * length * slope + noise)) {
      // To the bottom of the parabola through what is known, within reason.
      length *= share > -4 ? 1 / (2 - 2 * share) : 0.1;
      mayGrow = false;
    } else if (mayGrow && share > PLENTY && objective - value > 10 * noise && trials < MAX_TRIALS / 2) {
      length *= GROWTH;
      lastValue = value;
    } else {
      x.set(trial);
      return value;
    }
  }
  return NaN;
}
