import { SredaError } from "../../errors.ts";
import type { AdversaryKind } from "../../objective/adversary.ts";
import type { SmoothMethod } from "../../solvers/driver/fit-method.ts";
import { smoothMethod } from "../../solvers/driver/fit-methods.ts";
import type { PenaltyTerms } from "../../wasm/penalty.ts";
import type { FitOptions } from "./options.ts";

/** The method to run and whether it steps y, or an error if it cannot serve this adversary. */
export function chooseMethod(
  { method: asked = "auto", maximizer, schedule, loss, uncertainty }: FitOptions,
  { hasExactMaximizer, hasAscent }: Omit<AdversaryKind, "create">,
  { l1 }: PenaltyTerms,
): { method: SmoothMethod; storesY: boolean } {
  // "auto" is no solver: it stands for whichever suits the other options.
  const name = asked === "auto" && (maximizer || schedule) ? "sreda" : asked;
  const method = smoothMethod(name);
  if (maximizer && method.treatsY !== "either") {
    throw new SredaError("INVALID_OPTION", `maximizer belongs to the method "sreda", not "${name}"`);
  }
  if (schedule && !method.takesSchedule)
    throw new SredaError("INVALID_OPTION", `the method "${name}" takes no schedule`);
  // It blends and extrapolates its iterates, so no weight would stay at 0.
  if (l1 && name === "minimax-ppa")
    throw new SredaError("UNSUPPORTED", `the method "${name}" takes no l1 term: use "auto" or "sreda"`);
  if (method.treatsY === "eliminated") return { method, storesY: false };
  if (maximizer === "exact" && !hasExactMaximizer) {
    throw new SredaError(
      "UNSUPPORTED",
      `the loss "${loss}" has no exact maximizer: use maximizer "recursive"`,
    );
  }
  const storesY = method.treatsY === "stepped" || maximizer === "recursive" || !hasExactMaximizer;
  if (storesY && !hasAscent) {
    throw new SredaError(
      "UNSUPPORTED",
      `${maximizer ? "the recursive maximizer" : `the method "${name}"`} steps y by its gradient, which is ` +
        `unbounded under the uncertainty "${uncertainty?.kind}": use "auto", "newton", or "sreda" with the exact maximizer`,
    );
  }
  return { method, storesY };
}
