import type { Curvature } from "../../predictors/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Hessian } from "../smooth.ts";
import type { RobustParts } from "./parts.ts";

/** ∇²Φ: the predictor's curvature under the adversary's weights, the coupling of those weights, and the penalty's. */
export class RobustHessian implements Hessian {
  private readonly coupling: Vector;
  private couplingCoefficient = 0;

  /** `x` is the envelope's own, and moves with it. */
  constructor(
    private readonly parts: RobustParts,
    private readonly curvature: Curvature,
    private readonly x: Vector,
  ) {
    this.coupling = parts.newVector();
  }

  update(convexly = false): void {
    const { predictor, adversary, penalty } = this.parts;
    const { coefficient, dual } = adversary.differentiate();
    this.couplingCoefficient = coefficient;
    if (coefficient !== 0) predictor.gradient(this.coupling, predictor.rows.sensitivities, dual);
    this.curvature.store();
    penalty.storeCurvature(this.x);
    if (convexly) penalty.curvature.set(penalty.curvatureBound);
  }

  times(v: Vector, out: Vector): void {
    const { coupling, couplingCoefficient } = this;
    const { predictor, penalty, budget, vectors } = this.parts;
    budget.charge(predictor.rows.losses.length);
    this.curvature.times(v, out);
    if (couplingCoefficient !== 0)
      vectors.addScaled(out, out, couplingCoefficient * vectors.dot(coupling, v), coupling);
    vectors.addProduct(out, penalty.curvature, v);
  }
}
