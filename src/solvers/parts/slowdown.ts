/** The test of progress: counts the observations in a row that have failed to cut a norm by a factor of `gain`. */
export class Slowdown {
  count = 0;
  /** The norm at the last gain. */
  record = Infinity;

  constructor(private readonly gain = 2) {}

  /** Returns the count. `hasGained` is for a caller that has another sign of progress. */
  observe(norm: number, hasGained = false): number {
    const isRecord = norm < this.record / this.gain;
    if (isRecord) this.record = norm;
    this.count = isRecord || hasGained ? 0 : this.count + 1;
    return this.count;
  }
}
