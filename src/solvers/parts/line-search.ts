import { roundingError } from "../../problems/rounding.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";

/** The least share of the fall that the slope promises (Armijo), at the usual value of Nocedal and Wright. */
const SUFFICIENT_DECREASE = 1e-4;
/** At the bottom of a parabola the share is one half. Near 1, Φ has hardly begun to curve. */
const NEARLY_LINEAR = 0.8;
/** About the golden ratio, as in the usual bracketing of a minimum. */
const GROWTH = 1.6;
/** A longer step that takes Φ below this share of the last one's is lengthened again. */
const PLUNGE = 0.6;
/** Each failed trial about halves the step or better, and 2⁻⁵⁰ of it is lost in rounding. */
const MAX_TRIALS = 50;

/** Moves x downhill along a direction, and leaves the envelope at the new x. */
export class LineSearch {
  /** Φ at x. */
  objective = NaN;
  /** The multiple of the direction that the last search moved by. */
  length = 0;
  private readonly trial: Vector;

  /** A step that keeps more than the share `extendAbove` of its promised fall is lengthened. */
  constructor(
    private readonly problem: SmoothProblem,
    private readonly x: Vector,
    private readonly extendAbove: number,
  ) {
    this.trial = problem.newVector();
  }

  start(): void {
    this.objective = this.problem.envelope.value(this.x);
  }

  /** Returns false if no length lowers Φ. */
  move(direction: Vector, slope: number): boolean {
    const { objective } = this;
    const rounding = roundingError(objective, this.problem);
    let length = 1;
    let best = 0;
    let bestValue = Infinity;
    let tooFar = Infinity;
    for (let trials = 0; trials < MAX_TRIALS; trials++) {
      const value = this.valueAt(length, direction);
      const share = (value - objective) / (length * slope);
      const better =
        value < bestValue && value <= objective + SUFFICIENT_DECREASE * length * slope + rounding;
      // Where the classes separate, Φ falls like an exponential, and goes on falling after its slope has faded.
      const plunges =
        value < PLUNGE * Math.min(objective, bestValue) && (length > 1 || share > this.extendAbove);
      if (better) {
        best = length;
        bestValue = value;
      } else tooFar = length;
      if (best === 0) {
        // To the bottom of the parabola through what is known, within reason.
        length *= share > -4 ? 1 / (2 - 2 * share) : 0.1;
        continue;
      }
      // A step that stops well short of a steep rise would meet it again, so the gap is narrowed.
      const isSteep = tooFar === Infinity ? plunges || share > this.extendAbove : share > NEARLY_LINEAR;
      const short = isSteep && objective - value > 10 * rounding;
      if ((better && !short) || tooFar <= 1.1 * GROWTH * best || trials >= MAX_TRIALS / 2) {
        this.objective = better ? value : this.valueAt(best, direction);
        this.length = best;
        this.x.set(this.trial);
        return true;
      }
      length = tooFar === Infinity ? length * GROWTH : Math.sqrt(best * tooFar);
    }
    return false;
  }

  private valueAt(length: number, direction: Vector): number {
    this.problem.vectors.addScaled(this.trial, this.x, length, direction);
    return this.problem.envelope.value(this.trial);
  }
}
