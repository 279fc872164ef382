import { type Check, expecting, numberThat } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import { DEFAULT_LOSS, lossFittingOf } from "../../objective/losses/losses.ts";
import type { Objective } from "../../objective/objective.ts";
import { penaltyOf } from "../../objective/penalties/penalties.ts";

/** Past this depth plain tanh layers train poorly, and a longer list is more likely a mistake. */
const MAX_LAYERS = 16;
/** A wider layer is no small network: its weights to another like it would take 2 GiB. */
const MAX_WIDTH = 16384;

export const checkHidden: Check = (value, name) => {
  const isShortList = (list: unknown) => Array.isArray(list) && list.length <= MAX_LAYERS;
  expecting(`an array of up to ${MAX_LAYERS} layer widths, such as [64]`, isShortList)(value, name);
  const checkWidth = numberThat(
    `a whole number between 1 and ${MAX_WIDTH}`,
    (width) => Number.isInteger(width) && width >= 1 && width <= MAX_WIDTH,
  );
  for (const [k, width] of (value as unknown[]).entries()) checkWidth(width, `${name}[${k}]`);
};

/** Refuses what a network cannot be combined with. */
export function checkNetworkObjective(objective: Objective): void {
  if (lossFittingOf(objective.loss).adversary) {
    throw new SredaError(
      "UNSUPPORTED",
      `the loss "${objective.loss}" is for linear models: leave out hidden, or use "${DEFAULT_LOSS}"`,
    );
  }
  if (penaltyOf(objective.regularizer).forKernel(objective.regularizer).l1 !== undefined) {
    throw new SredaError(
      "UNSUPPORTED",
      `the regularizer "${objective.regularizer.kind}" is for linear models: leave out hidden, or use "l2"`,
    );
  }
  if (!objective.intercept) {
    throw new SredaError("UNSUPPORTED", "a network's units need intercepts: leave out hidden or intercept");
  }
}
