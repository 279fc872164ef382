// Fits the open file, and shows all that follows from it.
import { proxy } from "comlink";
import type { Comparison, FitProgress, Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { loader, showCode, showCopyable } from "./code.ts";
import { showComparison } from "./comparison.ts";
import { byId, download, showingErrors } from "./dom.ts";
import { showEffects } from "./effects.ts";
import { fileSize, whole } from "./format.ts";
import { showMessage } from "./message.ts";
import { solver, whileRunning } from "./tasks.ts";

async function offerModels({ compactBytes, isCalibrated }: Comparison): Promise<void> {
  for (const which of ["compact", "robust", "ordinary"] as const) {
    byId(`download-${which}`).onclick = () =>
      showingErrors(byId("fit-error"), async () => download(await solver().modelFile(which)));
  }
  byId("compact-size").textContent = `model.json, ${fileSize(compactBytes)}`;
  byId("compact-note").textContent =
    `This is the robust model with 8-bit weights${isCalibrated ? ", calibrated on the held-out rows" : ""}. ` +
    "Both models can also be had just as they were fitted.";
  showCopyable("loader", [loader((await solver().scoredRow(0)).cells)]);
}

async function compare(question: Question): Promise<Comparison | undefined> {
  const line = byId("fit-status");
  const progress = byId<HTMLProgressElement>("fit-progress");
  const onProgress = ({ side, epochs, share }: FitProgress) => {
    // Progress has a channel of its own, so it can arrive after the result.
    if (progress.hidden) return;
    line.textContent = `Fitting the ${side} model: epoch ${whole(epochs)}`;
    progress.value = Math.max(progress.value, share);
  };
  progress.removeAttribute("value");
  progress.hidden = false;
  line.textContent = "Reading the columns…";
  try {
    return await whileRunning("fit", () => solver().compare(question, proxy(onProgress)));
  } finally {
    progress.hidden = true;
  }
}

export async function answer(file: Opened, question: Question, signal: AbortSignal): Promise<void> {
  byId("answer").hidden = true;
  const comparison = await compare(question);
  if (comparison) {
    showComparison(comparison, file, question);
    showCode(file, question);
    await offerModels(comparison);
    await showEffects(comparison.classes);
    await showMessage(question.text?.[0], !question.hidden);
  }
  if (!comparison || signal.aborted) {
    byId("fit-status").textContent = "Stopped.";
    return;
  }
  byId("answer").hidden = false;
  byId(question.text ? "try" : "verdict").scrollIntoView({ block: "nearest" });
  if (question.text) {
    // Typing then replaces the sample.
    byId("message").focus({ preventScroll: true });
    byId<HTMLTextAreaElement>("message").select();
  }
}
