// Rows that `sreda fit --holdout` keeps out of the fit.
import { stratify } from "../api/cross-validate/folds.ts";
import type { FitOptions } from "../api/fit/options.ts";
import type { Dataset, Label, Labels } from "../data/dataset.ts";
import { selectRows } from "../data/select.ts";
import { counted } from "../data/table/table.ts";
import { withLabels } from "../data/training.ts";
import { show } from "../errors.ts";
import { DEFAULT_LOSS, lossOf } from "../objective/losses/losses.ts";
import { createRandom } from "../random.ts";
import { toNumber, usageError } from "./command.ts";

export function toShare(text: string, name: string): number {
  const share = text.endsWith("%") ? toNumber(text.slice(0, -1), name) / 100 : toNumber(text, name);
  if (share > 0 && share < 1) return share;
  throw usageError(`${name} takes a share between 0 and 1, such as 0.2 or 20%, not ${show(text)}`);
}

/**
 * Holds out this share of each class and group, at random, but never the last row of a class.
 * In `training` those rows have weight 0, so that the others keep their numbers.
 */
export function holdOut(given: Dataset, share: number, options: FitOptions) {
  const data = withLabels(given, {});
  const labels = data.labels as Labels;
  const hasClasses = lossOf(options.loss ?? DEFAULT_LOSS).labels !== "numbers";
  const classes = hasClasses ? [...new Set(Array.from(labels))].filter((label) => label !== null) : [];
  const inTurn = stratify(data, classes as Label[], options, createRandom(options.seed)).flat();

  const classOf = (row?: number) => (row === undefined ? undefined : hasClasses && labels[row]);
  const weights = data.weights ? Float64Array.from(data.weights) : new Float64Array(labels.length).fill(1);
  const held: number[] = [];
  const trained = new Set<unknown>();
  for (const [k, row] of inTurn.entries()) {
    const isDue = Math.round((k + 1) * share) > Math.round(k * share);
    const isNeeded = !trained.has(classOf(row)) && classOf(inTurn[k + 1]) !== classOf(row);
    if (isDue && !isNeeded) held.push(row);
    else trained.add(classOf(row));
  }
  for (const row of held) weights[row] = 0;
  if (held.length === 0 && trained.size > inTurn.length / 2) {
    throw usageError(
      "--holdout finds hardly a class with a row to spare; to predict a number, use --loss squared",
    );
  }
  if (held.length === 0) {
    throw usageError(`--holdout ${share} of ${counted(inTurn.length, "row")} leaves no row to hold out`);
  }
  held.sort((a, b) => a - b);
  return { training: { ...data, weights }, heldOut: selectRows(data, held), count: held.length };
}
