import { test } from "vitest";
import { fitSync, Model } from "../../src/index.ts";
import { lossOf } from "../../src/objective/losses/losses.ts";
import { adversaryOf } from "../../src/objective/objective.ts";
import { penaltyOf } from "../../src/objective/penalties/penalties.ts";
import { uncertaintySets } from "../../src/objective/uncertainty/sets.ts";
import { Arena } from "../../src/wasm/arena.ts";
import { solvers } from "../../src/wasm/binary.generated.ts";
import { createLossVector } from "../../src/wasm/row-values.ts";
import { expectClose, expectError, generate } from "../support.ts";

test.each(["chi3", "toString", "__proto__"])("the unknown kind %s is an error everywhere", (kind) => {
  const data = generate();
  const model = fitSync(data);
  const objective = { ...model.objective, uncertainty: { kind } };
  expectError(() => fitSync(data, { uncertainty: { kind } }), "INVALID_OPTION", /uncertainty.kind/);
  expectError(() => new Model({ ...model, objective }).worstCaseWeights(data), "INVALID_OPTION", /kind/);
  expectError(() => Model.fromJSON({ ...model.toJSON(), objective }), "INVALID_MODEL", /kind/);
  expectError(() => adversaryOf(objective), "INVALID_OPTION", /uncertainty.kind/);
  expectError(() => penaltyOf({ kind }), "INVALID_OPTION", /regularizer.kind/);
  expectError(() => lossOf(kind), "INVALID_OPTION", /loss/);
});

test.each(Object.entries(uncertaintySets))("%s weighs bare losses as its plain form does", (kind, set) => {
  const losses = [0.1, 3, 0.7, 0.2, 1.9, 0, 0.05];
  const weights = [2, 0.05, 1, 1, 0.95, 1.5, 0.5];
  const arena = new Arena(solvers, 1024);
  const items = createLossVector(arena, losses.length);
  items.losses.set(losses);
  items.weights.set(weights);
  adversaryOf({ loss: "logistic", robustness: 6, uncertainty: { kind, ...set.defaults } })
    .create(arena, items)
    .maximize();
  const plain = set.worstCase(losses, weights, 6, set.defaults);
  const mass = plain.reduce((total, value) => total + value);
  expectClose(
    weights.map((weight, i) => (weight * items.ratios[i]) / losses.length),
    plain.map((value) => value / mass),
  );
});
