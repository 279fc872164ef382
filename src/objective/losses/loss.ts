import type { Loss as LossKernel } from "../../wasm/layouts.generated.ts";
import type { LabelledRows, RowValues } from "../../wasm/row-values.ts";
import type { AdversaryKind } from "../adversary.ts";

export interface LossFunction {
  /** What the labels are. "pairs" compares each row of one class with each of the other. */
  labels: "classes" | "numbers" | "pairs";
  givesProbabilities: boolean;
  /** The plain form: a row's loss from its score for each class; a regression's is the second. Absent for pairs. */
  rowLoss?(scores: number[], target: number): number;
  /** What the kernels take, from each row's class index or number. */
  forKernel(
    targets: Float64Array,
    classes: number,
  ): { kernel: keyof typeof LossKernel; targets: Float64Array };
  /** ρ has the unit 1/loss. */
  defaultRobustness(rows: LabelledRows): number;
  /** For a loss that is a minimax problem of its own, and so takes no uncertainty set. */
  adversary?: AdversaryKind<RowValues>;
}

/** Two classes as targets `gap` apart. A loop, since a typed array's `map` is not inlined. */
export function centredTargets(classes: Float64Array, gap: number): Float64Array {
  const targets = new Float64Array(classes.length);
  for (let i = 0; i < targets.length; i++) targets[i] = gap * (classes[i] - 0.5);
  return targets;
}
