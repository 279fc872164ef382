/** A trial is longer or shorter than the last by at most this. */
const MOST_CHANGE = 100;
/** Enough trials to cross twenty decades and then bisect a dozen times. */
export const MOST_TRIALS = 24;

/** Wolfe's conditions, as shares, and how to lengthen a step that is too short. */
export interface SearchRule {
  /** A step must keep this much of the fall that its slope promised, */
  kept: number;
  /** and remove this much of the slope, */
  removed: number;
  /** or this much once a longer trial has failed. */
  removedIfBracketed: number;
  growth(removed: number): number;
}

/**
 * Chooses the multiples of a downhill direction to try. On a parabola kept = 1 − removed/2, so a caller that has only
 * values, or only slopes, can estimate the one from the other.
 */
export class LineSearch {
  /** The next one to try. */
  length: number;
  /** The longest trial that has kept enough of its fall, or 0. */
  best = 0;
  /** The shortest trial that was too long. */
  tooLong = Infinity;
  private trials = 0;

  constructor(
    private readonly rule: SearchRule,
    private readonly longest = Infinity,
  ) {
    this.length = Math.min(1, longest);
  }

  get isExhausted(): boolean {
    return this.trials >= MOST_TRIALS;
  }

  /** Takes the shares of the promised fall kept and of the slope removed, or NaN. Returns whether the trial will do. */
  accepts(kept: number, removed: number): boolean {
    const { length, rule } = this;
    if (kept >= rule.kept) {
      this.best = length;
      const enough = this.tooLong < Infinity ? rule.removedIfBracketed : rule.removed;
      if (removed >= enough || length === this.longest) return true;
    } else this.tooLong = length;
    this.length = Math.min(this.longest, this.nextLength(removed));
    this.trials++;
    return false;
  }

  private nextLength(removed: number): number {
    const { length, best, tooLong } = this;
    if (tooLong === Infinity) return length * Math.min(MOST_CHANGE, this.rule.growth(removed));
    if (best > 0) return tooLong > 4 * best ? Math.sqrt(best * tooLong) : (best + tooLong) / 2;
    // To where the slope would vanish if it changed evenly. Cuts deepen, so that a search with no answer fails soon.
    return length / Math.min(MOST_CHANGE, Math.max(2 << this.trials, removed || 10));
  }
}
