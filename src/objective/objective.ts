import type { RowValues } from "../wasm/row-values.ts";
import type { AdversaryKind } from "./adversary.ts";
import { overGroups } from "./groups.ts";
import { type Loss, lossOf } from "./losses/losses.ts";
import type { Regularizer } from "./penalties/penalties.ts";
import { type Uncertainty, uncertaintySetOf } from "./uncertainty/sets.ts";
import { uniform } from "./uncertainty/uniform.ts";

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
  const kind = robustness === 0 ? uniform : set.adversary(robustness, uncertainty);
  const weighing = groups && kind !== uniform ? overGroups(kind, groups.codes, groups.names.length) : kind;
  return lossOf(loss).adversary ?? weighing;
}
