import { roundingError } from "../../problems/rounding.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import type { Vector } from "../../vector.ts";
import { LineSearch, type SearchRule } from "./line-search.ts";

/** About the golden ratio, as in the usual bracketing of a minimum. */
const GROWTH = 1.6;
/** A longer step that takes Φ below this share of the last one's is lengthened again. */
const PLUNGE = 0.6;
/** Far past the bottom Φ is no parabola, so a step is cut by at most this. */
const MOST_CUT = 10;

/** The line search on values of Φ. It moves x downhill along a direction, and leaves the envelope at the new x. */
export class ValueSearch {
  private readonly trial: Vector;
  private readonly rule: SearchRule;

  /** A step that removes less than the share `removed` of the slope is lengthened. */
  constructor(
    private readonly problem: SmoothProblem,
    private readonly x: Vector,
    removed: number,
  ) {
    this.trial = problem.newVector();
    // Armijo's share is the usual one of Nocedal and Wright.
    this.rule = { kept: 1e-4, removed, removedIfBracketed: 0.4, growth: () => GROWTH };
  }

  /** From Φ at x, to Φ and the multiple of the direction that it moved by. That is 0 if no length lowers Φ. */
  move(from: number, direction: Vector, slope: number): { objective: number; length: number } {
    const { problem, x, trial } = this;
    const rounding = roundingError(from, problem);
    const valueAt = (length: number) => {
      problem.vectors.addScaled(trial, x, length, direction);
      return problem.envelope.value(trial);
    };
    const search = new LineSearch(this.rule);
    for (let lowest = Infinity; ; ) {
      const { length } = search;
      const value = valueAt(length);
      const kept = (from - value + rounding) / (-length * slope);
      // A fall that is lost in rounding says nothing of the slope.
      const removed = Math.abs(from - value) > 10 * rounding ? Math.min(2 - 2 * kept, MOST_CUT) : 1;
      // Where the classes separate, Φ falls like an exponential, and goes on falling after its slope has faded.
      const plunges = length > 1 && search.tooLong === Infinity && value < PLUNGE * lowest;
      const isDone = search.accepts(value < lowest ? kept : 0, plunges ? 0 : removed);
      if (search.best === length) lowest = value;
      // A bracket within one growth has too little left to gain for another pass.
      if (!isDone && !search.isExhausted && search.tooLong > 1.1 * GROWTH * search.best) continue;
      const objective = search.best === length ? value : valueAt(search.best);
      x.set(trial);
      return { objective, length: search.best };
    }
  }
}
