// The robust linear fit of the open file, by one method after another.
import { proxy } from "comlink";
import type { FitOptions, FitReport, Progress } from "sreda";
import { Chart } from "./chart.ts";
import { addRecord, byId, clearRecords, create } from "./dom.ts";
import { changes, openExample, openedFile } from "./files.ts";
import { duration, scientific, whole } from "./format.ts";
import { METHODS, type Method, methodKey } from "./methods.ts";
import { readQuestion } from "./settings.ts";
import { solver, stop, takeOver, whileRunning } from "./tasks.ts";

const input = (id: string) => byId<HTMLInputElement>(id);
const status = byId("race-status");
const table = byId<HTMLTableElement>("results");
const curves = new Map<Method, Progress[]>();
let chart: Chart | undefined;

function redraw(): void {
  chart ??= new Chart(byId("chart"));
  chart.show(curves, input("by-epochs").checked ? "epochs" : "seconds");
}

function clear(): void {
  curves.clear();
  clearRecords(table);
  byId("race-error").textContent = "";
  byId("race-file").textContent = openedFile()?.name ?? "the example";
  redraw();
}

function readOptions(): FitOptions {
  return {
    ...readQuestion(),
    hidden: undefined,
    regularizer: { kind: byId<HTMLSelectElement>("regularizer").value as "l2" | "nonconvex" },
    maxEpochs: input("epochs").valueAsNumber,
    tolerance: input("tolerance").valueAsNumber,
  };
}

function addResult(method: Method, report: FitReport): void {
  addRecord(table, {
    method: methodKey(method),
    ending: report.reason === "budget" ? "out of epochs" : (report.reason ?? report.status),
    epochs: whole(report.epochs),
    time: duration(report.seconds),
    "‖∇Φ‖": scientific(report.gradientNorm),
    Φ: report.objective.toPrecision(7),
  });
}

async function run(method: Method): Promise<void> {
  const live: Progress[] = [];
  // The curve is gone if the settings have changed, and replaced once the result is in.
  const isCurrent = () => curves.get(method) === live;
  const onProgress = (batch: Progress[]) => {
    if (!isCurrent()) return;
    const { epochs, gradientNorm } = live[live.push(...batch) - 1];
    status.textContent = `${method.title}: epoch ${whole(epochs)}, ‖∇Φ‖ ${scientific(gradientNorm)}`;
    redraw();
  };
  curves.set(method, live);
  const report = await solver().runMethod({ ...readOptions(), method: method.name }, proxy(onProgress));
  if (!isCurrent()) return;
  curves.set(method, report.history);
  addResult(method, report);
  redraw();
}

async function race(signal: AbortSignal): Promise<void> {
  const methods = METHODS.filter(({ name }) => input(`method-${name}`).checked);
  if (methods.length === 0) throw new Error("Choose at least one method.");
  if (!openedFile()) await openExample();
  clear();
  await whileRunning("race", async () => {
    for (const method of methods) if (!signal.aborted) await run(method);
  });
}

export function startRace(): void {
  for (const method of METHODS) {
    const box = create("input", {
      type: "checkbox",
      id: `method-${method.name}`,
      checked: Boolean(method.chosen),
    });
    byId("methods").append(create("label", { className: "check" }, box, methodKey(method)));
  }
  const form = byId("race-settings");
  form.onsubmit = (event) => {
    event.preventDefault();
    takeOver(byId("race-error"), race);
  };
  form.oninput = () => {
    if (status.ariaBusy === "true") stop();
    clear();
  };
  changes.addEventListener("change", clear);
  byId("by-epochs").onchange = redraw;
  byId("by-seconds").onchange = redraw;
  clear();
}
