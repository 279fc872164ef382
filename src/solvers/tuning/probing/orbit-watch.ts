import { addScaled, norm } from "../../../problems/plain-vectors.ts";
import type { Vector } from "../../../vector.ts";

/** In measurements. Each stretch is longer than the last, so that an orbit of any length is seen whole in time. */
const FIRST_STRETCH = 16;
const STRETCH_GROWTH = 1.25;
/** The distance covered over the length of the path: below the first x is circling, above the second travelling. */
const CIRCLING = 0.25;
const TRAVELLING = 0.8;
/** A stretch has gained if its least gradient is below this share of the last stretch's. */
const GAIN = 0.9;

/** Where y lags behind x, the two can circle an answer for ever, however short both steps are. This slows x alone. */
export class OrbitWatch {
  /** What x's step is to be divided by. */
  brake = 1;
  private readonly origin: Vector;
  private stretch = FIRST_STRETCH;
  private seen = 0;
  private path = 0;
  private least = Infinity;
  private leastBefore = Infinity;

  constructor(private readonly x: Vector) {
    this.origin = x.slice();
  }

  /** `move` is how far x has gone since the last call. */
  observe(move: number, gradientNorm: number): void {
    this.path += move;
    this.least = Math.min(this.least, gradientNorm);
    if (++this.seen < this.stretch) return;
    addScaled(this.origin, this.origin, -1, this.x);
    const directness = norm(this.origin) / this.path;
    if (directness < CIRCLING && this.least > GAIN * this.leastBefore) this.brake *= 2;
    else if (directness > TRAVELLING) this.brake = Math.max(1, this.brake / STRETCH_GROWTH);
    this.origin.set(this.x);
    this.stretch *= STRETCH_GROWTH;
    this.leastBefore = this.least;
    this.least = Infinity;
    this.seen = this.path = 0;
  }
}
