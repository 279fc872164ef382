import type { Vector } from "../../vector.ts";
import type { Envelope } from "../smooth.ts";
import type { RobustParts } from "./parts.ts";

/** Φ: the adversary's best weighting of the predictor's losses, plus the penalty. */
export class RobustEnvelope implements Envelope {
  readonly x: Vector;
  /** Φ at x. */
  objective = NaN;

  constructor(private readonly parts: RobustParts) {
    this.x = parts.newVector();
  }

  value(x: Vector): number {
    const { predictor, budget } = this.parts;
    budget.charge(predictor.rows.losses.length);
    predictor.evaluate(x);
    return this.valueFromLosses(x);
  }

  /** `value` for an x at which the rows have just been evaluated. */
  valueFromLosses(x: Vector): number {
    const { adversary, penalty } = this.parts;
    this.x.set(x);
    this.objective = adversary.maximize() + penalty.value(x);
    return this.objective;
  }

  gradient(out: Vector): void {
    const { predictor, adversary, penalty } = this.parts;
    predictor.gradient(out, predictor.rows.ratios, adversary.dual);
    penalty.addGradient(this.x, 1, out);
  }
}
