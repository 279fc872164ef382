import { generate } from "../../support.ts";

export const losses = [
  ["logistic", generate(), {}],
  ["softmax", generate({ classes: 5, rows: 90 }), {}],
  ["squared", generate({ classes: 0 }), { loss: "squared" }],
];

export const sets = [
  ["uniform", { robustness: 0 }],
  ["chi2", {}],
  ["clipped chi2", { robustness: 8 }],
  ["cvar", { robustness: 8, uncertainty: { kind: "cvar", tail: 0.6 } }],
  ["kl", { robustness: 2, uncertainty: { kind: "kl" } }],
];

export const withWeights = (data) => ({ ...data, weights: data.labels.map((_, i) => 1 + (i % 3)) });
