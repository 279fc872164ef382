/** Counts the measurements in a row that have failed to cut the gradient norm by a factor of `gain`. */
export class Slowdown {
  count = 0;
  private record = Infinity;

  constructor(private readonly gain = 2) {}

  /** Returns the count. */
  observe(gradientNorm: number): number {
    if (gradientNorm <= this.record / this.gain) {
      this.record = gradientNorm;
      this.count = 0;
    } else this.count++;
    return this.count;
  }
}
