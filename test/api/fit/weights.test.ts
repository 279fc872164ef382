import { describe, expect, test } from "vitest";
import { fitSync, parseLibsvm } from "../../../src/index.ts";
import { expectClose, expectError, generate } from "../../support.ts";
import { losses, sets } from "./cases.ts";

const tolerance = 1e-10;

function expectSame(a, b) {
  expect(a.classes).toEqual(b.classes);
  expectClose(
    [...a.weights, ...a.intercepts, a.report.objective],
    [...b.weights, ...b.intercepts, b.report.objective],
    1e-7,
  );
}

function repeat({ features, labels }, counts) {
  const rows = counts.flatMap((count, i) => Array(count).fill(i));
  return { features: rows.map((i) => features[i]), labels: rows.map((i) => labels[i]) };
}

describe.each([...losses, ["auc", generate(), { loss: "auc" }]])("%s", (loss, data, lossOptions) => {
  test.each(loss === "auc" ? sets.slice(0, 1) : sets)(
    "a weight of 2 is a repeated row, and 0 no row: %s",
    (_, set) => {
      const weights = data.labels.map((_, i) => (i + 1) % 3);
      const options = {
        ...lossOptions,
        ...set,
        tolerance,
        classWeights: loss === "softmax" ? "balanced" : undefined,
      };
      expectSame(fitSync({ ...data, weights }, options), fitSync(repeat(data, weights), options));
    },
  );
});

describe("class weights", () => {
  const data = generate({ classes: 3, rows: 90 });
  const weighted = (byClass) =>
    fitSync({ ...data, weights: data.labels.map((label) => byClass[label]) }, { tolerance });

  test("multiply the weights of their rows", () => {
    expectSame(fitSync(data, { tolerance, classWeights: { 1: 4 } }), weighted([1, 4, 1]));
  });

  test("of 0 remove the class", () => {
    const model = fitSync(data, { tolerance, classWeights: { 0: 0, 2: 3 } });
    expect(model.classes).toEqual([1, 2]);
    expectSame(model, weighted([0, 1, 3]));
  });

  test('"balanced" are n/(classes·count)', () => {
    const byClass = [0, 1, 2].map((k) => 90 / (3 * data.labels.filter((label) => label === k).length));
    expectSame(fitSync(data, { tolerance, classWeights: "balanced" }), weighted(byClass));
  });
});

describe("a warm start", () => {
  test.each(losses)("from the optimum has nothing to do: %s", (_, data, options) => {
    const warmStart = fitSync(data, { ...options, tolerance });
    for (const method of ["auto", "sreda"]) {
      const { weights, report } = fitSync(data, { ...options, method, warmStart });
      expect([weights, report.epochs]).toEqual([warmStart.weights, 1]);
    }
  });

  test("from a nearby model reaches the same optimum sooner", () => {
    const data = generate({ rows: 300 });
    const cold = fitSync(data, { tolerance });
    const warm = fitSync(data, { tolerance, warmStart: fitSync(data, { robustness: 1.05 }) });
    expectSame(warm, cold);
    expect(warm.report.epochs).toBeLessThan(cold.report.epochs);
  });

  test("follows a LIBSVM file's columns by their indices", () => {
    const warmStart = fitSync(parseLibsvm("1 1:1\n-1 2:1\n1 1:2 2:1"));
    const { weights } = fitSync(parseLibsvm("1 0:1 1:1\n-1 2:1 3:1"), { warmStart, maxEpochs: 1 });
    expect([...weights]).toEqual([0, ...warmStart.weights, 0]);
  });

  test("from another kind of model is refused", () => {
    const warmStart = fitSync(generate());
    expectError(() => fitSync(generate({ classes: 3 }), { warmStart }), "INVALID_OPTION", /classes/);
    expectError(() => fitSync(generate({ columns: 6 }), { warmStart }), "INVALID_OPTION", /5 columns/);
  });
});
