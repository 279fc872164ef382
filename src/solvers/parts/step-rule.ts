import type { Measurement } from "../../problems/problem.ts";
import type { Traits } from "../driver/solver.ts";

/** The ratio of actual to predicted fall in Φ that SREDA's step aims for. Trust regions call 0.75 very good. */
const TARGET_RATIO = 0.7;
/** A baseline's noise swamps the predicted fall, so its step just grows by this while Φ falls. */
const PLAIN_GROWTH = 1.25;
/** What a rejected step is divided by. Trust-region methods use 2 to 4. */
const FIRST_CUT = 3;
/** A rise in Φ by this factor is no sampling noise. */
const BLOW_UP = 1.5;

export interface Judgement {
  /** False if the run should go back to the last point that was kept. */
  isKept: boolean;
  /** Whether less than half of the hoped-for share of the fall came true. */
  isPoor: boolean;
  /** What to multiply the step by. */
  factor: number;
}

/** The trust-region rule for a step (Nocedal and Wright 2006, chapter 4), applied to a period of steps at a time. */
export class StepRule {
  /** At the last point that was kept. Without one, any point is kept. */
  private last?: Measurement;
  private cut = FIRST_CUT;

  /** `rounding` gives the error in a value of Φ. With `everyCutDeepens`, any rise counts as a blow-up. */
  constructor(
    private readonly estimator: Traits["estimator"],
    private readonly rounding: (objective: number) => number,
    private readonly everyCutDeepens = false,
  ) {}

  /** Whether the next cut would be a deeper one. */
  get hasDeepened(): boolean {
    return this.cut > FIRST_CUT;
  }

  /** Sets the point that the next one is compared with. */
  keep(measurement?: Measurement): void {
    this.last = measurement;
    this.cut = FIRST_CUT;
  }

  judge({ objective, gradientNorm, predictedFall = 0 }: Measurement): Judgement {
    const { last, estimator, cut } = this;
    if (!last) return { isKept: true, isPoor: false, factor: 1 };
    const rounding = this.rounding(last.objective);
    const ratio = (last.objective - objective + rounding) / (Math.max(0, predictedFall) + rounding);
    const isKept = ratio >= 0 && gradientNorm >= 0;
    let factor = PLAIN_GROWTH;
    if (!isKept) {
      const blewUp = !(objective < BLOW_UP * last.objective);
      // Under sampling noise Φ rises about half of the time, however short the step.
      factor = 1 / (estimator === "minibatch" && !blewUp ? PLAIN_GROWTH : cut);
      // Blow-ups in a row cut harder each time, so a step a million times too long costs five periods.
      if (blewUp || this.everyCutDeepens) this.cut = Math.min(cut * FIRST_CUT, 1000);
    } else if (predictedFall < 10 * rounding) {
      // Once Φ's fall is lost in rounding, only the gradient can tell that the step is too long.
      factor = gradientNorm < last.gradientNorm ? 1 : 1 / PLAIN_GROWTH;
    } else if (estimator === "recursive")
      factor = Math.min(2, Math.sqrt((1 - TARGET_RATIO) / Math.max(0, 1 - ratio)));
    return { isKept, isPoor: !(ratio >= TARGET_RATIO / 2), factor };
  }
}
