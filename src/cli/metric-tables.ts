// The results of `evaluate`, as tables.
import type { Metrics } from "../model/evaluate.ts";
import type { GroupResult } from "../model/group-metrics.ts";
import type { GroupName } from "../model/groups.ts";
import type { GroupReport } from "../model/report.ts";
import { columns, decimals, percent } from "./format.ts";

/** About a screenful. The JSON has them all. */
const MOST_GROUPS_SHOWN = 30;

type Figure = Exclude<keyof Metrics, "byGroup" | "byClass" | "confusion" | "notes">;

const STYLES: Record<Figure, [title: string, format: (value: number) => string]> = {
  accuracy: ["accuracy", percent],
  majorityAccuracy: ["majority-class accuracy", percent],
  balancedAccuracy: ["balanced accuracy", percent],
  macroF1: ["macro F1", decimals],
  auc: ["AUC", decimals],
  logLoss: ["log loss", decimals],
  rmse: ["RMSE", decimals],
  mae: ["MAE", decimals],
  r2: ["R²", decimals],
  worstTenthLoss: ["loss of the worst tenth", decimals],
  worstGroupAccuracy: ["accuracy of the worst group", percent],
  worstGroupRmse: ["RMSE of the worst group", decimals],
  worstGroupLoss: ["loss of the worst group", decimals],
  equalizedOddsGap: ["equalised-odds gap", percent],
};

export const metricTitle = (metric: Figure) => STYLES[metric][0];

export function metricText(metric: Figure, value = NaN): string {
  return Number.isNaN(value) ? "n/a" : STYLES[metric][1](value);
}

/** A column for each set of metrics, under its name. */
export function metricsTable(sets: [name: string, metrics: Metrics][]): string[] {
  const present = (Object.keys(STYLES) as Figure[]).filter((metric) => sets.some(([, set]) => metric in set));
  const rows = present.map((metric) => [
    metricTitle(metric),
    ...sets.map(([, set]) => metricText(metric, set[metric])),
  ]);
  return columns(sets.length > 1 || sets[0][0] ? [["", ...sets.map(([name]) => name)], ...rows] : rows);
}

/** `fitted` is the report of the fit, if these are its own rows. It adds each group's share and final weight. */
export function groupTable(title: string, { byGroup }: Metrics, fitted?: GroupReport[]): string[] {
  if (!byGroup) return [];
  const keyOf = ({ group, label }: GroupName) => JSON.stringify([group, label]);
  const scored = new Map(byGroup.map((group) => [keyOf(group), group]));
  const all: (GroupResult & Partial<GroupReport>)[] =
    fitted?.map((group) => ({ ...scored.get(keyOf(group)), ...group })) ?? byGroup;
  const score = "rmse" in byGroup[0] ? "rmse" : "accuracy";
  const badness = ({ accuracy, rmse = -Infinity }: GroupResult) =>
    accuracy === undefined ? rmse : -accuracy;
  const isCut = all.length > MOST_GROUPS_SHOWN;
  const shown = isCut ? [...all].sort((a, b) => badness(b) - badness(a)).slice(0, MOST_GROUPS_SHOWN) : all;
  const rows = shown.map((group) => [
    group.name,
    group.rows,
    metricText(score, group[score]),
    metricText("worstGroupLoss", group.loss),
    ...(fitted ? [percent(group.share as number), percent(group.weight as number)] : []),
  ]);
  return [
    isCut ? `${title} (the worst ${shown.length} of ${all.length}; --json has all)` : title,
    ...columns([
      ["group", "rows", metricTitle(score), "loss", ...(fitted ? ["share", "final weight"] : [])],
      ...rows,
    ]),
  ];
}
