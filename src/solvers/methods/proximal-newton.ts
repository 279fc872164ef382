import { roundingError } from "../../problems/rounding.ts";
import type { ProximalModel, SmoothProblem } from "../../problems/smooth.ts";
import type { Pair } from "../../vector.ts";
import type { Plan } from "../driver/run.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import { Slowdown } from "../parts/slowdown.ts";
import { ValueSearch } from "../parts/value-search.ts";

/** A solve ends once its sweeps have shrunk to this share of the first. At 0.1 most fits took a third more sweeps. */
const FORCING_TERM = 0.3;
/** A run has stalled once this many steps have neither lowered Φ nor cut the subgradient by this factor. */
const MAX_IDLE_STEPS = 8;
const GRADIENT_GAIN = 1.11;

/** Newton's method under an L1 penalty (Lee, Sun and Saunders 2014): each step minimises a model that keeps that term. */
export function planProximalNewton(problem: SmoothProblem, model: ProximalModel, point: Pair): Plan {
  // A step is never lengthened, which would carry its zeros past 0.
  const search = new ValueSearch(problem, point.x, 0);
  const stall = new Slowdown(GRADIENT_GAIN);
  const gradient = problem.newPair();
  const step = problem.newVector();

  function* iterate(): Steps {
    let objective = problem.envelope.value(point.x);
    let hasFallen = true;
    for (;;) {
      problem.envelope.gradient(gradient.x);
      yield measure(gradient);
      const norm = problem.scaledNorm(problem.measuredGradient);
      if (stall.observe(norm, hasFallen) > MAX_IDLE_STEPS) return;
      const slope = yield* model.solve(gradient.x, FORCING_TERM, step);
      const moved = search.move(objective, step, slope);
      if (moved.length === 0) return;
      hasFallen = objective - moved.objective > roundingError(objective, problem);
      objective = moved.objective;
      yield ITERATION;
    }
  }
  return { problem, point, solver: { name: "proximal-newton", iterate }, solverMeasures: true };
}
