import { yieldToEventLoop } from "./event-loop.ts";
import type { Run } from "./run.ts";

/** Short enough that a page keeps its frame rate. */
const SLICE_MILLISECONDS = 12;

export function driveSync(run: Run): void {
  while (run.step());
}

export async function drive(run: Run): Promise<void> {
  while (!run.status) {
    await yieldToEventLoop();
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    while (run.step() && performance.now() < sliceEnd);
  }
}
