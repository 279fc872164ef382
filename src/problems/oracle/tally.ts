import type { Pair, Vector } from "../../vector.ts";
import { zeroPair } from "../plain-vectors.ts";
import type { Sampled } from "../probed.ts";

/** Welford's running mean, fed with the means of groups so that no sample costs a sweep over the vectors. */
export class Tally implements Sampled {
  readonly mean: Pair;
  readonly variance = { x: 0, y: 0 };
  count = 0;
  private groups = 0;
  private spreadX = 0;
  private spreadY = 0;

  constructor(dimX: number, dimY: number) {
    this.mean = zeroPair(dimX, dimY);
  }

  clear(): void {
    this.mean.x.fill(0);
    this.mean.y.fill(0);
    this.count = this.groups = this.spreadX = this.spreadY = 0;
  }

  add(groupMean: Pair, size: number): void {
    this.count += size;
    this.spreadX += size * pull(this.mean.x, groupMean.x, size / this.count);
    this.spreadY += size * pull(this.mean.y, groupMean.y, size / this.count);
    const freedom = Math.max(1, this.groups++);
    this.variance.x = this.spreadX / freedom;
    this.variance.y = this.spreadY / freedom;
  }
}

/** Moves `mean` a share of the way to `value`. Returns what that adds to the sum of squares. */
function pull(mean: Vector, value: Vector, share: number): number {
  let squares = 0;
  for (let i = 0; i < mean.length; i++) {
    const gap = value[i] - mean[i];
    mean[i] += share * gap;
    squares += gap * gap;
  }
  return (1 - share) * squares;
}
