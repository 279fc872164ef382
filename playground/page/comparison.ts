// The ordinary model against the robust one, as tables.
import type { Metrics } from "sreda";
import type { Comparison, Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { showConfusion } from "./confusion.ts";
import { bar, byId, create, fillTable } from "./dom.ts";
import { figures, percent, significant, whole } from "./format.ts";
import { shownPositions } from "./preview.ts";

const MAX_GROUPS = 20;
/** An accuracy from fewer rows has a standard error of about ten points. */
const FEW_ROWS = 30;
/** Notes which mean that the model is probably not the one that the visitor wanted. */
const WARNING = /^The label has |worse than a constant/;

const decimals = (value: number) => value.toFixed(3);

const METRICS = [
  ["accuracy", "accuracy", percent],
  ["worstGroupAccuracy", "worst group's accuracy", percent],
  ["macroF1", "mean F1 of the classes", decimals],
  ["auc", "AUC", decimals],
  ["logLoss", "log loss", decimals],
  ["rmse", "RMSE", significant],
  ["worstGroupRmse", "worst group's RMSE", significant],
  ["r2", "R²", decimals],
  ["worstTenthLoss", "loss of the worst tenth", significant],
] as const;

type Key = (typeof METRICS)[number][0];

function bothSides({ ordinary, robust }: Comparison, key: Key): string[] {
  const format = METRICS.find(([name]) => name === key)?.[2] ?? String;
  return [ordinary, robust].map(({ metrics }) =>
    Number.isFinite(metrics[key]) ? format(metrics[key] as number) : "n/a",
  );
}

function verdict(comparison: Comparison): string {
  const { heldOutRows, robustness, classes, robust } = comparison;
  const change = (key: Key) => {
    const [before, after] = bothSides(comparison, key);
    return before === after ? `stays at ${after}` : `goes from ${before} to ${after}`;
  };
  const [mean, title] =
    classes.length > 0 ? (["accuracy", "accuracy"] as const) : (["rmse", "RMSE"] as const);
  const worst = robust.metrics.byGroup
    ? `the worst group's ${title} ${change(classes.length > 0 ? "worstGroupAccuracy" : "worstGroupRmse")}`
    : `the loss of the worst tenth of rows ${change("worstTenthLoss")}`;
  const rho = robustness < 1e7 ? figures(robustness) : significant(robustness, 3);
  const rows = heldOutRows > 0 ? `${whole(heldOutRows)} held-out rows` : "the training rows";
  return `With robustness ${rho}, on ${rows}, ${worst}. Overall ${title} ${change(mean)}.`;
}

const withBar = (text: string, share: number, side: string) => create("span", {}, text, bar(share, side));

/** Returns what the reader should know about the table. */
function showGroups(
  { ordinary, robust, classes }: Comparison,
  { groups = [], label = "label" }: Question,
): string[] {
  const [before = [], after = []] = [ordinary.metrics.byGroup, robust.metrics.byGroup];
  byId("by-group").hidden = before.length === 0;
  const score = ({ accuracy, rmse }: NonNullable<Metrics["byGroup"]>[number]) => accuracy ?? rmse ?? NaN;
  const [format, worstFirst] = classes.length > 0 ? [percent, 1] : [significant, -1];
  const full = classes.length > 0 ? 1 : Math.max(...before.map(score), ...after.map(score));
  const rows = before
    .map((group, k) => ({ ...group, ordinary: score(group), robust: score(after[k]) }))
    .sort((a, b) => worstFirst * (a.ordinary - b.ordinary));
  const cells = rows
    .slice(0, MAX_GROUPS)
    .map((row) => [
      row.name,
      whole(row.rows),
      ...(["ordinary", "robust"] as const).map((side) => withBar(format(row[side]), row[side] / full, side)),
    ]);
  byId("by-group-title").textContent =
    `${classes.length > 0 ? "Accuracy" : "RMSE"} for each group, worst first`;
  fillTable(
    byId("group-table"),
    [[...groups, ...(classes.length > 0 ? [label] : [])].join(", "), "rows", "ordinary", "robust"],
    cells,
  );
  return [
    rows.length > MAX_GROUPS
      ? `The table shows the worst ${MAX_GROUPS} of ${whole(rows.length)} groups.`
      : "",
    rows.some((row) => row.rows < FEW_ROWS)
      ? `A group's figures are rough where it has under ${FEW_ROWS} rows.`
      : "",
  ];
}

function showCoefficients(
  { coefficients, classes }: Comparison,
  { format }: Opened,
  { text }: Question,
): void {
  const cells = coefficients.map(({ name, ordinary, robust }) => [
    name,
    significant(ordinary, 3),
    significant(robust, 3),
  ]);
  const hints = [
    classes.length === 2 ? `Above 0 favours “${classes[1]}”.` : "",
    text ? "A star stands for the rest of a word." : "",
    format === "LIBSVM" || text ? "" : "A number's coefficient is for one standard deviation.",
  ];
  fillTable(byId("coefficients"), ["feature", "ordinary", "robust"], cells);
  byId("coefficients-note").textContent = hints.join(" ");
  byId("coefficients-panel").hidden = cells.length === 0;
}

function showWorstRows(
  { worstRows, classes }: Comparison,
  { format, columns }: Opened,
  { label }: Question,
): void {
  const positions =
    format === "LIBSVM" ? [] : shownPositions(columns.length).filter((j) => columns[j].name !== label);
  const headings = [format === "CSV" ? "line" : "row", label ?? "label", "predicted"];
  if (classes.length > 0) headings.push("p(true class)");
  const cells = worstRows.map(({ place, label, predicted, probability, cells }) => [
    String(place),
    label,
    ...(probability === undefined
      ? [significant(predicted as number)]
      : [String(predicted), figures(probability, 2)]),
    ...positions.map((j) => cells[j]),
  ]);
  fillTable(byId("worst-rows"), [...headings, ...positions.map((j) => columns[j].name)], cells);
}

function warnings(comparison: Comparison): string[] {
  const unfinished = (["ordinary", "robust"] as const).flatMap((side) => {
    const { advice } = comparison[side].report;
    return advice ? `The ${side} fit did not converge. ${advice}` : [];
  });
  const grave = comparison.robust.report.notes.filter((note) => WARNING.test(note));
  const tooSmall = "The file is too small to hold rows out, so these figures flatter both models.";
  return [...grave, ...(comparison.heldOutRows > 0 ? [] : [tooSmall]), ...unfinished];
}

export function showComparison(comparison: Comparison, file: Opened, question: Question): void {
  const { robust } = comparison;
  const list = (id: string, lines: string[]) =>
    byId(id).replaceChildren(...lines.filter(Boolean).map((line) => create("li", {}, line)));
  byId("verdict").textContent = verdict(comparison);
  list("warnings", warnings(comparison));
  list("group-notes", showGroups(comparison, question));
  const overall = METRICS.filter(([key]) => key in robust.metrics).map(([key, title]) => [
    title,
    ...bothSides(comparison, key),
  ]);
  fillTable(byId("overall"), ["measure", "ordinary", "robust"], overall);
  showConfusion(robust.metrics.confusion, comparison.classes);
  showCoefficients(comparison, file, question);
  showWorstRows(comparison, file, question);
  const notes = [...robust.report.notes, ...(robust.metrics.notes ?? [])];
  list(
    "notes",
    notes.filter((note) => !WARNING.test(note)),
  );
  byId("notes-panel").hidden = !byId("notes").hasChildNodes();
}
