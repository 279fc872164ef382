// The findings of `sreda fit`, for people and for programs.

import type { CrossValidation } from "../api/cross-validate/cross-validate.ts";
import { counted, listOf } from "../data/table/table.ts";
import type { Metrics } from "../model/evaluate.ts";
import { hiddenWidths } from "../model/layer.ts";
import type { Model } from "../model/model.ts";
import type { FitReport } from "../model/report.ts";
import { lossFittingOf } from "../objective/losses/losses.ts";
import { classTables } from "./class-tables.ts";
import type { Findings } from "./findings.ts";
import { columns, decimals, fileSize, paragraphs, plainText, short } from "./format.ts";
import { groupTable, metricsTable, metricText, metricTitle } from "./metric-tables.ts";
import { inFlagTerms, noteLines } from "./notes.ts";

const MOST_CLASSES_NAMED = 8;

function describeGroups({ columns, byClass, balanced }: NonNullable<Model["objective"]["groups"]>): string {
  const factors = [...(columns ?? ["the given values"]), ...(byClass ? ["class"] : [])];
  return `${balanced ? "balanced " : ""}groups by ${factors.join(" × ")}`;
}

export function describeModel({ objective, classes, hiddenLayers, rounded }: Model): string {
  const { loss, robustness, uncertainty, regularizer, intercept, classWeights, groups } = objective;
  const { multiclassName, adversary } = lossFittingOf(loss);
  const set = uncertainty.kind === "cvar" ? `cvar, tail ${uncertainty.tail}` : uncertainty.kind;
  const widths = hiddenWidths({ hiddenLayers });
  return [
    widths.length > 0 && `network of ${widths.join(" + ")} hidden units`,
    `${(classes.length > 2 && multiclassName) || loss} loss`,
    !adversary && `robustness ${short(robustness)}${robustness > 0 ? ` (${set})` : ""}`,
    groups && describeGroups(groups),
    `${regularizer.kind} regulariser ${short(regularizer.strength, 3)}`,
    !intercept && "no intercept",
    classWeights && "weighted classes",
    rounded && "compact",
  ]
    .filter(Boolean)
    .join(", ");
}

function describeEnding({ status, reason = status }: FitReport): string {
  if (status === "early-stopped") return "early-stopped (the validation loss stopped falling)";
  return status === "converged" ? status : `not converged (${reason})`;
}

function heading({ file, rows, holdoutRows, model, out, bytes }: Findings): string[] {
  const { classes, encoding, report } = model;
  const size = counted(rows, "row") + (holdoutRows ? ` and ${holdoutRows} held out` : "");
  const named =
    classes.length > MOST_CLASSES_NAMED ? `${classes.length} classes` : `classes ${listOf(classes)}`;
  const target = classes.length > 0 ? named : "a numeric target";
  const lines = [
    ["Data", `${file}: ${size}, ${counted(encoding.columns, "feature")}, ${target}`],
    ["Model", describeModel(model)],
    [
      "Fit",
      `${describeEnding(report)} after ${report.epochs.toFixed(1)} epochs of ${report.method}, in ${short(report.seconds, 2)} s`,
    ],
    ["", `objective ${short(report.objective, 8)}, gradient norm ${short(report.gradientNorm, 2)}`],
  ];
  if (bytes) lines.push(["Saved", `${out} (${fileSize(bytes)})`]);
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
    `Held-out ${metricTitle(metric)} over ${counted(folds, "fold")} (* chosen)`,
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

function worstRowTable({ model, worstRows, rows }: Findings): string[] | undefined {
  if (!worstRows) return undefined;
  if (worstRows.length === 0) return ["At robustness 0 the adversary moves no weight, so no row stands out."];
  const cells = worstRows.map(({ row, line, label, predicted, weight }) => [
    line ?? row,
    label,
    typeof predicted === "number" && !Number.isInteger(predicted) ? decimals(predicted) : predicted,
    `${(weight * rows).toFixed(2)}×`,
  ]);
  const place = worstRows[0].line === undefined ? "row (first is 0)" : "line";
  return [
    model.objective.groups ? "Rows with the highest loss" : "Rows that the adversary weighs most",
    ...columns([[place, "label", "predicted", "weight / mean"], ...cells], 3),
  ];
}

/** The metrics that there are, each with the name of its rows. */
function metricSets({ train, holdout, test }: Findings): [string, Metrics][] {
  return Object.entries({ train, holdout, test }).flatMap(([name, metrics]) =>
    metrics ? [[name, metrics]] : [],
  );
}

function notes(findings: Findings): string[] {
  const { model, search, sampledRows } = findings;
  const ofMetrics = metricSets(findings).flatMap(([name, { notes = [] }]) =>
    notes.map((note) => `(${name}) ${note}`),
  );
  const all = [...model.report.notes, ...(search?.notes ?? []), ...ofMetrics, ...findings.notes];
  if (sampledRows) all.push(`The training metrics come from a sample of ${sampledRows} rows.`);
  return all.map(inFlagTerms);
}

function advice({ model: { report }, out }: Findings): string | undefined {
  if (report.status === "stopped" && out) return `Stopped early: add --warm-start ${out} to go on.`;
  return report.advice && inFlagTerms(report.advice);
}

export function summaryText(findings: Findings): string {
  const { model, search } = findings;
  const sets = metricSets(findings);
  // Rows that the fit did not see come last, and tell the most.
  const [lastName, lastMetrics] = sets[sets.length - 1];
  const next = advice(findings);
  return paragraphs([
    heading(findings),
    noteLines(notes(findings), "Warning"),
    search?.folds ? searchTable(search) : [],
    metricsTable(sets),
    ...classTables(lastMetrics, lastName),
    ...sets.map(([name, metrics]) =>
      groupTable(`By group: ${name}`, metrics, name === "train" ? model.report.groups : undefined),
    ),
    coefficientTable(findings),
    worstRowTable(findings),
    noteLines(notes(findings)),
    next ? [plainText(next)] : [],
  ]);
}

export function summaryJson(findings: Findings): string {
  const { model, search, file: _file, out: _out, notes: _notes, ...measured } = findings;
  const { history: _history, ...report } = model.report;
  const summary = {
    ...report,
    advice: advice(findings),
    notes: notes(findings),
    settings: model.objective,
    hidden: hiddenWidths(model),
    classes: model.classes,
    columns: model.encoding.columns,
    ...measured,
    crossValidation: search && { ...search, model: undefined, notes: undefined },
  };
  return JSON.stringify(summary, null, 2);
}
