// Opening the visitor's file, and asking for its fit.
import type { Opened } from "../worker/source.ts";
import { answer } from "./answer.ts";
import { byId, create, download } from "./dom.ts";
import { whole } from "./format.ts";
import { markColumns, showPreview } from "./preview.ts";
import { adaptSettings, readQuestion, resetSettings } from "./settings.ts";
import { solver, stop, takeOver } from "./tasks.ts";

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
  byId("file-card").hidden = false;
  status.textContent = `Reading ${file.name}…`;
  try {
    opened = await solver().openFile(file, header);
    byId("header-field").hidden = opened.format !== "CSV";
  } catch (error) {
    status.textContent = "";
    byId("header-field").hidden = header === undefined && !/option header/.test(String(error));
    byId("file-card").hidden = byId("header-field").hidden;
    throw error;
  }
  status.textContent = `${file.name}: ${opened.format}, ${whole(opened.rows)} rows × ${whole(opened.width)} columns. `;
  showPreview(opened);
  resetSettings(opened);
  byId("workbench").hidden = false;
  byId("file-card").scrollIntoView({ block: "nearest" });
  announceChange();
}

async function openSample(file: File): Promise<void> {
  await open(file);
  status.append(
    create("button", { type: "button", className: "link", onclick: () => download(file) }, "Download it"),
  );
}

export async function openExample(): Promise<void> {
  await openSample(await solver().exampleFile());
  byId<HTMLInputElement>("rho").valueAsNumber = EXAMPLE_ROBUSTNESS;
  announceChange();
}

const fit = (signal: AbortSignal) => answer(opened as Opened, readQuestion(), signal);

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
    location.hash = "data";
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
      await fit(signal);
    });
  byId("messages").onclick = () =>
    takeOver(errorBox, async (signal) => {
      await openSample(await solver().messagesFile());
      await fit(signal);
    });
  form.oninput = ({ target }) => {
    stop();
    adaptSettings(target as HTMLElement);
    announceChange();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    takeOver(byId("fit-error"), fit);
  };
}
