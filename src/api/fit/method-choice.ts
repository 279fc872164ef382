import { SredaError } from "../../errors.ts";
import type { AdversaryKind } from "../../objective/adversary.ts";
import type { SmoothMethod } from "../../solvers/smooth-plan.ts";
import type { FitOptions } from "./options.ts";

/** The method to run and whether it steps y, or an error if it cannot serve this adversary. */
export function chooseMethod(
  { method: asked = "auto", maximizer, schedule }: FitOptions,
  { holdsThreshold, takesSteps }: AdversaryKind,
): { method: SmoothMethod; storesY: boolean } {
  const method = asked === "auto" && (maximizer || schedule) ? "sreda" : asked;
  if (maximizer && method !== "sreda") {
    throw new SredaError("INVALID_OPTION", `maximizer belongs to the method "sreda", not "${method}"`);
  }
  if (method === "auto" || method === "newton") {
    if (schedule) throw new SredaError("INVALID_OPTION", `the method "${method}" takes no schedule`);
    return { method, storesY: false };
  }
  if (maximizer === "exact" && !holdsThreshold) {
    throw new SredaError("UNSUPPORTED", 'the loss "auc" has no exact maximizer: use maximizer "recursive"');
  }
  const storesY = method !== "sreda" || maximizer === "recursive" || !holdsThreshold;
  if (storesY && !takesSteps) {
    throw new SredaError(
      "UNSUPPORTED",
      `${maximizer ? "the recursive maximizer" : `the method "${method}"`} steps y by its gradient, which is ` +
        'unbounded under the uncertainty "kl": use "auto", "newton", or "sreda" with the exact maximizer',
    );
  }
  return { method, storesY };
}
