// The panels that use the visitor's file share one worker, and run one task at a time.
import { byId, showingErrors } from "./dom.ts";
import { lazySolver } from "./solver.ts";

export const solver = lazySolver(byId("file-error"));

let controller = new AbortController();
let lastTask = Promise.resolve();

export function stop(): void {
  controller.abort();
  solver().setStopping(true);
}

/** Stops whatever is under way, and then runs `task`. Its signal tells it that it has been stopped in turn. */
export function takeOver(errorBox: HTMLElement, task: (signal: AbortSignal) => Promise<void>): void {
  stop();
  controller = new AbortController();
  const { signal } = controller;
  lastTask = lastTask.then(async () => {
    if (signal.aborted) return;
    solver().setStopping(false);
    await showingErrors(errorBox, () => task(signal));
  });
}

/** Enables a panel's Stop button in place of its submit button during `work`. The keyboard's focus follows. */
export async function whileRunning<T>(panel: string, work: () => Promise<T>): Promise<T> {
  const [start, halt] = ["start", "stop"].map((name) => byId<HTMLButtonElement>(`${panel}-${name}`));
  const status = byId(`${panel}-status`);
  const swap = (idle: HTMLButtonElement, live: HTMLButtonElement) => {
    live.disabled = false;
    if (document.activeElement === idle) live.focus({ preventScroll: true });
    idle.disabled = true;
  };
  halt.onclick = stop;
  swap(start, halt);
  // A screen reader should not read out every measurement.
  status.ariaBusy = "true";
  try {
    return await work();
  } finally {
    swap(halt, start);
    status.textContent = "";
    status.ariaBusy = "false";
  }
}
