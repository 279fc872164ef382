import { norm, squaredDistance } from "../../problems/plain-vectors.ts";
import { copyPair, type Pair } from "../../vector.ts";

/** In measurements. Each window is longer than the last, so that a cycle of any length is seen whole in time. */
const FIRST_WINDOW = 16;
const WINDOW_GROWTH = 1.4;
/** A window has gained if its least gradient is below this share of the least so far. */
const GAIN = 0.9;
/** A least gradient this many times higher means that the run has left a saddle or plateau, and starts anew. */
const ESCAPE = 3;
/** The distance covered over the length of the path. A half circle has 0.64, and a random walk of 16 steps 0.25. */
const DIRECT = 0.5;
/** Steps below this share of the point's length are rounding or a kink, and no cycle. */
const LEAST_STEP = 1e-5;
/** This many windows without gain are over four times all the work before them. */
const PATIENCE = 5;

export type Trend = "gaining" | "travelling" | "cycling" | "stalled";

/** Tells from the path and the gradient norms whether a run is still getting anywhere. */
export class ProgressWatch {
  /** Whether the gradient was far higher throughout the last window than before it. */
  isRising = false;
  private readonly origin: Pair;
  private readonly last: Pair;
  private window = FIRST_WINDOW;
  private seen = 0;
  private path = 0;
  private least = Infinity;
  private record = Infinity;
  private idleWindows = 0;

  constructor(private readonly point: Pair) {
    this.origin = { x: point.x.slice(), y: point.y.slice() };
    this.last = { x: point.x.slice(), y: point.y.slice() };
  }

  /** Whether the last windows have all been "cycling" or "stalled". */
  get hasGivenUp(): boolean {
    return this.idleWindows >= PATIENCE;
  }

  /** Returns the trend at the end of each window. */
  observe(gradientNorm: number): Trend | undefined {
    this.path += distance(this.point, this.last);
    copyPair(this.point, this.last);
    this.least = Math.min(this.least, gradientNorm);
    if (++this.seen < this.window) return undefined;
    const trend = this.trend();
    if (trend === "gaining" || trend === "travelling") this.idleWindows = 0;
    else this.idleWindows++;
    this.isRising = this.least > ESCAPE * this.record;
    if (trend === "gaining" || this.isRising) this.record = this.least;
    copyPair(this.point, this.origin);
    this.window *= WINDOW_GROWTH;
    this.least = Infinity;
    this.seen = this.path = 0;
    return trend;
  }

  /** `observe`, for a caller that only needs to know when to end. */
  ending(gradientNorm: number): "cycling" | "stalled" | undefined {
    const trend = this.observe(gradientNorm);
    return this.hasGivenUp && (trend === "cycling" || trend === "stalled") ? trend : undefined;
  }

  private trend(): Trend {
    if (this.least < GAIN * this.record) return "gaining";
    if (distance(this.point, this.origin) > DIRECT * this.path) return "travelling";
    const length = norm(this.point.x) + norm(this.point.y);
    return this.path / this.seen > LEAST_STEP * length ? "cycling" : "stalled";
  }
}

function distance(a: Pair, b: Pair): number {
  return Math.sqrt(squaredDistance(a.x, b.x) + squaredDistance(a.y, b.y));
}
