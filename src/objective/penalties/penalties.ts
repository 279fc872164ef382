import { type Check, nonNegative, numberThat, positive } from "../../checks.ts";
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
  forKernel: ({ strength }) => ({ scale: strength / 2 }),
};

/** strength·‖w‖₁ */
const l1: typeof l2 = { ...l2, forKernel: ({ strength }) => ({ scale: 0, l1: strength }) };

/** strength·(l1Ratio·‖w‖₁ + (1 − l1Ratio)·‖w‖²/2) */
const elasticNet: PenaltyKind<{ strength: number; l1Ratio: number }> = {
  checks: { ...l2.checks, l1Ratio: numberThat("a share from 0 to 1", (share) => share >= 0 && share <= 1) },
  convex: true,
  defaults: (totalWeight) => ({ strength: 1 / totalWeight, l1Ratio: 0.5 }),
  forKernel: ({ strength, l1Ratio }) => ({ scale: (strength * (1 - l1Ratio)) / 2, l1: strength * l1Ratio }),
};

/** strength·Σ αw²/(1 + αw²), with the defaults of the paper's Section 6. */
const nonconvex: PenaltyKind<{ strength: number; alpha: number }> = {
  checks: { strength: nonNegative, alpha: positive },
  convex: false,
  defaults: () => ({ strength: 1e-3, alpha: 10 }),
  forKernel: ({ strength, alpha }) => ({ scale: strength * alpha, alpha }),
};

export const penalties = { l2, l1, "elastic-net": elasticNet, nonconvex };

export type Regularizer =
  | { kind: "l2"; strength?: number }
  | { kind: "l1"; strength?: number }
  | { kind: "elastic-net"; strength?: number; l1Ratio?: number }
  | { kind: "nonconvex"; strength?: number; alpha?: number };

export function penaltyOf({ kind }: Regularizer): PenaltyKind {
  return lookUp<PenaltyKind>(penalties, kind, "regularizer.kind");
}
