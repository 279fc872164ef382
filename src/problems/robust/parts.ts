import type { Budget } from "../../budget.ts";
import type { Adversary } from "../../objective/adversary.ts";
import type { Predictor } from "../../predictors/predictor.ts";
import type { Vector } from "../../vector.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import type { Vectors } from "../../wasm/vectors.ts";

/** What a robust problem is composed of. All of it lies in one arena. */
export interface RobustParts {
  predictor: Predictor;
  adversary: Adversary;
  penalty: Penalty;
  budget: Budget;
  vectors: Vectors;
  /** A zeroed vector as long as x. */
  newVector(): Vector;
}
