// Opening the visitor's file, and fitting it by one method after another.
import { proxy } from "comlink";
import type { Progress } from "sreda";
import { Chart } from "./chart.ts";
import { byId, showingErrors } from "./dom.ts";
import { scientific, whole } from "./format.ts";
import type { Method } from "./methods.ts";
import { addResult, clearResults } from "./results.ts";
import { adaptSettings, listMethods, readSettings } from "./settings.ts";
import { lazySolver } from "./solver.ts";

const errorBox = byId("file-error");
const status = byId("file-status");
const solver = lazySolver(errorBox);
const curves = new Map<Method, Progress[]>();
let chart: Chart | undefined;
let description = "";
let stopped = false;
let lastTask = Promise.resolve();

function redraw(): void {
  chart ??= new Chart(byId("chart"));
  chart.show(curves, byId<HTMLInputElement>("by-epochs").checked ? "epochs" : "seconds");
}

function stop(): void {
  stopped = true;
  solver().stopFitting();
}

/** Stops whatever is under way, and then runs `task`. */
function takeOver(task: () => Promise<void>): void {
  stop();
  lastTask = lastTask.then(async () => {
    stopped = false;
    curves.clear();
    clearResults();
    await showingErrors(errorBox, task);
    status.textContent = description;
  });
}

async function open(file: File): Promise<void> {
  description = "";
  status.textContent = `Reading ${file.name}…`;
  byId("workbench").hidden = true;
  const opened = await solver().openFile(file);
  const format = opened.names ? "a table" : "LIBSVM";
  description = `${file.name}: ${format}, ${whole(opened.rows)} rows × ${whole(opened.columns)} columns.`;
  adaptSettings(opened);
  byId("workbench").hidden = false;
  redraw();
}

/** The keyboard's focus moves to whichever button can be pressed. */
function showRunning(running: boolean): void {
  const [idle, live] = (running ? ["fit", "stop"] : ["stop", "fit"]).map((id) => byId<HTMLButtonElement>(id));
  live.disabled = false;
  if (document.activeElement === idle) live.focus({ preventScroll: true });
  idle.disabled = true;
  // A screen reader should not read out every measurement.
  status.ariaBusy = String(running);
}

async function race(): Promise<void> {
  const { methods, options, holdOut } = readSettings();
  redraw();
  if (methods.length === 0) throw new Error("Choose at least one method.");
  showRunning(true);
  try {
    for (const method of methods) {
      if (stopped) break;
      const live: Progress[] = [];
      curves.set(method, live);
      const onProgress = (batch: Progress[]) => {
        // Progress has a channel of its own, so it can arrive after the result.
        if (curves.get(method) !== live) return;
        const { epochs, gradientNorm } = live[live.push(...batch) - 1];
        status.textContent = `${method.title}: epoch ${whole(epochs)}, ‖∇Φ‖ ${scientific(gradientNorm)}`;
        redraw();
      };
      let history: Progress[] = [];
      try {
        const fitted = await solver().fitFile(
          { ...options, method: method.name },
          holdOut,
          proxy(onProgress),
        );
        history = fitted.report.history;
        addResult(method, fitted, holdOut);
      } finally {
        curves.set(method, history);
        redraw();
      }
    }
  } finally {
    showRunning(false);
  }
}

function acceptDrops(): void {
  const highlight = (on: boolean) => document.body.classList.toggle("dragging", on);
  // Anywhere on the page, since a near miss would make the browser leave it for the file.
  document.ondragover = (event) => {
    event.preventDefault();
    highlight(true);
  };
  document.ondragleave = () => highlight(false);
  document.ondrop = (event) => {
    event.preventDefault();
    highlight(false);
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    byId("files").scrollIntoView();
    takeOver(() => open(file));
  };
}

export function startFiles(): void {
  const picker = byId<HTMLInputElement>("file");
  listMethods();
  acceptDrops();
  byId("choose").onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    // Cleared, so that the same file can be chosen again once it is mended.
    picker.value = "";
    if (file) takeOver(() => open(file));
  };
  byId("example").onclick = () =>
    takeOver(async () => {
      await open(await solver().exampleFile());
      await race();
    });
  byId("settings").onsubmit = (event) => {
    event.preventDefault();
    takeOver(race);
  };
  byId("stop").onclick = stop;
  byId("by-epochs").onchange = redraw;
  byId("by-seconds").onchange = redraw;
}
