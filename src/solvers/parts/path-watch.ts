import { norm, squaredDistance } from "../../problems/plain-vectors.ts";
import { copyPair, type Pair } from "../../vector.ts";

/** In measurements. Each window is longer than the last, so that a cycle of any length is seen whole in time. */
const FIRST_WINDOW = 16;
const WINDOW_GROWTH = 1.4;
/** A window has gained if its typical gradient is below this share of the lowest so far. */
const GAIN = 0.9;
/** One this many times higher means that the run has left a saddle or plateau, and the comparison starts anew. */
const ESCAPE = 3;
/** The distance covered over the length of the path. A half circle has 0.64, and a random walk of 16 steps 0.25. */
const DIRECT = 0.5;
/** Steps below this share of the point's length are rounding or a kink, and no cycle. */
const LEAST_STEP = 1e-5;
/** This many windows without gain are over four times all the work before them. */
const PATIENCE = 5;

export type Trend = "gaining" | "travelling" | "cycling" | "stalled";

export function isIdle(trend: Trend | undefined): trend is "cycling" | "stalled" {
  return trend === "cycling" || trend === "stalled";
}

/** Tells from the path and the gradient norms whether a run is still getting anywhere. */
export class ProgressWatch {
  /** Whether the gradient was far higher in the last window than before it. */
  isRising = false;
  private readonly origin: Pair;
  private readonly last: Pair;
  private window = FIRST_WINDOW;
  private seen = 0;
  private path = 0;
  private sumOfRoots = 0;
  private record = Infinity;
  private idleWindows = 0;

  constructor(private readonly point: Pair) {
    this.origin = { x: point.x.slice(), y: point.y.slice() };
    this.last = { x: point.x.slice(), y: point.y.slice() };
  }

  /** Returns the trend at the end of each window. */
  observe(gradientNorm: number): Trend | undefined {
    this.path += distance(this.point, this.last);
    copyPair(this.point, this.last);
    this.sumOfRoots += Math.sqrt(gradientNorm);
    if (++this.seen < this.window) return undefined;
    // A mean of roots heeds neither the spikes of a quasi-Newton method nor the close passes of an orbit.
    const typical = (this.sumOfRoots / this.seen) * (this.sumOfRoots / this.seen);
    const trend = typical < GAIN * this.record ? "gaining" : this.shapeOfPath();
    if (trend === "gaining") this.idleWindows = 0;
    else if (isIdle(trend)) this.idleWindows++;
    this.isRising = typical > ESCAPE * this.record;
    if (trend === "gaining" || this.isRising) this.record = typical;
    copyPair(this.point, this.origin);
    this.window *= WINDOW_GROWTH;
    this.seen = this.path = this.sumOfRoots = 0;
    return trend;
  }

  /** Why the run should end, if `trend` was one too many windows without a gain. */
  ending(trend: Trend | undefined): "cycling" | "stalled" | undefined {
    return this.idleWindows >= PATIENCE && isIdle(trend) ? trend : undefined;
  }

  /** `observe` and `ending` in one. */
  check(gradientNorm: number): "cycling" | "stalled" | undefined {
    return this.ending(this.observe(gradientNorm));
  }

  private shapeOfPath(): Trend {
    if (distance(this.point, this.origin) > DIRECT * this.path) return "travelling";
    const length = norm(this.point.x) + norm(this.point.y);
    return this.path / this.seen > LEAST_STEP * length ? "cycling" : "stalled";
  }
}

function distance(a: Pair, b: Pair): number {
  return Math.sqrt(squaredDistance(a.x, b.x) + squaredDistance(a.y, b.y));
}
