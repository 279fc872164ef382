import { startSlice, yieldToEventLoop } from "./event-loop.ts";
import type { Run } from "./run.ts";

export function driveSync(run: Run): void {
  while (run.step());
}

export async function drive(run: Run): Promise<void> {
  while (!run.status) {
    await yieldToEventLoop();
    const hasTime = startSlice();
    while (run.step()) {
      if (run.pause?.until) await settledOrAborted(run.pause.until, run.signal);
      if (!hasTime()) break;
    }
  }
}

/** A promise that never settles must not outlast an abort, which the run's next step raises. */
function settledOrAborted(until: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (!signal) return until;
  return new Promise((resolve) => {
    const resume = () => {
      signal.removeEventListener("abort", resume);
      resolve();
    };
    signal.addEventListener("abort", resume);
    if (signal.aborted) resume();
    else until.then(resume);
  });
}
