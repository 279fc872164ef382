import { NO_COUPLING } from "../../objective/adversary.ts";
import type { Curvature } from "../../predictors/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Hessian } from "../smooth.ts";
import type { RobustParts } from "./parts.ts";

/** ∇²Φ: the predictor's curvature under the adversary's weights, the coupling of those weights, and the penalty's. */
export class RobustHessian implements Hessian {
  /** The u of a rank-one coupling, or scratch for a general one. */
  private readonly vector: Vector;
  private coupling = NO_COUPLING;
  /** u costs a pass, so it waits for the first product. */
  private hasVector = false;

  /** `x` is the envelope's own, and moves with it. */
  constructor(
    private readonly parts: RobustParts,
    private readonly curvature: Curvature,
    private readonly x: Vector,
  ) {
    this.vector = parts.newVector();
  }

  update(convexly = false): void {
    const { adversary, penalty } = this.parts;
    this.coupling = adversary.differentiate();
    this.hasVector = false;
    this.curvature.store();
    penalty.storeCurvature(this.x);
    if (convexly) penalty.curvature.set(penalty.curvatureBound);
  }

  times(v: Vector, out: Vector): void {
    const { vector } = this;
    const { coefficient, dual, general } = this.coupling;
    const { predictor, penalty, budget, vectors } = this.parts;
    budget.charge(predictor.rows.losses.length);
    if (coefficient !== 0 && !this.hasVector) predictor.gradient(vector, predictor.rows.sensitivities, dual);
    this.hasVector = true;
    this.curvature.times(v, out, general?.derivatives);
    if (coefficient !== 0) vectors.addScaled(out, out, coefficient * vectors.dot(vector, v), vector);
    if (general) {
      general.apply();
      predictor.gradient(vector, general.derivatives, 0);
      vectors.addScaled(out, out, 1, vector);
    }
    vectors.addProduct(out, penalty.curvature, v);
  }
}
