// From a user's options to the objective, and from that to the parts of a problem.
import { withDefaults } from "../../checks.ts";
import { sum } from "../../data/dataset.ts";
import { invalidData, SredaError } from "../../errors.ts";
import { DEFAULT_LOSS, lossOf } from "../../objective/losses/losses.ts";
import { adversaryOf, type Objective } from "../../objective/objective.ts";
import { penaltyOf, type Regularizer } from "../../objective/penalties/penalties.ts";
import { type Uncertainty, uncertaintySetOf } from "../../objective/uncertainty/sets.ts";
import type { TrainingRows } from "../../predictors/predictor.ts";
import type { RobustSpec } from "../../problems/robust/build.ts";
import type { FitOptions } from "./options.ts";
import type { WeightedData } from "./weighting.ts";

const DEFAULT_UNCERTAINTY = { kind: "chi2" } as const;
const DEFAULT_REGULARIZER = { kind: "l2" } as const;

function completed<Given extends { kind: string }>(given: Given, defaults: object): Required<Given> {
  return withDefaults({ kind: given.kind, ...defaults }, given) as Required<Given>;
}

export function resolveObjective(options: FitOptions, data: WeightedData): Objective {
  const {
    loss = DEFAULT_LOSS,
    intercept = true,
    uncertainty = DEFAULT_UNCERTAINTY,
    regularizer = DEFAULT_REGULARIZER,
  } = options;
  const { adversary: ownAdversary, labels, defaultRobustness } = lossOf(loss);
  const robustness = options.robustness ?? defaultRobustness(data);
  if (ownAdversary && (robustness > 0 || uncertainty.kind !== DEFAULT_UNCERTAINTY.kind)) {
    throw new SredaError(
      "UNSUPPORTED",
      `the loss "${loss}" has an adversary of its own, and takes no robustness or uncertainty`,
    );
  }
  if (ownAdversary && data.grouping) {
    throw new SredaError(
      "UNSUPPORTED",
      `the loss "${loss}" has an adversary of its own, and takes no groups`,
    );
  }
  if (labels === "pairs" && data.classes.length > 2) {
    invalidData(`the loss "${loss}" needs two classes, and the labels have ${data.classes.length}`);
  }
  const totalWeight = data.weights ? sum(data.weights) : data.targets.length;
  return {
    loss,
    robustness,
    uncertainty: completed<Uncertainty>(uncertainty, uncertaintySetOf(uncertainty).defaults),
    regularizer: completed<Regularizer>(regularizer, penaltyOf(regularizer).defaults(totalWeight)),
    intercept,
    ...(labels !== "pairs" && data.classWeights && { classWeights: data.classWeights }),
    ...(data.grouping && { groups: data.grouping.definition }),
  };
}

export interface Formulation extends Pick<RobustSpec, "adversary" | "penalty"> {
  rows: TrainingRows;
}

export function formulate(
  objective: Objective,
  { matrix, targets, classes, weights, grouping }: WeightedData,
): Formulation {
  const loss = lossOf(objective.loss);
  const taken = loss.forKernel(targets, classes.length);
  return {
    rows: {
      matrix,
      weights,
      targets: taken.targets,
      loss: taken.kernel,
      outputs: classes.length > 2 ? classes.length : 1,
      // A loss on pairs cannot see an intercept, and uses it for the classes' centre.
      intercept: objective.intercept || loss.labels === "pairs",
    },
    adversary: adversaryOf(objective, grouping),
    penalty: penaltyOf(objective.regularizer).forKernel(objective.regularizer),
  };
}
