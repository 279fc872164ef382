import type { Dataset } from "../../data/dataset.ts";
import { positionFinder } from "../../data/table/roles.ts";
import { asTable, listOf } from "../../data/table/table.ts";
import type { TrainingData } from "../../data/training.ts";
import { SredaError } from "../../errors.ts";
import {
  columnList,
  crossFactors,
  type Factor,
  type Grouping,
  groupMeans,
  groupTotals,
  readFactors,
  splitByClass,
} from "../../model/groups.ts";
import type { GroupReport } from "../../model/report.ts";
import type { Objective } from "../../objective/objective.ts";
import { worstCase } from "../../objective/uncertainty/sets.ts";
import type { FitOptions } from "./options.ts";

/** The mean loss of fewer rows than this has a standard error of about a third of itself. */
const TINY_GROUP = 10;

export interface TrainingGroups extends Grouping {
  /** What the model keeps of them. */
  definition: NonNullable<Objective["groups"]>;
}

/** The values that define the groups, for all rows of what `withLabels` gave. Empty if there are none. */
export function givenFactors(dataset: Dataset, options: FitOptions): Factor[] {
  const columns = columnList(options.groups);
  if (columns.length > 0 && dataset.groups != null) {
    throw new SredaError(
      "INVALID_OPTION",
      "give the groups as the option groups or as data.groups, not both",
    );
  }
  const table = columns.length > 0 && asTable(dataset.features);
  // For its error, which suggests a name. `evaluate` does without, to keep a bundle that predicts small.
  if (table) for (const column of columns) positionFinder(table)(column, "groups");
  return readFactors(dataset, columns, dataset.labels?.length ?? 0);
}

export function findGroups(
  { dataset, targets, classes, keptRows }: TrainingData,
  options: FitOptions,
): TrainingGroups | undefined {
  const factors = givenFactors(dataset, options);
  const { groupByClass: byClass = factors.length > 0 && classes.length > 0, groupWeights } = options;
  if (factors.length === 0 && !byClass) {
    if (groupWeights) throw new SredaError("INVALID_OPTION", "groupWeights needs groups or groupByClass");
    return undefined;
  }
  const unsplit = crossFactors(factors, targets.length, keptRows);
  const namesOf = (some: Factor[]) => some.flatMap(({ name }) => name ?? []);
  const verbatim = namesOf(factors.filter((factor) => factor.verbatim));
  const definition = {
    ...(dataset.groups == null && { columns: namesOf(factors) }),
    ...(verbatim.length > 0 && { verbatim }),
    byClass,
    balanced: groupWeights !== undefined,
  };
  return { ...(byClass ? splitByClass(unsplit, targets, classes) : unsplit), definition };
}

export function groupNotes(groups: Grouping): string[] {
  if (groups.names.length === 1) return ["All rows are in one group, so the adversary has nothing to weigh."];
  const rows = groupTotals(groups);
  const tiny = groups.names.filter((_, g) => rows[g] < TINY_GROUP).map(({ name }) => name);
  if (tiny.length === 0) return [];
  const subject =
    tiny.length === 1 ? `The group ${listOf(tiny)} has` : `${tiny.length} groups (${listOf(tiny)}) have`;
  return [
    `${subject} fewer than ${TINY_GROUP} rows, so the fit may follow their noise: merge them into others, or lower the robustness.`,
  ];
}

export function reportGroups(
  groups: Grouping,
  rowLosses: Float64Array,
  weights: Float64Array | undefined,
  { robustness, uncertainty }: Objective,
): GroupReport[] {
  const rows = groupTotals(groups);
  const totals = groupTotals(groups, weights);
  const total = totals.reduce((sum, part) => sum + part);
  const losses = groupMeans(groups, rowLosses, weights);
  const y = worstCase(losses, totals, robustness, uncertainty);
  return groups.names.map((name, g) => ({
    ...name,
    rows: rows[g],
    share: totals[g] / total,
    weight: y[g],
    loss: losses[g],
  }));
}
