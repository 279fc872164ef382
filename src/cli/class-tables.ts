// A classifier's results by class, and what it takes for what.
import type { Metrics } from "../model/evaluate.ts";
import type { ClassResult } from "../model/metrics.ts";
import { columns, decimals, percent, short, titled } from "./format.ts";

/** With more classes, only this many of the worst and of the confusions are shown. The JSON has them all. */
const MOST_SHOWN = 10;
/** Past this width, the columns of the matrix get numbers in place of the classes' names. */
const MATRIX_WIDTH = 100;

/** A number of rows, or their weight. */
const amount = (weight: number) => (Number.isInteger(weight) ? weight : short(weight));

function resultTable(results: ClassResult[]): string[] {
  return columns([
    ["class", "rows", "precision", "recall", "F1"],
    ...results.map(({ label, rows, precision, recall, f1 }) => [
      label,
      rows,
      percent(precision),
      percent(recall),
      decimals(f1),
    ]),
  ]);
}

function confusionMatrix(labels: string[], confusion: number[][]): string[] {
  const draw = (across: unknown[], down: string[]) =>
    columns([
      ["actual \\ predicted", ...across],
      ...confusion.map((row, k) => [down[k], ...row.map(amount)]),
    ]);
  const named = draw(labels, labels);
  if (named[0].length <= MATRIX_WIDTH) return named;
  return draw(
    labels.map((_, k) => `(${k + 1})`),
    labels.map((label, k) => `(${k + 1}) ${label}`),
  );
}

function commonestConfusions(labels: string[], confusion: number[][]): [string, string, number][] {
  const mistakes = confusion.flatMap((row, actual) =>
    row.flatMap((weight, k): [string, string, number][] =>
      weight > 0 && k !== actual ? [[labels[actual], labels[k], weight]] : [],
    ),
  );
  return mistakes.sort((a, b) => b[2] - a[2]).slice(0, MOST_SHOWN);
}

/** `rowsName` says which rows these are, where the summary has several sets. */
export function classTables({ byClass, confusion }: Metrics, rowsName = ""): string[][] {
  if (!byClass || !confusion) return [];
  const labels = byClass.map(({ label }) => String(label));
  if (labels.length <= MOST_SHOWN) {
    return [
      [titled("By class", rowsName), ...resultTable(byClass)],
      [titled("Confusion matrix", rowsName), ...confusionMatrix(labels, confusion)],
    ];
  }
  const present = byClass.filter(({ rows }) => rows > 0);
  const worst = present.sort((a, b) => a.f1 - b.f1).slice(0, MOST_SHOWN);
  const mistakes = commonestConfusions(labels, confusion).map(([actual, chosen, weight]) => [
    actual,
    chosen,
    amount(weight),
  ]);
  return [
    [
      `${titled("By class", rowsName)} (the worst ${worst.length} of ${labels.length}; --json has all)`,
      ...resultTable(worst),
    ],
    mistakes.length > 0
      ? [
          titled("Commonest confusions", rowsName),
          ...columns([["actual", "predicted", "rows"], ...mistakes], 2),
        ]
      : [],
  ];
}
