import { asDataset, type Data, type Dataset, sum } from "../../data/dataset.ts";
import { listOf } from "../../data/table/table.ts";
import { prepareTraining, type TrainingData, withLabels } from "../../data/training.ts";
import { SredaError, show } from "../../errors.ts";
import { balanceGroups } from "../../model/groups.ts";
import { lossOf } from "../../objective/losses/losses.ts";
import { findGroups, groupNotes, type TrainingGroups } from "./grouping.ts";
import type { FitOptions } from "./options.ts";

export interface WeightedData extends TrainingData {
  /** One for each class. `weights` already includes them. */
  classWeights?: number[];
  grouping?: TrainingGroups;
}

/** The weights that give every class an equal share of the same total. */
function balance({ targets, classes, weights }: TrainingData): number[] {
  const totals = classes.map(() => 0);
  for (let i = 0; i < targets.length; i++) totals[targets[i]] += weights?.[i] ?? 1;
  const share = sum(totals) / classes.length;
  return totals.map((total) => share / total);
}

function lookUp(given: Map<string, number>, { classes }: TrainingData): number[] {
  const names = classes.map(String);
  for (const [name, weight] of given) {
    if (weight === 0 || names.includes(name)) continue;
    throw new SredaError(
      "INVALID_OPTION",
      `classWeights names ${show(name)}, but the classes are ${listOf(classes)}`,
    );
  }
  return names.map((name) => given.get(name) ?? 1);
}

/** Prepares the training rows, with the class weights and then the group weights multiplied into their own. */
export function prepareWeighted(given: Data, options: FitOptions): WeightedData {
  const dataset = asDataset(given);
  const training = withClassWeights(dataset, options);
  const grouping = findGroups(dataset, training, options);
  if (!grouping) return training;
  const weights = grouping.definition.balanced ? balanceGroups(grouping, training.weights) : training.weights;
  return { ...training, grouping, weights, notes: [...training.notes, ...groupNotes(grouping)] };
}

function withClassWeights(data: Dataset, options: FitOptions): WeightedData {
  const { loss, label, warmStart } = options;
  const { labels } = lossOf(loss);
  // A table's coefficients mean nothing under another standardisation, so a warm start keeps its own.
  const encoding = warmStart?.encoding.table && warmStart.encoding;
  const reading = {
    ...options,
    encoding,
    numericLabels: labels === "numbers",
  };
  const { classWeights: wanted } = options;
  if (wanted && labels === "numbers") {
    throw new SredaError("INVALID_OPTION", `classWeights needs classes, and the loss "${loss}" has none`);
  }
  let training = prepareTraining(data, reading);
  if (!wanted && labels !== "pairs") return training;

  const given = new Map(typeof wanted === "object" ? Object.entries(wanted) : []);
  if (lookUp(given, training).includes(0)) {
    const dataset = withLabels(data, { ...reading, label: label ?? encoding?.table?.label });
    const weights = Array.from(dataset.labels ?? [], (name, i) =>
      given.get(String(name)) === 0 ? 0 : (dataset.weights?.[i] ?? 1),
    );
    training = prepareTraining({ ...dataset, weights }, reading);
  }
  // AUC compares the classes pair by pair, so each counts alike whatever its weight.
  const classWeights =
    wanted === "balanced" || labels === "pairs" ? balance(training) : lookUp(given, training);
  const weights = training.targets.map((target, i) => classWeights[target] * (training.weights?.[i] ?? 1));
  return { ...training, weights, classWeights };
}
