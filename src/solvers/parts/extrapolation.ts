import type { Measurement } from "../../problems/problem.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";
import { Slowdown } from "./slowdown.ts";
import { ValueSearch } from "./value-search.ts";

/** A run is slow once this many periods have failed to halve the gradient norm. Chosen by trial. */
const PATIENCE = 4;
/** A step that leaves a fifth of the slope has stopped well short of the bottom. */
const SLOPE_REMOVED = 0.8;

/**
 * A line search between the periods of a slow run, along a valley that short sampled steps only creep down. That is
 * the direction which the adversary's held threshold hides, if there is one. Otherwise it is the way that the last
 * two periods went, as in the method of parallel tangents (Shah, Buehler and Kempthorne 1964).
 */
export class Extrapolation {
  private readonly search: ValueSearch;
  private readonly direction: Vector;
  /** x after the last two periods, the earlier first. */
  private readonly origins: Vector[];
  private readonly slowdown = new Slowdown();

  constructor(
    private readonly problem: SmoothProblem,
    private readonly x: Vector,
  ) {
    this.search = new ValueSearch(problem, x, SLOPE_REMOVED);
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
    const lowered = slope < 0 ? search.move(objective, direction, slope).objective : undefined;
    origin.set(x);
    origins.reverse();
    return lowered;
  }
}
