import type { ModelParts } from "../../model/saved.ts";
import type { Objective } from "../../objective/objective.ts";
import type { TrainingRows } from "../../predictors/predictor.ts";
import type { RobustSpec } from "../../problems/robust/build.ts";
import type { SmoothChoices, SmoothMethod } from "../../solvers/driver/fit-method.ts";
import type { Plan } from "../../solvers/driver/run.ts";
import type { Vector } from "../../vector.ts";
import type { Workspace } from "../../wasm/threads/workspace.ts";
import type { FitOptions } from "./options.ts";
import type { WeightedData } from "./weighting.ts";

/** All that is settled about a fit before it is given to one kind of predictor. */
export interface FitTask {
  options: FitOptions;
  data: WeightedData;
  objective: Objective;
  rows: TrainingRows;
  spec: RobustSpec;
  method: SmoothMethod;
  choices: SmoothChoices;
}

/** A task laid out in memory for one kind of predictor. */
export interface Training {
  workspace: Workspace;
  /** Sets the start and chooses the solver. Apart from the set-up, so that the workspace is closed if it throws. */
  plan(): Plan;
  /** Every training row's loss at x, in the order given. */
  rowLosses(x: Vector): Float64Array;
  /** Copies the model's parameters out of x. */
  read(x: Vector): Pick<ModelParts, "weights" | "intercepts" | "hiddenLayers"> & {
    /** Given if the run chose its own strength. */
    regularizer?: Objective["regularizer"];
    notes?: string[];
  };
}
