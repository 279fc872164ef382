import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { norm, squaredDistance } from "../../problems/vector-steps.ts";
import { copyPair, type Pair } from "../../vector.ts";
import { Slowdown } from "./slowdown.ts";

/** In measurements. Each window is longer than the last, so that a cycle of any length is seen whole in time. */
const FIRST_WINDOW = 16;
const WINDOW_GROWTH = 1.4;
/** A window has gained if it has cut the typical gradient by this factor. */
const GAIN = 1.11;
/** One this many times higher means that the run has left a saddle or plateau, and the comparison starts anew. */
const ESCAPE = 3;
/** The distance covered over the length of the path. A half circle has 0.64, and a random walk of 16 steps 0.25. */
const DIRECT = 0.5;
/** Steps below this share of the point's length are rounding or a kink, and no cycle. */
const LEAST_STEP = 1e-5;
/** This many windows without gain are over four times all the work before them. */
const PATIENCE = 5;

export type Idling = "cycling" | "stalled";

/** Applies the test of progress to windows of measurements, and tells from the path why a run has stopped gaining. */
export class PathWatch {
  /** Why the run should end, once too many windows have been idle. */
  ending: Idling | undefined;
  /** Whether the gradient was far higher in the last window than before it. */
  isRising = false;
  private readonly slowdown = new Slowdown(GAIN);
  private readonly origin: Pair;
  private readonly last: Pair;
  private window = FIRST_WINDOW;
  private seen = 0;
  private path = 0;
  private sumOfRoots = 0;

  constructor(
    problem: OracleProblem,
    private readonly point: Pair,
  ) {
    this.origin = problem.newPair();
    this.last = problem.newPair();
    copyPair(point, this.origin);
    copyPair(point, this.last);
  }

  /** Returns the trend at the end of each window. A run that travels straight is gaining, whatever its gradient does. */
  observe(gradientNorm: number): Idling | "gaining" | undefined {
    const { point, slowdown } = this;
    this.path += distance(point, this.last);
    copyPair(point, this.last);
    // A mean of roots heeds neither the spikes of a quasi-Newton method nor the close passes of an orbit.
    this.sumOfRoots += Math.sqrt(gradientNorm);
    if (++this.seen < this.window) return undefined;
    const typical = (this.sumOfRoots / this.seen) * (this.sumOfRoots / this.seen);
    const idle = slowdown.observe(typical, distance(point, this.origin) > DIRECT * this.path);
    this.isRising = typical > ESCAPE * slowdown.record;
    if (this.isRising) slowdown.record = typical;
    const shape =
      this.path / this.seen > LEAST_STEP * (norm(point.x) + norm(point.y)) ? "cycling" : "stalled";
    this.ending = idle >= PATIENCE ? shape : undefined;
    copyPair(point, this.origin);
    this.window *= WINDOW_GROWTH;
    this.seen = this.path = this.sumOfRoots = 0;
    return idle > 0 ? shape : "gaining";
  }
}

function distance(a: Pair, b: Pair): number {
  return Math.sqrt(squaredDistance(a.x, b.x) + squaredDistance(a.y, b.y));
}
