import type { Problem } from "../../problems/problem.ts";
import { roundingError } from "../../problems/rounding.ts";

/** Newton's method doubles its digits at each step, so this many steps without a gain mean that none are left. */
const MAX_IDLE_STEPS = 4;
/** A gradient below this share of the least so far is a gain, even if Φ's fall is lost in rounding. */
const GRADIENT_GAIN = 0.9;

/** Notices when neither Φ nor its gradient falls any more. */
export class StallDetector {
  private leastNorm = Infinity;
  idleSteps = 0;

  constructor(private readonly problem: Problem) {}

  get stalled(): boolean {
    return this.idleSteps > MAX_IDLE_STEPS;
  }

  noteGradient(norm: number): void {
    if (norm < GRADIENT_GAIN * this.leastNorm) this.idleSteps = 0;
    this.leastNorm = Math.min(norm, this.leastNorm);
  }

  noteStep(objectiveBefore: number, objective: number): void {
    const fell = objectiveBefore - objective > roundingError(objectiveBefore, this.problem);
    this.idleSteps = fell ? 0 : this.idleSteps + 1;
  }
}
