// What a model says of labelled rows: its metrics, and the adversary's weights.
import { fields } from "../checks.ts";
import type { Data } from "../data/dataset.ts";
import { alignTable } from "../data/table/align.ts";
import { nameFinder } from "../data/table/names.ts";
import { asTable, listOf } from "../data/table/table.ts";
import { invalidData } from "../errors.ts";
import { worstCase } from "../objective/uncertainty/sets.ts";
import { type GroupMetrics, groupMetrics } from "./group-metrics.ts";
import {
  balanceGroups,
  columnList,
  crossFactors,
  type Factor,
  type Grouping,
  type GroupOptions,
  groupChecks,
  groupMeans,
  groupTotals,
  readFactors,
  splitByClass,
} from "./groups.ts";
import { type OverallMetrics, overallMetrics } from "./metrics.ts";
import type { ModelParts } from "./saved.ts";
import { type ScoredRows, type Scorer, scoredRows } from "./scored-rows.ts";

export interface Metrics extends OverallMetrics, GroupMetrics {
  /** Present when there is something to know, such as rows of a class that the model lacks. */
  notes?: string[];
}

/**
 * The groups that were asked for, or else the data's, or else the model's own columns.
 * A string says what is missing, where the model has groups and these rows do not.
 */
function findFactors(
  model: ModelParts,
  { dataset, count: rows }: ScoredRows,
  asked: GroupOptions["groups"],
): Factor[] | string {
  const own = model.objective.groups;
  if (asked === undefined && (dataset.groups != null || !own)) return readFactors(dataset, [], rows);
  const trained = model.encoding.table;
  const given = asTable(dataset.features);
  const table = given && trained ? alignTable(given, trained) : given;
  const categorical = trained?.inputs.filter((input) => input.kind === "category") ?? [];
  const roles = {
    categorical: [...categorical.map(({ name }) => name), ...(own?.columns ?? [])],
    verbatim: [
      ...categorical.flatMap(({ name, verbatim }) => (verbatim ? name : [])),
      ...(own?.verbatim ?? []),
    ],
  };
  const read = (columns: readonly (string | number)[]) =>
    readFactors({ features: table ?? dataset.features }, columns, rows, roles);
  if (asked !== undefined) return read(columnList(asked));
  if (!own?.columns) return "the data has no groups";
  const find = nameFinder(table?.names ?? []);
  const absent = own.columns.filter((name) => find(name) < 0);
  return absent.length > 0 ? `the data lacks the group column ${listOf(absent)}` : read(own.columns);
}

export function evaluate(model: Scorer, data: Data, options: GroupOptions): Metrics {
  fields(groupChecks)(options, "options");
  const { classes, objective } = model;
  const scored = scoredRows(model, data);
  const { rows, notes } = scored;
  const metrics: Metrics = overallMetrics(scored, classes);
  const factors = findFactors(model, scored, options.groups);
  if (typeof factors === "string") notes.push(`No results by group: ${factors}.`);
  else {
    const byClass =
      options.groupByClass ?? objective.groups?.byClass ?? (factors.length > 0 && classes.length > 0);
    if (factors.length > 0 || byClass) {
      Object.assign(
        metrics,
        groupMetrics(scored, crossFactors(factors, rows.length, rows), byClass, classes),
      );
    }
  }
  return notes.length > 0 ? { ...metrics, notes } : metrics;
}

/** The groups that the model's adversary weighs. Without groups, each row is one. */
function adversarysGroups(model: ModelParts, scored: ScoredRows): Grouping {
  const { rows, targets } = scored;
  const own = model.objective.groups;
  if (!own) return { codes: rows.map((_, i) => i), names: new Array(rows.length) };
  const factors = findFactors(model, scored, own.columns?.length === 0 ? [] : undefined);
  if (typeof factors === "string") invalidData(`this model's adversary weighs groups, and ${factors}`);
  const unsplit = crossFactors(factors, rows.length, rows);
  return own.byClass ? splitByClass(unsplit, targets, model.classes) : unsplit;
}

/** A group's weight is shared among its rows by their own weights. */
export function worstCaseWeights(model: Scorer, data: Data): Float64Array {
  const { classWeights, robustness, uncertainty, groups } = model.objective;
  const scored = scoredRows(model, data);
  const y = new Float64Array(scored.count);
  const { rows, targets, knownWeights, losses } = scored;
  const grouping = adversarysGroups(model, scored);
  const weighted = knownWeights.map((weight, i) => weight * (classWeights?.[targets[i]] ?? 1));
  const centre = groups?.balanced ? balanceGroups(grouping, weighted) : weighted;

  const totals = groupTotals(grouping, centre);
  const counting = (values: Float64Array) => values.filter((_, g) => totals[g] > 0);
  if (counting(totals).length === 0) invalidData("every row's class has weight 0");
  const meanLosses = groups ? groupMeans(grouping, losses as Float64Array, centre) : (losses as Float64Array);
  const chosen = worstCase(counting(meanLosses), counting(totals), robustness, uncertainty);
  let next = 0;
  const groupWeights = totals.map((total) => (total > 0 ? chosen[next++] : 0));
  grouping.codes.forEach((g, i) => {
    if (centre[i] > 0) y[rows[i]] = groupWeights[g] * (centre[i] / totals[g]);
  });
  return y;
}
