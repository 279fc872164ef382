import type { Vector } from "../../vector.ts";
import { addScaled, squaredDistance } from "../vector-steps.ts";

/** Welford's running mean, fed with the means of groups so that no sample costs a sweep over the vector. */
export class RunningMean {
  /** The variance of one sample, summed over the entries. */
  variance = 0;
  count = 0;
  private groups = 0;
  private squares = 0;

  /** `mean` starts at 0. */
  constructor(readonly mean: Vector) {}

  clear(): void {
    this.mean.fill(0);
    this.variance = this.count = this.groups = this.squares = 0;
  }

  add(groupMean: Vector, size: number): void {
    const { mean } = this;
    this.count += size;
    const share = size / this.count;
    const squares = squaredDistance(groupMean, mean);
    // By way of the gap, so that a mean of equal values is exact.
    addScaled(mean, groupMean, -1, mean);
    addScaled(mean, groupMean, share - 1, mean);
    this.squares += size * (1 - share) * squares;
    this.variance = this.squares / Math.max(1, this.groups++);
  }
}
