import { type Check, fields, nonNegative, numberThat, oneOf, positive } from "../checks.ts";

export const LOSSES = ["logistic", "squared", "auc"] as const;
export type Loss = (typeof LOSSES)[number];

export type Uncertainty = { kind: "chi2" } | { kind: "cvar"; tail?: number } | { kind: "kl" };
export type Regularizer =
  { kind: "l2"; strength?: number } | { kind: "nonconvex"; strength?: number; alpha?: number };

/** What a model was fitted to minimise, with every default filled in. */
export interface Objective {
  loss: Loss;
  robustness: number;
  uncertainty: Required<Uncertainty>;
  regularizer: Required<Regularizer>;
  intercept: boolean;
  /** One for each class, in the order of `classes`; absent when classes count alike. */
  classWeights?: number[];
}

/** Checks `{ kind, … }`, where the other entries depend on the kind. */
function variants(kinds: Record<string, Record<string, Check>>): Check {
  return (value, name) => {
    const kind = (value as { kind?: string } | null)?.kind ?? "";
    fields({ kind: oneOf(Object.keys(kinds)), ...kinds[kind] }, ["kind"])(value, name);
  };
}

export const checkUncertainty = /* @__PURE__ */ variants({
  chi2: {},
  cvar: { tail: /* @__PURE__ */ numberThat("a share above 0, up to 1", (tail) => tail > 0 && tail <= 1) },
  kl: {},
});

export const checkRegularizer = /* @__PURE__ */ variants({
  l2: { strength: nonNegative },
  nonconvex: { strength: nonNegative, alpha: positive },
});
