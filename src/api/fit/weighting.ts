import { type Data, sum } from "../../data/dataset.ts";
import { listOf } from "../../data/table/table.ts";
import { prepareTraining, type TrainingData } from "../../data/training.ts";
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
  const { loss, warmStart, classWeights: wanted } = options;
  const { labels } = lossOf(loss);
  const numericLabels = labels === "numbers";
  if (wanted && numericLabels) {
    throw new SredaError("INVALID_OPTION", `classWeights needs classes, and the loss "${loss}" has none`);
  }
  const named = new Map(typeof wanted === "object" ? Object.entries(wanted) : []);
  const withoutClasses = [...named.keys()].filter((name) => named.get(name) === 0);
  const earlier = warmStart?.encoding.table;
  const data: WeightedData = prepareTraining(given, { ...options, earlier, numericLabels, withoutClasses });

  // AUC compares the classes pair by pair, so each counts alike whatever its weight.
  const classWeights =
    wanted === "balanced" || labels === "pairs" ? balance(data) : wanted && lookUp(named, data);
  if (classWeights) {
    const { targets, weights } = data;
    data.classWeights = classWeights;
    data.weights = targets.map((target, i) => classWeights[target] * (weights?.[i] ?? 1));
  }
  const grouping = findGroups(data, options);
  if (grouping) {
    data.grouping = grouping;
    data.notes.push(...groupNotes(grouping));
    if (grouping.definition.balanced) data.weights = balanceGroups(grouping, data.weights);
  }
  return data;
}
