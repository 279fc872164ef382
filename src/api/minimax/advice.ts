import type { Measurement } from "../../problems/problem.ts";
import type { Report } from "../../solvers/driver/report.ts";
import type { Schedule } from "../../solvers/paper/schedule.ts";

interface Circumstances {
  /** That of the point returned. */
  measurement: Measurement | undefined;
  tolerance: number;
  given: Partial<Schedule>;
  /** Whether the run ended at a stationary point where Φ is higher than at the point returned. */
  isOnPlateau: boolean;
}

const UNSOLVABLE = "f is not strongly concave in y, or Φ has no lower bound.";
const ON_PLATEAU =
  "The run came to rest where Φ is higher than at the point returned: start again from this result, or from another x0.";
const STALLED =
  "The gradient has stopped falling, because of rounding, a kink in f or a wrong gradient: " +
  "loosen tolerance, smooth f, or run checkGradient.";

/** The driver's advice, with the causes that only a user's own problem has. */
export function adviceFor({ reason, advice }: Report, circumstances: Circumstances): string | undefined {
  const { measurement, tolerance, given, isOnPlateau } = circumstances;
  const { noise = 0, samples } = measurement ?? {};
  const hasSteps = (given.stepX ?? given.stepY) !== undefined;
  const isNoisy = noise > tolerance / 2;
  const hidden =
    `With ${samples} samples, noise hides a gradient below ${noise.toPrecision(2)};` +
    " halving that takes four times as many.";
  switch (reason) {
    case "diverged":
      return hasSteps ? `${advice} If none helps, ${UNSOLVABLE}` : `The run blew up: ${UNSOLVABLE}`;
    case "budget":
      return isNoisy ? `${advice} ${hidden}` : advice;
    case "cycling":
    case "stalled":
      if (isOnPlateau) return ON_PLATEAU;
      if (isNoisy) return `The gradient has stopped falling. ${hidden}`;
      if (reason === "stalled") return STALLED;
      return hasSteps ? `${advice} A smaller schedule.stepX may also help.` : advice;
    default:
      return advice;
  }
}
