import type { RowValues } from "../wasm/row-values.ts";
import { clippedAdversary } from "./adversaries/clipped.ts";
import { dualAdversary } from "./adversaries/dual.ts";
import { exponentialAdversary } from "./adversaries/exponential.ts";
import { overGroups } from "./adversaries/groups.ts";
import { uniform } from "./adversaries/uniform.ts";
import type { AdversaryKind } from "./adversary.ts";
import { type Loss, lossOf } from "./losses/losses.ts";
import type { Regularizer } from "./penalties/penalties.ts";
import { type Uncertainty, uncertaintySetOf } from "./uncertainty/sets.ts";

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

/** `groups` has each row's group, where the objective has groups. */
export function adversaryOf(
  { loss, robustness, uncertainty }: Objective,
  groups?: { codes: Int32Array; names: unknown[] },
): AdversaryKind<RowValues> {
  const set = uncertaintySetOf(uncertainty);
  if (lossOf(loss).adversary) return dualAdversary;
  const response = set.response(uncertainty);
  if (robustness === 0 || response.kind === "uniform") return uniform;
  const kind =
    response.kind === "clipped"
      ? clippedAdversary(robustness, response.cap)
      : exponentialAdversary(robustness);
  return groups ? overGroups(kind, groups.codes, groups.names.length) : kind;
}
