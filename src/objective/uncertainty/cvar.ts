import { numberThat } from "../../checks.ts";
import { cappedWorstCase } from "./chi2.ts";
import type { UncertaintySet } from "./set.ts";

/** The χ² penalty with y ≤ p/tail, which is a smoothed CVaR: the mean loss of the worst share `tail`. */
export const cvar: UncertaintySet<{ tail: number }> = {
  checks: { tail: /* @__PURE__ */ numberThat("a share above 0, up to 1", (tail) => tail > 0 && tail <= 1) },
  defaults: { tail: 0.1 },
  worstCase: (losses, weights, robustness, { tail }) => cappedWorstCase(losses, weights, robustness, tail),
};
