import { expect } from "vitest";
import { Model } from "../../src/index.ts";

/** A model with chosen coefficients. By default it has the classes 0 and 1, and a row's score is its one value. */
export function writtenModel({ classes = [0, 1], weights = [1], intercepts = [0] } = {}, objective = {}) {
  return Model.fromJSON({
    format: "sreda-model",
    version: 1,
    classes,
    encoding: { columns: weights.length / intercepts.length },
    objective: {
      loss: "logistic",
      robustness: 1,
      uncertainty: { kind: "chi2" },
      regularizer: { kind: "l2", strength: 1 },
      intercept: true,
      ...objective,
    },
    intercepts,
    weights,
    report: { status: "converged", notes: [], history: [] },
  });
}

/** Matches an array or an object of numbers, each to ten places. */
export function near(values) {
  const close = (value) => expect.closeTo(value, 10);
  if (Array.isArray(values)) return values.map(close);
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, close(value)]));
}
