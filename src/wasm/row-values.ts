import type { Arena } from "./arena.ts";

/** All that an adversary sees: the losses of its items, which are rows or groups, and their weights. */
export interface LossVector {
  readonly losses: Float64Array;
  /** Each item's share p, times the number of items, so that their mean is 1. */
  readonly weights: Float64Array;
  /** The adversary's weights as likelihood ratios, y/p. */
  readonly ratios: Float64Array;
  /** ∂ratio/∂loss of each item, while the threshold is held. */
  readonly sensitivities: Float64Array;
}

/** Where a predictor and an adversary meet: one writes `losses` and `slopes`, and the other `ratios`. */
export interface RowValues extends LossVector {
  /** The given row behind each stored one. Everything here goes by stored rows. */
  readonly order: Int32Array;
  readonly targets: Float64Array;
  /** ∂loss/∂score: `stride` entries for each row. */
  readonly slopes: Float64Array;
}

/** What the predictors and solvers know of a loss. */
export interface KernelLoss {
  /** Its member of `Loss`, in assembly/objective/losses.ts. */
  code: number;
  /**
   * Whether a slope is a class's probability, less 1 for the row's own class. Slopes are then bounded, and the
   * curvature vanishes with the loss. Otherwise a slope is the error in a number.
   */
  probabilistic: boolean;
  /** d²loss/dscore² from the slope, for one output. */
  curvature(slope: number): number;
}

export interface LabelledRows {
  /** ±1, a class index or a number, as the loss takes them. */
  targets: Float64Array;
  /** Positive; only their shares count. */
  weights?: Float64Array;
}

export function createLossVector(arena: Arena, count: number): LossVector {
  const perItem = () => arena.paddedFloats(count);
  return { losses: perItem(), weights: perItem(), ratios: perItem(), sensitivities: perItem() };
}

/** Takes 5 + `stride` floats a row from the arena. */
export function createRowValues(
  arena: Arena,
  given: LabelledRows,
  order: Int32Array,
  stride: number,
): RowValues {
  const count = order.length;
  const vector = createLossVector(arena, count);
  const targets = arena.paddedFloats(count);
  for (let i = 0; i < count; i++) targets[i] = given.targets[order[i]];
  if (!given.weights) vector.weights.fill(1);
  else {
    const mean = given.weights.reduce((sum, weight) => sum + weight, 0) / count;
    for (let i = 0; i < count; i++) vector.weights[i] = given.weights[order[i]] / mean;
  }
  return { ...vector, order, targets, slopes: arena.paddedFloats(count, stride) };
}
