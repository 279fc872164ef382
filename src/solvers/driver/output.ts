import { SredaError } from "../../errors.ts";
import { createRandom, drawIndex, type Seed } from "../../random.ts";
import type { Schedule } from "../paper/schedule.ts";

/** The number of the iterate that a schedule wants returned. Undefined if it wants the best one. */
export function chooseOutput(
  { output = "best", iterations = Infinity }: Partial<Schedule>,
  drawsLastIterate = false,
  seed: Seed = 0,
): number | undefined {
  if (output === "best") return undefined;
  if (iterations === Infinity) {
    throw new SredaError("INVALID_OPTION", `schedule.output "${output}" needs a finite schedule.iterations`);
  }
  if (output === "last") return iterations;
  return drawIndex(createRandom(`output ${seed}`), drawsLastIterate ? iterations + 1 : iterations);
}
