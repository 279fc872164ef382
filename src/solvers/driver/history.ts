import type { Progress } from "./report.ts";

const CAPACITY = 4096;

/** A run's measurements in bounded memory: the first, the last, and evenly spaced ones between. */
export class History {
  private kept: Progress[] = [];
  private last: Progress | undefined;
  private stride = 1;
  private seen = 0;

  add(progress: Progress): void {
    this.last = progress;
    if (this.seen++ % this.stride === 0) this.kept.push(progress);
    if (this.kept.length < CAPACITY) return;
    this.kept = this.kept.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }

  list(): Progress[] {
    const { kept, last } = this;
    return last && last !== kept[kept.length - 1] ? [...kept, last] : [...kept];
  }
}
