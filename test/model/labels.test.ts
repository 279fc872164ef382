import { afterEach, describe, expect, test, vi } from "vitest";
import { fitSync } from "../../src/index.ts";
import { expectError } from "../support.ts";

const features = Array.from({ length: 40 }, (_, i) => [Math.sin(i), Math.cos(5 * i)]);
const sides = features.map(([a, b], i) => Number(a - b + Math.sin(11 * i) > 0));
const tight = { tolerance: 1e-10 };

test.each([
  [-1, 1],
  [0, 1],
  [1, 2],
  [2, 4],
  [9, 10],
  [false, true],
  ["no", "yes"],
])("the labels %s and %s give the same model, whichever comes first", (...classes) => {
  const reference = fitSync({ features, labels: sides }, tight);
  expect(reference.weights[0]).toBeGreaterThan(0);
  for (const direction of [1, -1]) {
    const order = [...sides.keys()].sort((i, j) => direction * (sides[i] - sides[j]));
    const data = { features: order.map((i) => features[i]), labels: order.map((i) => classes[sides[i]]) };
    const model = fitSync(data, tight);
    expect(model.classes).toEqual(classes);
    expect([...model.weights]).toEqual([...reference.weights].map((weight) => expect.closeTo(weight, 7)));
    expect(model.predict(features)).toEqual(reference.predict(features).map((side) => classes[side]));
  }
});

test("a class whose rows all have weight 0 is no class", () => {
  const data = {
    features: [...features, [0, 0]],
    labels: [...sides, 7],
    weights: [...sides.map(() => 1), 0],
  };
  expect(fitSync(data).classes).toEqual([0, 1]);
});

test("plain arrays are never modified", () => {
  // A write to a frozen array throws in a module.
  const data = Object.freeze({
    features: Object.freeze(features.map((row) => Object.freeze([...row]))),
    labels: Object.freeze([...sides]),
    weights: Object.freeze(sides.map((_, i) => i % 3)),
  });
  const model = fitSync(data);
  expect(model.predict(data.features)).toHaveLength(40);
  expect(model.evaluate(data).accuracy).toBeGreaterThan(0.7);
  expect(model.worstCaseWeights(data)[0]).toBe(0);
});

describe("bad data is refused before Wasm runs", () => {
  afterEach(() => vi.unstubAllGlobals());
  const csr = { rows: 2, columns: 2, indptr: [0, 1, 2], indices: [0, 1], values: [1, 1] };

  test.each([
    ["one class", { labels: [1, 1] }, /only one class, 1/],
    ["more labels than rows", { labels: [0, 1, 0] }, /2 rows of features but 3 labels/],
    ["no labels", { labels: undefined }, /labels must be an array/],
    ["a NaN label", { labels: [0, NaN] }, /labels: row 1 is NaN/],
    ["a null label", { labels: [null, 1] }, /labels: row 0 is null/],
    ["labels of two types", { labels: [0, "1"] }, /row 1 is the string "1"/],
    ["no rows", { features: [], labels: [] }, /no rows/],
    ["no columns", { features: [[], []] }, /no columns/],
    ["ragged rows", { features: [[1, 2], [3]] }, /row 1 has 1 value/],
    ["NaN", { features: [[1], [NaN]] }, /row 1, column 0 is NaN/],
    [
      "Infinity",
      { features: { rows: 2, columns: 1, values: [-Infinity, 1] } },
      /row 0, column 0 is -Infinity/,
    ],
    ["text in a matrix", { features: [[1], ["2"]] }, /row 1, column 0 is "2"/],
    ["too few values", { features: { rows: 2, columns: 2, values: [1, 2, 3] } }, /need 4 values/],
    ["a CSR index past the columns", { features: { ...csr, indices: [0, 2] } }, /row 1 .*index 2/],
    ["a negative CSR index", { features: { ...csr, indices: [-1, 1] } }, /row 0 .*index -1/],
    ["indptr past the values", { features: { ...csr, indptr: [0, 1, 5] } }, /indptr ends at 5/],
    ["indptr out of order", { features: { ...csr, indptr: [0, 3, 2] } }, /indptr is out of order/],
    ["a negative weight", { weights: [1, -1] }, /weights: row 1 is -1/],
    ["weights of 0 alone", { weights: [0, 0] }, /every row has weight 0/],
  ])("%s", (_, parts, message) => {
    vi.stubGlobal("WebAssembly", undefined);
    expectError(() => fitSync({ features: [[1], [2]], labels: [0, 1], ...parts }), "INVALID_DATA", message);
  });
});

test("labels that do not suit the loss say which loss would", () => {
  expectError(() => fitSync({ features, labels: features.map(([a]) => a) }), "INVALID_DATA", /"squared"/);
  const words = { features: [[1], [2]], labels: ["a", "b"] };
  expectError(() => fitSync(words, { loss: "squared" }), "INVALID_DATA", /row 0 is "a", but the squared/);
});
