import type { Reason, Status } from "./report.ts";

export function statusOf(ending: Reason): Status {
  return ending === "stalled" || ending === "cycling" || ending === "not-maximum" || ending === "schedule"
    ? "budget"
    : ending;
}

/** What to try next. `budgetOption` is the option that sets the budget. */
export function adviceFor(ending: Reason, budgetOption: string, everMeasured: boolean): string | undefined {
  switch (ending) {
    case "converged":
    case "early-stopped":
      return undefined;
    case "diverged":
      return "The run blew up: try a smaller schedule.stepX and schedule.stepY.";
    case "stalled":
      return "Rounding error stops further progress: loosen tolerance, or rescale the data.";
    case "schedule":
      return "The schedule ran to its end: raise schedule.iterations, or loosen tolerance.";
    case "budget":
      return everMeasured
        ? `The budget ran out: raise ${budgetOption}, or loosen tolerance.`
        : `The budget ran out before the point could be measured: raise ${budgetOption}.`;
    case "cycling":
    case "not-maximum":
      return "Make f strongly concave in y.";
    case "stopped":
      return "Stopped early: start another run from this result to go on.";
  }
}
