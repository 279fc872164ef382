import { Budget } from "../../budget.ts";
import { callback, count, fields, positive, seedCheck } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { createRandom, type Seed } from "../../random.ts";
import type { Pair } from "../../vector.ts";
import { zeroPair } from "../plain-vectors.ts";
import { Caller } from "./caller.ts";
import { checkOracle, type MinimaxProblem, vectorOf } from "./oracle.ts";

export interface GradientCheckOptions {
  /** Where to check. Default a random point with entries from 0.25 to 0.75, y projected. */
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
  /** Relative to the larger of the two, after allowing for rounding. */
  error: number;
  variable: "x" | "y";
  index: number;
  gradient: number;
  difference: number;
}

/** Each entry is judged by its best step, since the units of x and y are not known. */
const STEPS = [1e-5, 1e-7, 1e-3, 1e-9];

/** Compares `addGradient` with central differences of `value`, entry by entry. */
export function checkGradient<Sample = number>(
  problem: MinimaxProblem<Sample> & Required<Pick<MinimaxProblem<Sample>, "value">>,
  options: GradientCheckOptions = {},
): GradientCheck {
  checkOracle(problem, ["dimX", "dimY"]);
  callback(problem.value, "problem.value");
  const { dimX, dimY } = problem;
  fields({ x: vectorOf(dimX), y: vectorOf(dimY), samples: count, tolerance: positive, seed: seedCheck })(
    options,
    "options",
  );
  const { samples = 5, tolerance = 1e-5 } = options;
  const random = createRandom(options.seed);
  const caller = new Caller(problem, random, new Budget(Infinity));
  caller.when = () => "in checkGradient";
  const place = (given: ArrayLike<number> | undefined, length: number) =>
    given ? Float64Array.from(given) : Float64Array.from({ length }, () => 0.25 + random() / 2);
  const at = { x: place(options.x, dimX), y: place(options.y, dimY) };
  if (!options.y) caller.project(at.y);
  caller.vet(at);

  let worst: Omit<GradientCheck, "ok"> | undefined;
  for (let t = 0; t < samples; t++) {
    const sample =
      (problem.size ?? Infinity) <= samples ? ((t % (problem.size as number)) as Sample) : caller.draw();
    const gradients = zeroPair(dimX, dimY);
    caller.add(at, sample, gradients);
    const value = () => problem.value(at.x, at.y, sample);
    if (!Number.isFinite(value())) {
      throw new SredaError("ORACLE_FAILED", `value returned ${show(value())} in checkGradient`);
    }
    for (const variable of ["x", "y"] as (keyof Pair)[]) {
      gradients[variable].forEach((gradient, index) => {
        const found = compare(value, at[variable], index, gradient, tolerance);
        if (!worst || found.error > worst.error) worst = { ...found, variable, index, gradient };
      });
    }
  }
  const result = worst as Omit<GradientCheck, "ok">;
  return { ok: result.error <= tolerance, ...result };
}

function compare(
  value: () => number,
  entries: Float64Array,
  index: number,
  gradient: number,
  tolerance: number,
) {
  const centre = entries[index];
  let best = { error: Infinity, difference: NaN };
  for (const share of STEPS) {
    const step = share * Math.max(1, Math.abs(centre));
    entries[index] = centre + step;
    const above = value();
    entries[index] = centre - step;
    const below = value();
    entries[index] = centre;
    const difference = (above - below) / (2 * step);
    // Only the first step's rounding is forgiven: a tiny step would excuse anything.
    const rounding = (16 * Number.EPSILON * Math.abs(above)) / (step * (STEPS[0] / share));
    const gap = Math.max(0, Math.abs(difference - gradient) - rounding);
    const error = gap === 0 ? 0 : gap / Math.max(Math.abs(difference), Math.abs(gradient));
    if (error < best.error) best = { error, difference };
    if (best.error <= tolerance) break;
  }
  return best;
}
