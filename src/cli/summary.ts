// The findings of `sreda fit`, for people and for programs.

import type { CrossValidation } from "../api/cross-validate/cross-validate.ts";
import { counted } from "../data/table/learn-table.ts";
import { listOf } from "../data/table/table.ts";
import type { Metrics } from "../model/evaluate.ts";
import type { OverallMetrics } from "../model/metrics.ts";
import type { Model } from "../model/model.ts";
import type { Findings } from "./findings.ts";
import { inFlagTerms } from "./fit-flags.ts";
import { columns, paragraphs, percent, plainText, short } from "./format.ts";

const MOST_CLASSES_NAMED = 8;

const decimals = (value: number) =>
  Math.abs(value) >= 0.01 && Math.abs(value) < 1e5 ? value.toFixed(4) : short(value);

const METRIC_STYLES: Record<
  keyof OverallMetrics | CrossValidation["metric"],
  [title: string, format: (value: number) => string]
> = {
  accuracy: ["accuracy", percent],
  majorityAccuracy: ["majority-class accuracy", percent],
  balancedAccuracy: ["balanced accuracy", percent],
  auc: ["AUC", decimals],
  logLoss: ["log loss", decimals],
  rmse: ["RMSE", decimals],
  mae: ["MAE", decimals],
  r2: ["R²", decimals],
  worstTenthLoss: ["loss of the worst tenth", decimals],
  worstGroupAccuracy: ["accuracy of the worst group", percent],
  worstGroupLoss: ["loss of the worst group", decimals],
};

function metricText(metric: keyof OverallMetrics | CrossValidation["metric"], value = NaN): string {
  return Number.isNaN(value) ? "n/a" : METRIC_STYLES[metric][1](value);
}

/** A column for each set of metrics, under its name. */
function metricsTable(sets: Record<string, Metrics>): string[] {
  const all = Object.values(sets);
  const present = (Object.keys(METRIC_STYLES) as (keyof OverallMetrics | CrossValidation["metric"])[]).filter(
    (metric) => metric in all[0],
  );
  const row = (metric: keyof OverallMetrics | CrossValidation["metric"]) => [
    METRIC_STYLES[metric][0],
    ...all.map((set) => metricText(metric, set[metric])),
  ];
  return columns([["", ...Object.keys(sets)], ...present.map(row)]);
}

function describeObjective({ objective, classes }: Model): string {
  const { loss, robustness, uncertainty, regularizer, intercept, classWeights } = objective;
  const set = uncertainty.kind === "cvar" ? `cvar, tail ${uncertainty.tail}` : uncertainty.kind;
  return [
    `${classes.length > 2 ? "softmax" : loss} loss`,
    loss !== "auc" && `robustness ${short(robustness)}${robustness > 0 ? ` (${set})` : ""}`,
    `${regularizer.kind} regulariser ${short(regularizer.strength, 3)}`,
    !intercept && "no intercept",
    classWeights && "weighted classes",
  ]
    .filter(Boolean)
    .join(", ");
}

function heading({ file, rows, model, out }: Findings): string[] {
  const { classes, encoding, report } = model;
  const outcome = report.status === "converged" ? "converged" : `not converged (${report.status})`;
  const named =
    classes.length > MOST_CLASSES_NAMED ? `${classes.length} classes` : `classes ${listOf(classes)}`;
  const target = classes.length > 0 ? named : "a numeric target";
  const lines = [
    ["Data", `${file}: ${counted(rows, "row")}, ${counted(encoding.columns, "feature")}, ${target}`],
    ["Model", describeObjective(model)],
    [
      "Fit",
      `${outcome} after ${report.epochs.toFixed(1)} epochs of ${report.method}, in ${short(report.seconds, 2)} s`,
    ],
    ["", `objective ${short(report.objective, 8)}, gradient norm ${short(report.gradientNorm, 2)}`],
  ];
  if (out) lines.push(["Saved", out]);
  return columns(lines, 2);
}

function searchTable({ metric, folds, candidates, best }: CrossValidation): string[] {
  const axis = (key: "robustness" | "strength") =>
    [...new Set(candidates.map((one) => one[key]))].sort((a, b) => a - b);
  const strengths = axis("strength");
  const cell = (robustness: number, strength: number) => {
    const found = candidates.find((one) => one.robustness === robustness && one.strength === strength);
    return `${found === best ? "* " : ""}${metricText(metric, found?.score)}`;
  };
  return [
    `Held-out ${METRIC_STYLES[metric][0]} over ${counted(folds, "fold")} (* chosen)`,
    ...columns([
      ["robustness \\ strength", ...strengths.map((strength) => short(strength, 3))],
      ...axis("robustness").map((rho) => [short(rho), ...strengths.map((strength) => cell(rho, strength))]),
    ]),
  ];
}

function coefficientTable({ model: { classes, encoding }, coefficients }: Findings): string[] | undefined {
  if (!coefficients) return undefined;
  const hints = [
    classes.length === 2 && `above 0 favours ${listOf([classes[1]])}`,
    encoding.table && "a number's is for one standard deviation",
  ].filter(Boolean);
  const rows = coefficients.map((one) => [
    encoding.table ? one.name : `feature ${one.name}`,
    one.class === undefined ? "" : `for ${one.class}`,
    decimals(one.value),
  ]);
  return [`Largest coefficients${hints.length > 0 ? ` (${hints.join("; ")})` : ""}`, ...columns(rows, 2)];
}

function worstRowTable({ worstRows, rows }: Findings): string[] | undefined {
  if (!worstRows) return undefined;
  if (worstRows.length === 0) return ["At robustness 0 the adversary moves no weight, so no row stands out."];
  const cells = worstRows.map(({ row, line, label, predicted, weight }) => [
    line ?? row,
    label,
    typeof predicted === "number" && !Number.isInteger(predicted) ? decimals(predicted) : predicted,
    `${(weight * rows).toFixed(2)}×`,
  ]);
  const place = worstRows[0].line === undefined ? "row (from 0)" : "line";
  return [
    "Rows that the adversary weighs most",
    ...columns([[place, "label", "predicted", "weight / mean"], ...cells], 3),
  ];
}

function notes({ model: { report }, search, sampledRows }: Findings): string[] {
  const all = [...report.notes, ...(search?.notes ?? [])];
  if (sampledRows) all.push(`The training metrics come from a sample of ${sampledRows} rows.`);
  return all.map(inFlagTerms);
}

function advice({ model: { report }, out }: Findings): string | undefined {
  if (report.status === "stopped" && out) return `Stopped early: add --warm-start ${out} to go on.`;
  return report.advice && inFlagTerms(report.advice);
}

export function summaryText(findings: Findings): string {
  const { search, train, test } = findings;
  const next = advice(findings);
  return paragraphs([
    heading(findings),
    search?.folds ? searchTable(search) : [],
    metricsTable(test ? { train, test } : { train }),
    coefficientTable(findings),
    worstRowTable(findings),
    notes(findings).map((note) => `Note: ${plainText(note)}`),
    next ? [plainText(next)] : [],
  ]);
}

export function summaryJson(findings: Findings): string {
  const { model, search, file: _file, out: _out, ...measured } = findings;
  const { history: _history, ...report } = model.report;
  const summary = {
    ...report,
    advice: advice(findings),
    notes: notes(findings),
    settings: model.objective,
    classes: model.classes,
    columns: model.encoding.columns,
    ...measured,
    crossValidation: search && { ...search, model: undefined, notes: undefined },
  };
  return JSON.stringify(summary, null, 2);
}
