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
      return "The players circle without approaching a stationary point: make f strongly concave in y.";
    case "not-maximum":
      return (
        "The point is stationary, but y is not at a maximum, since f curves upwards in y there: " +
        "make f concave in y, or bound y with project and start from another y0."
      );
    case "stopped":
      return "Stopped early: start another run from this result to go on.";
  }
}
