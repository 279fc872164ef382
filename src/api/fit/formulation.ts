// From a user's options to the objective, and from that to the parts of a problem.
import { withDefaults } from "../../checks.ts";
import { sum } from "../../data/dataset.ts";
import { invalidData, SredaError } from "../../errors.ts";
import { DEFAULT_LOSS, lossFittingOf, lossOf } from "../../objective/losses/losses.ts";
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
  const { labels } = lossOf(loss);
  const { adversary: ownAdversary, defaultRobustness } = lossFittingOf(loss);
  const robustness = options.robustness ?? defaultRobustness(data);
  const asksForSet = robustness > 0 || uncertainty.kind !== DEFAULT_UNCERTAINTY.kind;
  if (ownAdversary && (asksForSet || data.grouping)) {
    throw new SredaError(
      "UNSUPPORTED",
      `the loss "${loss}" has an adversary of its own, and takes no ${asksForSet ? "robustness or uncertainty" : "groups"}`,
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
  return {
    rows: {
      matrix,
      weights,
      ...lossFittingOf(objective.loss).forKernel(targets, classes.length),
      outputs: classes.length > 2 ? classes.length : 1,
      // A loss on pairs cannot see an intercept, and uses it for the classes' centre.
      intercept: objective.intercept || lossOf(objective.loss).labels === "pairs",
    },
    adversary: adversaryOf(objective, grouping),
    penalty: penaltyOf(objective.regularizer).forKernel(objective.regularizer),
  };
}
