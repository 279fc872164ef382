import type { DualProblem, SmoothProblem } from "../../problems/smooth.ts";
import type { Pair } from "../../vector.ts";
import { ITERATION, measure, type Solver, type Steps } from "../driver/solver.ts";

/** Newton's method gains more than an ascent that takes this many epochs to halve its residual. Chosen by trial. */
const PATIENCE = 6;
/** A measurement costs an epoch, so between those that may end the run there is one in this many, to show progress. */
const EPOCHS_PER_MEASUREMENT = 12;
/** Going on below the tolerance is cheaper than a search for a proof, down to this share of it. */
const LOWEST_AIM = 1 / 4;

/** Dual coordinate ascent from x = 0, as an opener: once `isSpent`, another solver has to go on. */
export class DualAscent implements Solver {
  readonly name = "dual";
  isSpent = false;
  private readonly gradient: Pair;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly dual: DualProblem,
    private readonly point: Pair,
    private readonly tolerance: number,
  ) {
    this.gradient = problem.newPair();
  }

  *iterate(): Steps {
    const { problem, point, gradient, tolerance } = this;
    const { envelope, budget, size } = problem;
    const start = envelope.value(point.x);
    envelope.gradient(gradient.x);
    yield measure(gradient);
    let { normPerResidual } = this.dual;
    const residuals: number[] = [];
    for (let epoch = 1; ; epoch++) {
      const residual = this.dual.epoch(point.x);
      const bar = epoch > PATIENCE ? Math.max(...residuals.slice(-PATIENCE)) / 2 : Infinity;
      this.isSpent = !(residual < bar);
      residuals.push(residual);
      const isLastChance = budget.limit - budget.spent < 3 * size;
      const aim = Math.max(Math.min(tolerance, this.dual.provableNorm(point.x)), LOWEST_AIM * tolerance);
      const mayEnd = this.isSpent || isLastChance || residual * normPerResidual <= aim;
      if (mayEnd || epoch % EPOCHS_PER_MEASUREMENT === 0) {
        // Ascent on the dual need not lower Φ. If it never does, the next solver is better off at the start.
        if (envelope.value(point.x) <= start) {
          envelope.gradient(gradient.x);
          yield measure(gradient);
          const norm = problem.scaledNorm(gradient.x);
          normPerResidual = norm / residual;
          // Past the tolerance, what is left is a gap that the gradient does not show.
          this.isSpent ||= norm <= tolerance;
        } else if (this.isSpent) point.x.fill(0);
      }
      yield ITERATION;
    }
  }
}
