import type { Measurement, Problem } from "../../problems/problem.ts";
import { roundingError } from "../../problems/rounding.ts";
import { copyPair, type Pair } from "../../vector.ts";

/** The point that a run would return if it ended now. */
export class BestPoint {
  readonly point: Pair;
  /** Absent until the point has been measured. */
  measurement: Measurement | undefined;

  constructor(
    private readonly problem: Problem,
    start: Pair,
  ) {
    this.point = problem.newPair();
    this.replace(start);
  }

  replace(point: Pair, measurement?: Measurement): void {
    copyPair(point, this.point);
    this.measurement = measurement;
  }

  /** Φ decides where it is known, since a run that blows up can end where the gradient is flat. */
  isBeatenBy(rival: Measurement): boolean {
    const held = this.measurement;
    if (!held) return true;
    const clearGap = Math.abs(rival.objective - held.objective) > roundingError(held.objective, this.problem);
    return clearGap ? rival.objective < held.objective : normBound(rival) < normBound(held);
  }
}

/** The most that ‖∇Φ‖ may be. */
export function normBound({ gradientNorm, margin = 0 }: Measurement): number {
  return gradientNorm + margin;
}
