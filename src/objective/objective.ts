import type { RowValues } from "../wasm/row-values.ts";
import { clippedAdversary } from "./adversaries/clipped.ts";
import { exponentialAdversary } from "./adversaries/exponential.ts";
import { overGroups } from "./adversaries/groups.ts";
import { uniform } from "./adversaries/uniform.ts";
import type { AdversaryKind } from "./adversary.ts";
import { lookUp } from "./descriptor.ts";
import { type Loss, lossFittingOf } from "./losses/losses.ts";
import type { Regularizer } from "./penalties/penalties.ts";
import type { Uncertainty } from "./uncertainty/sets.ts";

/** What a model was fitted to minimise, with every default filled in. */
export interface Objective {
  loss: Loss;
  robustness: number;
  uncertainty: Required<Uncertainty>;
  regularizer: Required<Regularizer>;
  intercept: boolean;
  /** One for each class, in the order of `classes`; absent when classes count alike. */
  classWeights?: number[];
  /** Absent when the adversary weighs rows. */
  groups?: {
    /** The table's columns that were crossed. Empty if the classes alone are the groups; absent for `data.groups`. */
    columns?: string[];
    /** Those of `columns` whose text is taken exactly. */
    verbatim?: string[];
    byClass: boolean;
    balanced: boolean;
  };
}

/** What computes each set's worst case on the kernels. It is apart from the sets, which a model carries. */
const adversaries: Record<Uncertainty["kind"], (robustness: number, parameters: never) => AdversaryKind> = {
  chi2: (robustness) => clippedAdversary(robustness, Infinity),
  cvar: (robustness, { tail }: { tail: number }) =>
    tail === 1 ? uniform : clippedAdversary(robustness, 1 / tail),
  kl: exponentialAdversary,
};

/** `groups` has each row's group, where the objective has groups. */
export function adversaryOf(
  { loss, robustness, uncertainty }: Objective,
  groups?: { codes: Int32Array; names: unknown[] },
): AdversaryKind<RowValues> {
  const adversaryOfSet = lookUp(adversaries, uncertainty.kind, "uncertainty.kind");
  const kind = robustness === 0 ? uniform : adversaryOfSet(robustness, uncertainty as never);
  const grouped = groups && kind !== uniform ? overGroups(kind, groups.codes, groups.names.length) : kind;
  return lossFittingOf(loss).adversary ?? grouped;
}
