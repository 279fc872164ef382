import type { Measurement } from "../../problems/problem.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";
import { LineSearch } from "./line-search.ts";
import { Slowdown } from "./slowdown.ts";

/** A run is slow once this many periods have failed to halve the gradient norm. Chosen by trial. */
const PATIENCE = 4;
/** At the bottom of a parabola a step keeps half of its predicted fall, so a little more than that calls for a longer one. */
const EXTEND_ABOVE = 0.6;

/**
 * A line search between the periods of a slow run, along a valley that short sampled steps only creep down. That is
 * the direction which the adversary's held threshold hides, if there is one. Otherwise it is the way that the last
 * two periods went, as in the method of parallel tangents (Shah, Buehler and Kempthorne 1964).
 */
export class Extrapolation {
  private readonly search: LineSearch;
  private readonly direction: Vector;
  /** x after the last two periods, the earlier first. */
  private readonly origins: Vector[];
  private readonly slowdown = new Slowdown();

  constructor(
    private readonly problem: SmoothProblem,
    private readonly x: Vector,
  ) {
    this.search = new LineSearch(problem, x, EXTEND_ABOVE);
    this.direction = problem.newVector();
    this.origins = [problem.newVector(), problem.newVector()];
  }

  /** After each period that was kept. Returns Φ if it has searched, which moves the envelope and may move x. */
  review({ objective, gradientNorm }: Measurement): number | undefined {
    const { problem, x, direction, origins, search } = this;
    const { vectors, coupling, measuredGradient } = problem;
    const [origin] = origins;
    let slope = 0;
    if (this.slowdown.observe(gradientNorm) >= PATIENCE) {
      if (!coupling.findHiddenStep(measuredGradient, direction)) vectors.addScaled(direction, x, -1, origin);
      slope = vectors.dot(measuredGradient, direction);
    }
    search.objective = objective;
    if (slope < 0) search.move(direction, slope);
    origin.set(x);
    origins.reverse();
    return slope < 0 ? search.objective : undefined;
  }
}
