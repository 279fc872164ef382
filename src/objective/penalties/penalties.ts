import { type Check, nonNegative, positive } from "../../checks.ts";
import type { PenaltyTerms } from "../../wasm/penalty.ts";
import { lookUp } from "../descriptor.ts";

/** A regulariser g on the weights. */
interface PenaltyKind<Parameters = object> {
  checks: Record<keyof Parameters, Check>;
  convex: boolean;
  /** `totalWeight` is the number of rows, counted by their weights. */
  defaults(totalWeight: number): Parameters;
  forKernel(parameters: Parameters): PenaltyTerms;
}

/** (strength/2)·‖w‖². The default is LIBLINEAR's and scikit-learn's C = 1. */
const l2: PenaltyKind<{ strength: number }> = {
  checks: { strength: nonNegative },
  convex: true,
  defaults: (totalWeight) => ({ strength: 1 / totalWeight }),
  forKernel: ({ strength }) => ({ scale: strength / 2, alpha: 0 }),
};

/** strength·Σ αw²/(1 + αw²), with the defaults of the paper's Section 6. */
const nonconvex: PenaltyKind<{ strength: number; alpha: number }> = {
  checks: { strength: nonNegative, alpha: positive },
  convex: false,
  defaults: () => ({ strength: 1e-3, alpha: 10 }),
  forKernel: ({ strength, alpha }) => ({ scale: strength * alpha, alpha }),
};

export const penalties = { l2, nonconvex };

export type Regularizer =
  { kind: "l2"; strength?: number } | { kind: "nonconvex"; strength?: number; alpha?: number };

export function penaltyOf({ kind }: Regularizer): PenaltyKind {
  return lookUp<PenaltyKind>(penalties, kind, "regularizer.kind");
}
