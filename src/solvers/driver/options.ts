import { type Check, callback, expecting, isObject, nonNegative, seedCheck } from "../../checks.ts";
import type { Seed } from "../../random.ts";
import type { Progress } from "./report.ts";

export const DEFAULT_TOLERANCE = 1e-4;

export interface RunOptions {
  /** The gradient norm to reach. Default 1e-4. */
  tolerance?: number;
  seed?: Seed;
  signal?: AbortSignal;
  /** Called at each measurement. Return false to stop with the best point so far. */
  onProgress?: (progress: Progress) => unknown;
}

export const runOptionChecks: Record<keyof RunOptions, Check> = {
  tolerance: nonNegative,
  seed: seedCheck,
  signal: /* @__PURE__ */ expecting("an AbortSignal", (signal) => isObject(signal) && "aborted" in signal),
  onProgress: callback,
};
