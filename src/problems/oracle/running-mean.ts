import type { Vector } from "../../vector.ts";

/** Welford's running mean, fed with the means of groups so that no sample costs a sweep over the vector. */
export class RunningMean {
  readonly mean: Vector;
  /** The variance of one sample, summed over the entries. */
  variance = 0;
  count = 0;
  private groups = 0;
  private squares = 0;

  constructor(length: number) {
    this.mean = new Float64Array(length);
  }

  clear(): void {
    this.mean.fill(0);
    this.variance = this.count = this.groups = this.squares = 0;
  }

  add(groupMean: ArrayLike<number>, size: number): void {
    const { mean } = this;
    this.count += size;
    const share = size / this.count;
    let squares = 0;
    for (let i = 0; i < mean.length; i++) {
      const gap = groupMean[i] - mean[i];
      mean[i] += share * gap;
      squares += gap * gap;
    }
    this.squares += size * (1 - share) * squares;
    this.variance = this.squares / Math.max(1, this.groups++);
  }
}
