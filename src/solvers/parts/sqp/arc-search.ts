import type { FiniteMax } from "../../../problems/oracle/finite-max.ts";
import type { Work } from "../../../problems/problem.ts";
import { addScaled, clamp } from "../../../problems/vector-steps.ts";
import type { Vector } from "../../../vector.ts";
import type { Step, Subproblem } from "./subproblem.ts";

/** A point at which the functions have been called. */
export interface Trial {
  point: Vector;
  values: Vector;
  /** How much lower the largest value is there than at x. */
  fall: number;
  /** The step that led there. */
  step: Step;
}

/** The least share of its promised fall that a step must keep (Armijo). */
const SUFFICIENT = 0.05;
/** At the bottom of a parabola a step keeps half of its promise. Well below that it is corrected, */
const POOR = 0.4;
/** and well above it, it is tried again with less curvature: */
const GOOD = 0.8;
/** by this factor, or by its cube where the functions are all but linear. */
const RELAXATION = 4;
const LINEAR = 0.99;
const MOST_CORRECTIONS = 6;
const MOST_EXTENSIONS = 10;

/** Finds a lower point from one Jacobian. A call costs a small part of what the next Jacobian will, so it tries several. */
export class ArcSearch {
  constructor(
    private readonly problem: FiniteMax,
    private readonly subproblem: Subproblem,
  ) {}

  /** Gives up once the step is too short to promise the `least` fall. */
  *along(step: Step, least: number): Work<Trial | undefined> {
    if (!(step.fall > least)) return undefined;
    let trial = yield* this.correct(step);
    if (trial.fall >= SUFFICIENT * step.fall) return yield* this.extend(trial, step.fall);
    for (let shorter = step; ; ) {
      // To the bottom of the parabola through what is known, within reason.
      shorter = yield* this.shorten(shorter, clamp(0.5 / (1 - trial.fall / shorter.fall), 0.1, 0.5), least);
      if (!(shorter.fall > least)) return undefined;
      trial = yield* this.correct(shorter);
      if (trial.fall >= SUFFICIENT * shorter.fall) return trial;
    }
  }

  *attempt(step: Step): Work<Trial> {
    const { problem } = this;
    const point = problem.x.slice();
    addScaled(point, point, 1, step.move);
    problem.project?.(point);
    const values = new Float64Array(problem.values.length);
    yield* problem.evaluate(point, values);
    return { point, values, fall: problem.objective - problem.largest(values), step };
  }

  /** Stiffens B until the step is about this share as long. Unlike a cut of the step, that keeps it in its valley. */
  private *shorten(step: Step, share: number, least: number): Work<Step> {
    const lengthOf = ({ move }: Step) => Math.sqrt(this.subproblem.metric.curvature(move));
    const wanted = share * lengthOf(step);
    do step = yield* this.subproblem.solve(step.relaxation * clamp(wanted / lengthOf(step), 0.1, 0.8));
    while (step.fall > least && lengthOf(step) > 1.2 * wanted);
    return step;
  }

  /** Fletcher's second-order correction (1982): solves again, with what the gradients missed added to each value. */
  private *correct(step: Step): Work<Trial> {
    const { problem, subproblem } = this;
    let best = yield* this.attempt(step);
    for (let k = 0; k < MOST_CORRECTIONS && best.fall < POOR * step.fall && best.fall > -Infinity; k++) {
      const back = best.step.move.map((entry) => -entry);
      const next = yield* subproblem.solve(step.relaxation, problem.predict(best.values, back));
      const correction = next.move.map((entry, j) => entry - step.move[j]);
      const isSmall = subproblem.metric.curvature(correction) <= subproblem.metric.curvature(step.move);
      if (!(isSmall && next.fall > best.fall + 2 * SUFFICIENT * step.fall)) break;
      const trial = yield* this.attempt(next);
      if (!(trial.fall > best.fall)) break;
      best = trial;
    }
    return best;
  }

  /** BFGS is slow to unlearn curvature that is not there. This solves a linear fit from its first Jacobian. */
  private *extend(best: Trial, promised: number): Work<Trial> {
    for (let k = 0; k < MOST_EXTENSIONS && best.fall > GOOD * promised; k++) {
      const factor = best.fall > LINEAR * promised ? RELAXATION * RELAXATION * RELAXATION : RELAXATION;
      const longer = yield* this.subproblem.solve(factor * best.step.relaxation);
      if (!(LINEAR * longer.fall > promised)) break;
      const trial = yield* this.correct(longer);
      if (!(trial.fall > best.fall)) break;
      [best, promised] = [trial, longer.fall];
    }
    return best;
  }
}
