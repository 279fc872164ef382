import type { FiniteMax } from "../../../problems/oracle/finite-max.ts";
import type { Vector } from "../../../vector.ts";
import type { Step } from "./subproblem.ts";

/** x has run away at this many times its scale at the start, and the value at the square of that. */
const UNBOUNDED = 1e20;
/** The share of its extent to which x is resolved at a root: by rounding at a simple one, */
const SIMPLE_ROOT = 4 * Number.EPSILON;
/** and by differences at a multiple one, where the slopes have faded too. */
const MULTIPLE_ROOT = 1e-9;
const FADED = 1e-6;

/** How far x has come. No share of an optimum of 0 or of −∞ is ever reached, so those two are told by this. */
export class Travel {
  /** The largest that each entry has been. */
  private readonly extent: Vector;
  private readonly farthest: Vector;
  private readonly lowest: number;
  private largestSwing = 0;

  constructor(private readonly problem: FiniteMax) {
    this.extent = problem.x.map(Math.abs);
    this.farthest = problem.scales().map((scale, j) => UNBOUNDED * Math.max(scale, this.extent[j]));
    this.lowest = -UNBOUNDED * UNBOUNDED * problem.valueSize;
  }

  /** To be called after each move. */
  hasRunAway(): boolean {
    const { extent, farthest, problem } = this;
    for (const [j, entry] of problem.x.entries()) extent[j] = Math.max(extent[j], Math.abs(entry));
    return problem.objective < this.lowest || extent.some((entry, j) => entry > farthest[j]);
  }

  /** Whether a move too small to resolve would account for the whole value, and for all that the step promises. */
  isAtZero({ active, fall }: Step): boolean {
    let swing = 0;
    for (const { gradient, index } of active) {
      if (index === undefined) continue;
      swing = Math.max(
        swing,
        gradient.reduce((sum, slope, j) => sum + Math.abs(slope) * this.extent[j], 0),
      );
    }
    this.largestSwing = Math.max(this.largestSwing, swing);
    const resolution = swing < FADED * this.largestSwing ? MULTIPLE_ROOT : SIMPLE_ROOT;
    return Math.max(Math.abs(this.problem.objective), fall) < resolution * swing;
  }
}
