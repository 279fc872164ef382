import { callback, count, fields, positive, seedCheck } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { createRandom, type Seed } from "../../random.ts";
import type { Work } from "../problem.ts";
import { PLAYERS, zeroPair } from "../vector-steps.ts";
import { Caller } from "./caller.ts";
import { SET_OF } from "./constraints.ts";
import { checkOracle, type GradientOracle, gradientSource, vectorOf } from "./oracle.ts";
import { validateOracle } from "./validate.ts";

export interface GradientCheckOptions {
  /** Where to check. Default a random point with entries from 0.25 to 0.75, projected. */
  x?: ArrayLike<number>;
  y?: ArrayLike<number>;
  /** How many samples to try. Default 5. */
  samples?: number;
  /** The relative error to accept. Default 1e-5. */
  tolerance?: number;
  seed?: Seed;
}

/** The entry where `addGradient` and the finite difference of `value` differ most. */
export interface GradientCheck {
  ok: boolean;
  /** True if rounding in `value` hides this entry's slope, so that nothing can be told. `ok` is then false. */
  inconclusive?: boolean;
  /** Says so, and what to do. */
  advice?: string;
  /** Relative to the larger of the two, after allowing for rounding. */
  error: number;
  variable: "x" | "y";
  index: number;
  gradient: number;
  difference: number;
}

type Entry = Omit<GradientCheck, "ok"> & { isBlurred: boolean };

/** Each entry is judged by its best step, since the units of x and y are not known. The first suits doubles. */
const STEPS = [1e-5, 1e-7, 1e-3, 1e-9];
/** The rounding of `value`, in units of its last place. */
const ROUNDING = 16 * Number.EPSILON;
/** A difference tells something only if its rounding is below this share of the slope. */
const BLUR = 1e-2;
const CANNOT_TELL =
  "Cannot tell: value is so large that its rounding hides the slope. " +
  "Leave its constant terms out, or check at a point where it is smaller.";

/** Compares `addGradient` with central differences of `value`, entry by entry. */
export function checkGradient<Sample = number>(
  problem: GradientOracle<Sample> & Required<Pick<GradientOracle<Sample>, "value">>,
  options: GradientCheckOptions = {},
): GradientCheck {
  checkOracle(problem, ["dimX", "dimY"]);
  callback(problem.value, "problem.value");
  if (gradientSource(problem) === "value") callback(undefined, "problem.addGradient");
  const { dimX, dimY } = problem;
  fields({ x: vectorOf(dimX), y: vectorOf(dimY), samples: count, tolerance: positive, seed: seedCheck })(
    options,
    "options",
  );
  const { samples = 5, tolerance = 1e-5 } = options;
  const random = createRandom(options.seed);
  const caller = new Caller(problem, random);
  caller.user.when = () => "in checkGradient";
  const place = (given: ArrayLike<number> | undefined, length: number) =>
    given ? Float64Array.from(given) : Float64Array.from({ length }, () => 0.25 + random() / 2);
  const at = { x: place(options.x, dimX), y: place(options.y, dimY) };
  for (const player of PLAYERS)
    if (!options[player]) caller.user.project(problem, SET_OF[player], at[player]);
  complete(validateOracle(caller, at));

  const entries: Entry[] = [];
  for (let t = 0; t < samples; t++) {
    const sample =
      (problem.size ?? Infinity) <= samples ? ((t % (problem.size as number)) as Sample) : caller.draw();
    const gradients = zeroPair(dimX, dimY);
    complete(caller.add(at, sample, gradients));
    caller.requireFinite(gradients, at);
    const value = () => problem.value(at.x, at.y, sample);
    if (!Number.isFinite(value())) {
      throw new SredaError("ORACLE_FAILED", `value returned ${show(value())} in checkGradient`);
    }
    const sampled = PLAYERS.flatMap((variable) => {
      // An entry whose slope is zero, or nearly, is judged against the player's steepest.
      const steepest = gradients[variable].reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
      return Array.from(gradients[variable], (gradient, index) => {
        const found = compare(value, at[variable], index, { gradient, steepest, tolerance });
        return { ...found, variable, index, gradient };
      });
    });
    entries.push(worstOf(sampled, tolerance));
  }
  const { isBlurred, ...worst } = worstOf(entries, tolerance);
  if (worst.error <= tolerance && isBlurred)
    return { ok: false, inconclusive: true, advice: CANNOT_TELL, ...worst };
  return { ok: worst.error <= tolerance, ...worst };
}

/** A wrong entry comes before one that cannot be judged, and that before the right ones. */
function worstOf(entries: Entry[], tolerance: number): Entry {
  const worst = entries.reduce((held, entry) => (entry.error > held.error ? entry : held));
  return worst.error > tolerance ? worst : (entries.find(({ isBlurred }) => isBlurred) ?? worst);
}

function compare(
  value: () => number,
  entries: Float64Array,
  index: number,
  { gradient, steepest, tolerance }: { gradient: number; steepest: number; tolerance: number },
) {
  const centre = entries[index];
  const unit = Math.max(1, Math.abs(centre));
  let best = { error: Infinity, difference: NaN, isBlurred: true };
  let blurred: typeof best | undefined;
  for (const share of STEPS) {
    const step = share * unit;
    entries[index] = centre + step;
    const above = value();
    entries[index] = centre - step;
    const below = value();
    entries[index] = centre;
    const difference = (above - below) / (2 * step);
    const rounding = (ROUNDING * Math.abs(above)) / step;
    const gap = Math.max(0, Math.abs(difference - gradient) - rounding);
    const error = gap === 0 ? 0 : gap / Math.max(Math.abs(difference), Math.abs(gradient));
    // With no slope to compare with, rounding must be small beside the one that a unit move would need to change F.
    const scale = Math.max(steepest, Math.abs(difference)) || Math.min(1, Math.abs(above)) / unit;
    const found = { error, difference, isBlurred: rounding > BLUR * scale };
    // A step that rounding blurs would excuse anything, so it counts only where no other step tells.
    if (found.isBlurred && error <= tolerance) blurred ??= found;
    else if (error < best.error) best = found;
    if (best.error <= tolerance) break;
  }
  return best.error < Infinity ? best : (blurred ?? best);
}

/** Runs work that has no promise to wait for. */
function complete(work: Work<unknown>): void {
  while (!work.next().done);
}
