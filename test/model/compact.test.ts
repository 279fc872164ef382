import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compact, fitSync, Model, parseCsv } from "../../src/index.ts";
import { checksumOf } from "../../src/model/layer.ts";
import { pack, unpack } from "../../src/model/packed.ts";
import { createRandom } from "../../src/random.ts";
import { customers } from "../data/table/samples.ts";
import { dataPath, describeWithData } from "../real-data.ts";
import { expectClose, expectError, generate, range } from "../support.ts";
import { reviews } from "./samples.ts";
import { writtenModel } from "./written-model.ts";

test("packed numbers come back, whatever their sizes and their runs of zeros", () => {
  const zeros = fc.nat(100).map((length) => Array(length).fill(0));
  const stretch = fc.oneof(
    zeros,
    fc.array(fc.integer({ min: -130, max: 130 })),
    fc.array(fc.integer({ min: -1e7, max: 1e7 })),
  );
  const property = fc.property(fc.array(stretch), (stretches) => {
    const numbers = stretches.flat();
    const text = pack(numbers);
    expect(text).toMatch(/^[#-~]*$/);
    expect([...unpack(text, numbers.length, Float64Array)]).toEqual(numbers);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [5, 1, 1 / 32767],
  [5, 4, 1 / 32767],
  [300, 1, 1 / 127],
  [300, 4, 1 / 127],
])(
  "of %i columns and %i outputs, each keeps its precision, however small its weights",
  (columns, outputs, bound) => {
    const random = createRandom(1);
    const sizes = range(1, columns).map((j) => (j === 2 ? 0 : 10 ** (200 * random() - 100)));
    const weights = range(1, outputs).flatMap(() => sizes.map((size) => size * (2 * random() - 1)));
    const small = compact(
      writtenModel({ classes: range(1, Math.max(2, outputs)), weights, intercepts: range(1, outputs) }),
    );
    const errors = weights.map(
      (weight, k) => Math.abs(small.weights[k] - weight) / (sizes[k % columns] || 1),
    );
    expect(Math.max(...errors)).toBeLessThanOrEqual(1.0001 * bound);
  },
);

test.each([
  ["a year", 5, [2000], {}],
  ["a year, among many columns", 150, [2000], {}],
  ["a year, in a network", 150, [2000], { hidden: [4], maxEpochs: 20 }],
  ["a year, in a regression", 150, [2000], { loss: "squared" }],
  ["two years that cancel", 5, [2000, 2000], { intercept: false }],
])("a matrix with %s keeps its scores", (_, columns, offsets, options) => {
  const { features, labels } = generate({ rows: 200, columns, classes: 3 });
  const data = { features: features.map((row) => row.map((value, j) => value + (offsets[j] ?? 0))), labels };
  const model = fitSync(data, options);
  expectClose(compact(model).decisionFunction(data), model.decisionFunction(data), 0.02);
});

test("a table, and a wide matrix of centred columns, take 8 bits", () => {
  for (const name of ["table", "matrix", "text"]) expect(compact(models[name]).rounded.bits).toBe(8);
});

const table = customers(200);
const matrix = generate({ rows: 100, columns: 150, classes: 3 });
const cases = {
  table: [table, { label: "plan", groups: "city" }],
  regression: [table, { label: "value", loss: "squared" }],
  matrix: [matrix, {}],
  network: [table, { label: "plan", hidden: [6, 4], maxEpochs: 30 }],
  text: [reviews(80), { label: "topic", text: ["message"] }],
};
const models = Object.fromEntries(Object.entries(cases).map(([name, args]) => [name, fitSync(...args)]));

describe.each(Object.keys(cases))("a compact %s model", (name) => {
  const [data, options] = cases[name];
  const before = JSON.stringify(models[name]);
  const small = compact(models[name]);
  const scores = small.decisionFunction(data);

  test("scores nearly as its original, which stays as it was", () => {
    expectClose(scores, models[name].decisionFunction(data), 0.02);
    expect(JSON.stringify(models[name])).toBe(before);
    expect(JSON.stringify(small).length).toBeLessThan(before.length);
  });

  test("loses nothing more to saving, cloning, copying or compacting", () => {
    const clone = structuredClone(small);
    expect(clone).not.toHaveProperty("weights");
    for (const again of [
      Model.fromJSON(JSON.stringify(small)),
      Model.fromJSON(clone),
      new Model(small),
      compact(small),
    ]) {
      expect(again).toStrictEqual(small);
      expect(again.decisionFunction(data)).toEqual(scores);
    }
  });

  test("has the weights that it scores by, and starts a fit", () => {
    const hiddenLayers = small.hiddenLayers.map(({ weights, intercepts }) => ({ weights, intercepts }));
    const full = new Model({ ...small, weights: small.weights, hiddenLayers });
    expect(full.toJSON()).not.toHaveProperty("rounded");
    expectClose(full.decisionFunction(data), scores);
    const { report } = fitSync(data, { ...options, warmStart: small });
    expect(report.objective).toBeLessThan(1.02 * models[name].report.objective);
  });
});

test("terms and categories without weight are dropped, and the others score as before", () => {
  const [data] = cases.text;
  const isKept = (name) => /:(card|pay|my card)$|^channel=web$/.test(name);
  const { featureNames: names, weights } = models.text;
  const sparse = new Model({
    ...models.text,
    weights: weights.map((w, k) => (isKept(names[k % names.length]) ? w : 0)),
  });
  const small = compact(sparse);
  expect(small.featureNames).toEqual(names.filter((name) => isKept(name) || name === "stars"));
  expectClose(small.decisionFunction(data), sparse.decisionFunction(data), 0.01);
});

test("a model with no weight at all still opens, and gives its intercepts", () => {
  const empty = compact(new Model({ ...models.text, weights: models.text.weights.map(() => 0) }));
  expect(Model.fromJSON(JSON.stringify(empty)).decisionFunction(reviews(1))).toEqual(models.text.intercepts);
});

test("what is no model is refused", () => {
  expectError(() => compact(models.table.toJSON()), "INVALID_OPTION", /must be a Model, not an object/);
});

describe("a damaged compact model", () => {
  const saved = compact(models.matrix).toJSON();
  const { entries, steps } = saved.rounded;
  const changed = (parts) => ({ ...saved, rounded: { ...saved.rounded, ...parts } });
  const forged = (parts) => changed({ ...parts, checksum: checksumOf(changed(parts).rounded) });

  test("is refused for any one wrong character", () => {
    for (const key of ["entries", "places"]) {
      const text = saved.rounded[key];
      for (let at = 0; at < text.length; at += 3) {
        const wrong = text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) ^ 1) + text.slice(at + 1);
        expectError(() => Model.fromJSON(changed({ [key]: wrong })), "INVALID_MODEL", /rounded weights/);
      }
    }
  });

  test.each([
    ["cut entries", forged({ entries: entries.slice(0, -9) }), /entries, not 450/],
    ["a changed step", changed({ steps: steps.map((step) => 2 * step) }), /have been changed/],
    ["a lost step", forged({ steps: steps.slice(1) }), /have been changed/],
    [
      "a negative step",
      forged({ steps: steps.map((step) => -step) }),
      /steps must be a finite number, 0 or more/,
    ],
    ["another width", forged({ columns: 149 }), /149 columns, not 150/],
    ["both kinds of weights", { ...saved, weights: [1] }, /weights has 1 entries, not 0/],
    [
      "a width of a billion",
      { ...forged({ columns: 1e9 }), encoding: { columns: 1e9 } },
      /450 entries, not 3000000000/,
    ],
  ])("is refused for %s", (_, json, message) => {
    expectError(() => Model.fromJSON(json), "INVALID_MODEL", message);
  });

  test("gets no memory for entries that it only claims", () => {
    const asked = [];
    function List(length) {
      asked.push(length);
    }
    expect(() => unpack(entries, 1e9, List)).toThrow(/not 1000000000/);
    expect(asked).toEqual([0]);
  });
});

describeWithData("real text", () => {
  test("keeps its accuracy in a tenth of the bytes", () => {
    const read = (name) =>
      parseCsv(gunzipSync(readFileSync(dataPath(`text/${name}.csv.gz`))), { label: "label" });
    const model = fitSync(read("emotion"), { text: ["text"] });
    const small = compact(model);
    const [full, rounded] = [model, small].map((one) => one.evaluate(read("emotion.t")).accuracy);
    expect(rounded).toBeGreaterThan(full - 0.003);
    expect(gzipSync(JSON.stringify(small)).length).toBeLessThan(JSON.stringify(model).length / 10);
  });
});
