// From a user's options to the objective, and from that to the parts of a linear problem.
import { withDefaults } from "../../checks.ts";
import { invalidData, sum } from "../../data/dataset.ts";
import { SredaError } from "../../errors.ts";
import type { AdversaryKind } from "../../objective/adversary.ts";
import { aucTilt } from "../../objective/losses/auc.ts";
import type { Objective } from "../../objective/objective.ts";
import { chi2 } from "../../objective/uncertainty/chi2.ts";
import { kl } from "../../objective/uncertainty/kl.ts";
import { uniform } from "../../objective/uncertainty/uniform.ts";
import type { LinearSpec } from "../../problems/robust/build.ts";
import type { FitOptions } from "./options.ts";
import type { WeightedData } from "./weighting.ts";

const DEFAULT_TAIL = 0.1;
const NONCONVEX = { kind: "nonconvex", strength: 1e-3, alpha: 10 } as const;

export function weightedMean({ targets, weights }: WeightedData, term = (target: number) => target): number {
  let total = 0;
  for (let i = 0; i < targets.length; i++) total += (weights?.[i] ?? 1) * term(targets[i]);
  return total / (weights ? sum(weights) : targets.length);
}

/** ρ has the unit 1/loss. */
function defaultRobustness(loss: Objective["loss"], data: WeightedData): number {
  if (loss !== "squared") return loss === "auc" ? 0 : 1;
  const mean = weightedMean(data);
  const inverse = 1 / weightedMean(data, (target) => (target - mean) * (target - mean));
  return data.targets.every((target) => target === data.targets[0]) || inverse === Infinity ? 0 : inverse;
}

export function resolveObjective(options: FitOptions, data: WeightedData): Objective {
  const { loss = "logistic", intercept = true, uncertainty = { kind: "chi2" }, regularizer } = options;
  const robustness = options.robustness ?? defaultRobustness(loss, data);
  if (loss === "auc" && (robustness > 0 || uncertainty.kind !== "chi2")) {
    throw new SredaError(
      "UNSUPPORTED",
      'the loss "auc" has an adversary of its own, and takes no robustness or uncertainty',
    );
  }
  if (loss === "auc" && data.classes.length > 2) {
    invalidData(`the loss "auc" needs two classes, and the labels have ${data.classes.length}`);
  }
  const total = data.weights ? sum(data.weights) : data.targets.length;
  return {
    loss,
    robustness,
    uncertainty:
      uncertainty.kind === "cvar"
        ? { kind: "cvar", tail: uncertainty.tail ?? DEFAULT_TAIL }
        : { kind: uncertainty.kind },
    regularizer:
      regularizer?.kind === "nonconvex"
        ? withDefaults<Objective["regularizer"]>(NONCONVEX, regularizer)
        : { kind: "l2", strength: regularizer?.strength ?? 1 / total },
    intercept,
    ...(loss !== "auc" && data.classWeights && { classWeights: data.classWeights }),
  };
}

function chooseAdversary({ loss, robustness, uncertainty }: Objective): AdversaryKind {
  if (loss === "auc") return aucTilt;
  const tail = uncertainty.kind === "cvar" ? uncertainty.tail : 0;
  if (robustness === 0 || tail === 1) return uniform;
  return uncertainty.kind === "kl" ? kl(robustness) : chi2(robustness, 1 / tail);
}

export type Formulation = Pick<
  LinearSpec,
  "matrix" | "loss" | "outputs" | "targets" | "weights" | "adversary" | "penalty" | "intercept"
>;

/** Two classes as targets `gap` apart. A loop, since a typed array's `map` is not inlined. */
function centred(classes: Float64Array, gap: number): Float64Array {
  const targets = new Float64Array(classes.length);
  for (let i = 0; i < targets.length; i++) targets[i] = gap * (classes[i] - 0.5);
  return targets;
}

export function formulate(
  objective: Objective,
  { matrix, targets, classes, weights }: WeightedData,
): Formulation {
  const { loss, regularizer } = objective;
  const outputs = classes.length > 2 ? classes.length : 1;
  const gap = loss === "auc" ? 1 : 2;
  const alpha = regularizer.kind === "nonconvex" ? regularizer.alpha : 0;
  return {
    matrix,
    weights,
    outputs,
    loss: loss !== "logistic" ? "squared" : outputs > 1 ? "softmax" : "logistic",
    targets: classes.length === 2 ? centred(targets, gap) : targets,
    adversary: chooseAdversary(objective),
    penalty: { scale: regularizer.strength * (alpha || 0.5), alpha },
    intercept: objective.intercept || loss === "auc",
  };
}
