// The table of finished fits, and their notes.
import type { Metrics } from "sreda";
import type { Fitted } from "../worker/files.ts";
import { addRecord, byId, clearRecords, create } from "./dom.ts";
import { duration, percent, scientific, whole } from "./format.ts";
import { type Method, methodKey } from "./methods.ts";

const METRICS: [key: keyof Metrics, title: string, format: (value: number) => string][] = [
  ["accuracy", "accuracy", percent],
  ["auc", "AUC", (value) => value.toFixed(3)],
  ["logLoss", "log loss", (value) => value.toFixed(3)],
  ["rmse", "RMSE", (value) => value.toPrecision(4)],
  ["r2", "R²", (value) => value.toFixed(3)],
  ["worstTenthLoss", "worst tenth", (value) => value.toPrecision(4)],
];

const STATUSES = {
  converged: "converged",
  budget: "not converged",
  stopped: "stopped",
  "early-stopped": "stopped early",
  diverged: "diverged",
};

function downloadButton(json: string, { name, title }: Method): HTMLButtonElement {
  const onclick = () => {
    const href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
    create("a", { href, download: `model-${name}.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return create("button", { type: "button", ariaLabel: `Download the ${title} model`, onclick }, "Download");
}

export function clearResults(): void {
  clearRecords(byId("results"));
  byId("notes").replaceChildren();
}

export function addResult(method: Method, { report, metrics, json }: Fitted, heldOut: boolean): void {
  const shown = METRICS.filter(([key]) => metrics[key] !== undefined);
  const table = byId<HTMLTableElement>("results");
  table.createCaption().textContent = `Metrics on the ${heldOut ? "held-out" : "training"} rows`;
  addRecord(table, {
    method: methodKey(method),
    status: STATUSES[report.status],
    "‖∇Φ‖": scientific(report.gradientNorm),
    epochs: whole(report.epochs),
    time: duration(report.seconds),
    ...Object.fromEntries(shown.map(([key, title, format]) => [title, format(metrics[key] as number)])),
    model: downloadButton(json, method),
  });

  const { majorityAccuracy } = metrics;
  const baseline = majorityAccuracy
    ? [`Always answering the most frequent class scores ${percent(majorityAccuracy)}.`]
    : [];
  byId("notes").replaceChildren(...[...baseline, ...report.notes].map((note) => create("li", {}, note)));
}
