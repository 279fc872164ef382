import { expect, test } from "vitest";
import { fitSync, Model } from "../../src/index.ts";
import { forward } from "../references/network.ts";
import { expectClose, expectError, generate, range, toCsr } from "../support.ts";

const data = generate({ classes: 3, density: 0.5 });
const model = fitSync(data, { hidden: [5, 3], maxEpochs: 20 });

test("scores follow from the saved layers as documented", () => {
  const saved = model.toJSON();
  const layers = [...saved.hiddenLayers, saved].map(({ weights, intercepts }) => {
    const inputs = weights.length / intercepts.length;
    return {
      weights: range(0, intercepts.length - 1).map((j) => weights.slice(j * inputs, (j + 1) * inputs)),
      biases: intercepts,
    };
  });
  const expected = data.features.flatMap((row) => forward(layers, row).at(-1));
  expectClose(model.decisionFunction(data), expected);
  expectClose(model.decisionFunction(toCsr(data.features)), expected);
});

test("a saved network opens whole", () => {
  expect(Model.fromJSON(JSON.stringify(model))).toEqual(model);
  expect(Model.fromJSON(structuredClone(model))).toStrictEqual(model);
});

test.each([
  [
    "a missing weight",
    (saved) => saved.hiddenLayers[1].weights.pop(),
    /hiddenLayers\[1\].weights has 14 entries, not 15/,
  ],
  ["a missing layer", (saved) => saved.hiddenLayers.pop(), /weights has 9 entries, not 15/],
  ["an empty layer", (saved) => saved.hiddenLayers.push({ weights: [], intercepts: [] }), /0 units/],
  ["a weight that is no number", (saved) => saved.hiddenLayers[0].weights.fill(null), /finite number/],
])("%s is refused", (_, damage, message) => {
  const saved = model.toJSON();
  damage(saved);
  expectError(() => Model.fromJSON(saved), "INVALID_MODEL", message);
});

test("a model made from parts copies their arrays, and leaves them as they were", () => {
  const parts = structuredClone(model);
  for (const layer of [parts, ...parts.hiddenLayers]) layer.weights[0] = -0;
  const before = structuredClone(parts);
  const made = new Model(parts);
  expect(parts).toEqual(before);
  const scores = made.decisionFunction(data);
  for (const layer of [parts, ...parts.hiddenLayers]) {
    layer.weights.fill(1);
    layer.intercepts.fill(1);
  }
  expect(made.decisionFunction(data)).toEqual(scores);
  expect(Model.fromJSON(JSON.stringify(made))).toEqual(made);
});
