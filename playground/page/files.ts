// Opening the visitor's file, and comparing two fits of it.
import { proxy } from "comlink";
import type { Opened } from "../worker/source.ts";
import { showCode } from "./code.ts";
import { showComparison } from "./comparison.ts";
import { byId, create, download } from "./dom.ts";
import { whole } from "./format.ts";
import { markColumns, showPreview } from "./preview.ts";
import { adaptSettings, readQuestion, resetSettings } from "./settings.ts";
import { solver, stop, takeOver, whileRunning } from "./tasks.ts";

/** Strong enough to make the example's trade plain. */
const EXAMPLE_ROBUSTNESS = 10;

const errorBox = byId("file-error");
const status = byId("file-status");
let opened: Opened | undefined;

/** Has "change" whenever the file or a setting does, so that no panel leaves a stale result up. */
export const changes = new EventTarget();
export const openedFile = () => opened;

function announceChange(): void {
  byId("answer").hidden = true;
  byId("fit-error").textContent = "";
  byId("fit-status").textContent = "";
  if (opened) markColumns(readQuestion());
  changes.dispatchEvent(new Event("change"));
}

async function open(file: File, header?: boolean): Promise<void> {
  const choice = byId<HTMLSelectElement>("header");
  choice.value = String(header ?? "");
  choice.onchange = () =>
    takeOver(errorBox, () => open(file, choice.value ? choice.value === "true" : undefined));
  opened = undefined;
  announceChange();
  errorBox.textContent = "";
  byId("workbench").hidden = true;
  status.textContent = `Reading ${file.name}…`;
  try {
    opened = await solver().openFile(file, header);
    byId("header-field").hidden = opened.format !== "CSV";
  } catch (error) {
    status.textContent = "";
    byId("header-field").hidden = header === undefined && !/option header/.test(String(error));
    throw error;
  }
  status.textContent = `${file.name}: ${opened.format}, ${whole(opened.rows)} rows × ${whole(opened.width)} columns. `;
  showPreview(opened);
  resetSettings(opened);
  byId("workbench").hidden = false;
  announceChange();
}

export async function openExample(): Promise<void> {
  const file = await solver().exampleFile();
  await open(file);
  status.append(
    create("button", { type: "button", className: "link", onclick: () => download(file) }, "Download it"),
  );
  byId<HTMLInputElement>("robustness").valueAsNumber = EXAMPLE_ROBUSTNESS;
  announceChange();
}

async function answer(signal: AbortSignal): Promise<void> {
  const [file, question] = [opened as Opened, readQuestion()];
  const line = byId("fit-status");
  byId("answer").hidden = true;
  const onProgress = (side: string, epochs: number) => {
    // Progress has a channel of its own, so it can arrive after the result.
    if (line.ariaBusy === "true") line.textContent = `Fitting the ${side} model: epoch ${whole(epochs)}`;
  };
  const comparison = await whileRunning("fit", () => solver().compare(question, proxy(onProgress)));
  if (!comparison || signal.aborted) {
    line.textContent = "Stopped.";
    return;
  }
  showComparison(comparison, file, question);
  showCode(file, question);
  byId("answer").hidden = false;
  byId("verdict").scrollIntoView({ block: "nearest" });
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
    takeOver(errorBox, () => open(file));
  };
}

export function startFiles(): void {
  const picker = byId<HTMLInputElement>("file");
  const form = byId("workbench");
  acceptDrops();
  byId("choose").onclick = () => picker.click();
  picker.onchange = () => {
    const file = picker.files?.[0];
    // Cleared, so that the same file can be chosen again once it is mended.
    picker.value = "";
    if (file) takeOver(errorBox, () => open(file));
  };
  byId("example").onclick = () =>
    takeOver(errorBox, async (signal) => {
      await openExample();
      await answer(signal);
    });
  form.oninput = ({ target }) => {
    stop();
    adaptSettings(target as HTMLElement);
    announceChange();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    takeOver(byId("fit-error"), answer);
  };
}
