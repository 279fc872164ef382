import { nonNegative, numberThat, positive } from "../../checks.ts";
import type { PenaltyTerms } from "../../wasm/penalty.ts";
import { lookUp } from "../descriptor.ts";

/** A regulariser g on the weights, as a fit needs it. */
interface PenaltyKind<Parameters = object> {
  convex: boolean;
  /** `totalWeight` is the number of rows, counted by their weights. */
  defaults(totalWeight: number): Parameters;
  forKernel(parameters: Parameters): PenaltyTerms;
}

/** (strength/2)·‖w‖². The default is LIBLINEAR's and scikit-learn's C = 1. */
const l2: PenaltyKind<{ strength: number }> = {
  convex: true,
  defaults: (totalWeight) => ({ strength: 1 / totalWeight }),
  forKernel: ({ strength }) => ({ scale: strength / 2 }),
};

/** strength·‖w‖₁ */
const l1: typeof l2 = {
  convex: true,
  defaults: (totalWeight) => l2.defaults(totalWeight),
  forKernel: ({ strength }) => ({ scale: 0, l1: strength }),
};

/** strength·(l1Ratio·‖w‖₁ + (1 − l1Ratio)·‖w‖²/2) */
const elasticNet: PenaltyKind<{ strength: number; l1Ratio: number }> = {
  convex: true,
  defaults: (totalWeight) => ({ strength: 1 / totalWeight, l1Ratio: 0.5 }),
  forKernel: ({ strength, l1Ratio }) => ({ scale: (strength * (1 - l1Ratio)) / 2, l1: strength * l1Ratio }),
};

/** strength·Σ αw²/(1 + αw²), with the defaults of the paper's Section 6. */
const nonconvex: PenaltyKind<{ strength: number; alpha: number }> = {
  convex: false,
  defaults: () => ({ strength: 1e-3, alpha: 10 }),
  forKernel: ({ strength, alpha }) => ({ scale: strength * alpha, alpha }),
};

const share = /* @__PURE__ */ numberThat("a share from 0 to 1", (value) => value >= 0 && value <= 1);

/** Their parameters, which are all that a model needs to know of them. */
export const penalties = {
  l2: { checks: { strength: nonNegative } },
  l1: { checks: { strength: nonNegative } },
  "elastic-net": { checks: { strength: nonNegative, l1Ratio: share } },
  nonconvex: { checks: { strength: nonNegative, alpha: positive } },
};

export type Regularizer =
  | { kind: "l2"; strength?: number }
  | { kind: "l1"; strength?: number }
  | { kind: "elastic-net"; strength?: number; l1Ratio?: number }
  | { kind: "nonconvex"; strength?: number; alpha?: number };

export function penaltyOf({ kind }: Regularizer): PenaltyKind {
  const fittings: Record<keyof typeof penalties, PenaltyKind> = {
    l2,
    l1,
    "elastic-net": elasticNet,
    nonconvex,
  };
  return lookUp(fittings, kind, "regularizer.kind");
}
