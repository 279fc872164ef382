import type { Measurable, Measurement } from "../../problems/problem.ts";
import { roundingError } from "../../problems/rounding.ts";
import { copyPair, type Pair } from "../../vector.ts";

/** The point that a run would return if it ended now. */
export class BestPoint {
  readonly point: Pair;
  /** Absent until the point has been measured. */
  measurement: Measurement | undefined;

  constructor(
    private readonly problem: Measurable<unknown>,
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
    if (isClearlyAbove(rival, held, this.problem)) return false;
    return isClearlyAbove(held, rival, this.problem) || normBound(rival) < normBound(held);
  }
}

/** Whether Φ is higher at `a` than at `b`, by more than either may be in error. */
export function isClearlyAbove(a: Measurement, b: Measurement, { size }: Measurable<unknown>): boolean {
  const error = (a.objectiveError ?? 0) + (b.objectiveError ?? 0);
  // An expectation's `objectiveError` is far above the rounding of its sum.
  return a.objective > b.objective + error + roundingError(b.objective, { size: size < Infinity ? size : 1 });
}

/** The most that ‖∇Φ‖ may be. */
export function normBound({ gradientNorm, margin = 0 }: Measurement): number {
  return gradientNorm + margin;
}
