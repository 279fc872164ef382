import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { calibrate, compact, fitSync, Model, parseLibsvm } from "../../src/index.ts";
import { customers } from "../data/table/samples.ts";
import { dataPath, describeWithData } from "../real-data.ts";
import { expectClose, expectError } from "../support.ts";
import { writtenModel } from "./written-model.ts";

const factorFor = (data) => calibrate(writtenModel(), data).weights[0];
const atOne = (labels, weights) => ({ features: labels.map(() => [1]), labels, weights });

test("rows of one score get the frequency of their labels, by weight", () => {
  expect(factorFor(atOne([1, 1, 1, 0]))).toBeCloseTo(Math.log(3), 3);
  expect(factorFor(atOne([1, 0, 0], [6, 5, 0]))).toBeCloseTo(Math.log(6 / 5), 3);
});

const heldOut = customers(300, 2);

test.each([
  ["two classes", { label: "churn" }],
  ["three classes", { label: "plan", robustness: 10 }],
  ["a network", { label: "plan", hidden: [4], maxEpochs: 20 }],
])("with %s, no prediction changes and no other factor does better", (_, options) => {
  const model = fitSync(customers(100), options);
  const before = JSON.stringify(model);
  const calibrated = calibrate(model, heldOut);
  expect(JSON.stringify(model)).toBe(before);
  expect(calibrated.predict(heldOut)).toEqual(model.predict(heldOut));
  expect(Model.fromJSON(JSON.stringify(calibrated))).toEqual(calibrated);
  const { logLoss } = calibrated.evaluate(heldOut);
  for (const factor of [0.995, 1.005]) {
    const [weights, intercepts] = ["weights", "intercepts"].map((key) =>
      calibrated[key].map((v) => factor * v),
    );
    expect(new Model({ ...calibrated, weights, intercepts }).evaluate(heldOut).logLoss).toBeGreaterThan(
      logLoss,
    );
  }

  const small = compact(model);
  const both = Model.fromJSON(JSON.stringify(calibrate(small, heldOut)));
  expect(both.rounded.entries).toBe(small.rounded.entries);
  expect(both.predict(heldOut)).toEqual(small.predict(heldOut));
  expectClose(both.predictProba(heldOut).flat(), calibrated.predictProba(heldOut).flat(), 0.05);
});

test("rows that are all right get Laplace's rule, and never less confidence", () => {
  const calibrated = calibrate(writtenModel(), atOne(Array(8).fill(1)));
  expect(calibrated.predictProba([[1]])[0][1]).toBeCloseTo(9 / 10, 3);
  expect(calibrated.report.notes).toEqual([expect.stringMatching(/8 rows.*None was classified wrongly/)]);
  expect(factorFor({ features: [[-900], [900]], labels: [0, 1] })).toBe(1);
});

test("rows that are mostly wrong get even odds, and the same predictions", () => {
  const calibrated = calibrate(writtenModel(), atOne([0, 0, 1]));
  expect(calibrated.predict([[1], [-1]])).toEqual([1, 0]);
  expect(calibrated.predictProba([[1]])[0][1]).toBeCloseTo(0.5, 5);
  expect(calibrated.report.notes[0]).toMatch(/no better than chance/);
});

test("scores of 0, and rows of an unknown class, say nothing", () => {
  expect(factorFor({ features: [[0], [0]], labels: [0, 1] })).toBe(1);
  const named = writtenModel({ classes: ["a", "b"] });
  expect(calibrate(named, atOne([..."bbbaccc"])).weights[0]).toBeCloseTo(Math.log(3), 3);
});

test("it needs a model with probabilities, and labels", () => {
  const regression = writtenModel({ classes: [] }, { loss: "squared" });
  expectError(() => calibrate(regression, atOne([1])), "UNSUPPORTED", /gives no probabilities/);
  expectError(() => calibrate(atOne([1]), writtenModel()), "INVALID_OPTION", /must be a Model/);
  expectError(() => calibrate(writtenModel(), [[1]]), "INVALID_DATA", /labels/);
});

describeWithData("a9a", () => {
  test("the default fit's log loss comes level with the ordinary fit's, on rows that neither step saw", () => {
    const read = (name) => readFileSync(dataPath(name), "utf8");
    const model = fitSync(parseLibsvm(read("a9a")));
    const lines = read("a9a.t").split("\n");
    const [first, second] = [0, 1].map((half) =>
      parseLibsvm(lines.filter((_, i) => i % 2 === half).join("\n")),
    );
    const ordinary = fitSync(parseLibsvm(read("a9a")), { robustness: 0 }).evaluate(second).logLoss;
    expect(model.evaluate(second).logLoss).toBeGreaterThan(ordinary + 0.015);
    expect(calibrate(model, first).evaluate(second).logLoss).toBeLessThan(ordinary + 0.003);
  });
});
