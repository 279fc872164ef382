import { drive, driveSync } from "../../solvers/driver/drive.ts";
import type { Run } from "../../solvers/driver/run.ts";

/** Work that yields each run for its caller to drive to the end, so that it can be done at once or in turns. */
export type Fitting<Result> = Generator<Run, Result, void>;

/** Chromium allows about 120 live Wasm memories, so past this many fits the next does not wait its turn. */
const MAX_UNDER_WAY = 64;

let underWay = 0;

export function completeSync<Result>(runs: Fitting<Result>): Result {
  for (;;) {
    const next = runs.next();
    if (next.done) return next.value;
    try {
      driveSync(next.value);
    } catch (error) {
      // Thrown inside the fit, so that it gives up its memory and threads.
      runs.throw(error);
    }
  }
}

export async function complete<Result>(runs: Fitting<Result>): Promise<Result> {
  if (underWay >= MAX_UNDER_WAY) return completeSync(runs);
  underWay++;
  try {
    for (;;) {
      const next = runs.next();
      if (next.done) return next.value;
      await drive(next.value).catch((error) => runs.throw(error));
    }
  } finally {
    underWay--;
  }
}
