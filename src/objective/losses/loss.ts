// A loss's descriptor has two halves, so that a bundle that only predicts carries none of the second.
import type { KernelLoss, LabelledRows, RowValues } from "../../wasm/row-values.ts";
import type { AdversaryKind } from "../adversary.ts";

/** What a model knows of its loss. */
export interface LossFunction {
  /** What the labels are. "pairs" compares each row of one class with each of the other. */
  labels: "classes" | "numbers" | "pairs";
  givesProbabilities: boolean;
  /** The plain form: each row's loss, from scores that are rows × outputs. Absent for pairs. */
  rowLosses?(scores: Float64Array, targets: Float64Array): Float64Array;
}

/** What fitting knows of it besides. */
export interface LossFitting {
  /** What it is called past two classes, if it has a name of its own there. */
  multiclassName?: string;
  /** The least mean loss of a model that ignores the features. Absent for pairs. */
  constantLoss?(rows: LabelledRows): number;
  /** What the kernels take, from each row's class index or number. */
  forKernel(targets: Float64Array, classes: number): { loss: KernelLoss; targets: Float64Array };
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
