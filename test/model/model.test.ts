import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitSync, parseLibsvm } from "../../src/index.ts";
import { expectError } from "../support.ts";
import { near, writtenModel } from "./written-model.ts";

const binary = writtenModel({ classes: ["no", "yes"], weights: [2, 0, -1], intercepts: [0.5] });
const ROWS = [
  [1, 7, 0],
  [0, 0, 3],
];

describe("predicting", () => {
  test.each([
    ["rows", ROWS],
    ["typed rows", ROWS.map((row) => Float32Array.from(row))],
    ["a dense matrix", { rows: 2, columns: 3, values: ROWS.flat() }],
    ["CSR", { rows: 2, columns: 3, indptr: [0, 2, 3], indices: [0, 1, 2], values: [1, 7, 3] }],
    ["wider CSR", { rows: 2, columns: 9, indptr: [0, 2, 3], indices: [0, 8, 2], values: [1, 7, 3] }],
    ["a dataset", { features: ROWS, labels: ["no", "no"] }],
  ])("from %s", (_, features) => {
    const p = 1 / (1 + Math.exp(-2.5));
    expect([...binary.decisionFunction(features)]).toEqual([2.5, -2.5]);
    expect(binary.predict(features)).toEqual(["yes", "no"]);
    expect(binary.predictProba(features)).toEqual([near([1 - p, p]), near([p, 1 - p])]);
  });

  test("softmax reads its weights a class a row", () => {
    const model = writtenModel({ classes: [1, 2, 3], weights: [1, 2, 3, 4, 5, 6], intercepts: [0, 1, -9] });
    const odds = [1, 4, -4].map(Math.exp);
    expect([...model.decisionFunction([[1, 0]])]).toEqual([1, 4, -4]);
    expect(model.predict([[1, 0]])).toEqual([2]);
    expect(model.predictProba([[1, 0]])).toEqual([near(odds.map((o) => o / (odds[0] + odds[1] + odds[2])))]);
  });

  test("regression gives its scores, and no probabilities", () => {
    const model = writtenModel({ classes: [], weights: [3], intercepts: [1] }, { loss: "squared" });
    expect(model.predict([[2], [-1]])).toEqual([7, -2]);
    expectError(() => model.predictProba([[2]]), "UNSUPPORTED", /"squared" gives no probabilities/);
  });

  test("extreme scores give probabilities of 0 and 1, and a small one keeps its digits", () => {
    const model = writtenModel();
    expect(model.predictProba([[1000], [-1000]]).flat()).toEqual([0, 1, 1, 0]);
    expect(model.predictProba([[-50]])[0][1] / Math.exp(-50)).toBeCloseTo(1, 12);
  });

  test("a model remembers the index base of its LIBSVM file", () => {
    const model = fitSync(parseLibsvm("1 0:1\n-1 1:1"));
    expect(model.featureNames).toEqual(["0", "1"]);
    expect(model.decisionFunction(parseLibsvm("-1 1:1"))).toEqual(model.decisionFunction([[0, 1]]));
  });

  test.each([
    ["rows of another width", [[1, 2]], /2 values, but the model was fitted on 3/],
    ["NaN", [[1, NaN, 0]], /row 0, column 1/],
    ["a score that overflows", [[1.7e308, 0, 0]], /overflows/],
    ["records", [{ a: 1 }], /fitted on a matrix/],
    ["nothing", undefined, /features must be/],
  ])("%s is refused", (_, features, message) => {
    expectError(() => binary.predict(features), "INVALID_DATA", message);
  });
});

describe("worst-case weights", () => {
  /** The model scores 0, so a row's loss is half its target squared. */
  function adversary(losses, weights, objective) {
    const model = writtenModel({ classes: [], weights: [0] }, { loss: "squared", ...objective });
    const labels = losses.map((loss) => Math.sqrt(2 * loss));
    return [...model.worstCaseWeights({ features: losses.map(() => [0]), labels, weights })];
  }
  const cvar = (tail) => ({ kind: "cvar", tail });

  test.each([
    ["chi2, unclipped", [0, 1, 2], { robustness: 0.5 }, [1 / 6, 1 / 3, 1 / 2]],
    ["chi2, clipped", [0, 1.5, 3], { robustness: 1 }, [0, 0.25, 0.75]],
    ["no robustness", [0, 9], { robustness: 0 }, [0.5, 0.5]],
    ["cvar", [5, 0, 9, 1], { robustness: 100, uncertainty: cvar(0.5) }, [0.5, 0, 0.5, 0]],
    ["cvar of all rows", [5, 0], { robustness: 100, uncertainty: cvar(1) }, [0.5, 0.5]],
    ["kl", [0, Math.log(3)], { uncertainty: { kind: "kl" } }, [0.25, 0.75]],
    ["kl at huge losses", [1e300, 1e300, 0], { uncertainty: { kind: "kl" } }, [0.5, 0.5, 0]],
    ["chi2 at huge losses", [1e300, 1e300, 0], {}, [0.5, 0.5, 0]],
  ])("%s", (_, losses, objective, expected) => {
    expect(adversary(losses, undefined, objective)).toEqual(near(expected));
  });

  test("no shift of weight between two rows gains the adversary anything", () => {
    const hundredths = (min, max) => fc.integer({ min, max }).map((value) => value / 100);
    const rows = fc.array(fc.tuple(hundredths(0, 500), hundredths(1, 400)), { minLength: 1, maxLength: 25 });
    const sets = fc.oneof(fc.constantFrom({ kind: "chi2" }, { kind: "kl" }), hundredths(1, 100).map(cvar));
    const property = fc.property(rows, sets, hundredths(1, 2000), (list, uncertainty, robustness) => {
      const [losses, weights] = [0, 1].map((part) => list.map((row) => row[part]));
      const y = adversary(losses, weights, { robustness, uncertainty });
      const total = weights.reduce((a, b) => a + b);
      const ratios = y.map((value, i) => (value * total) / weights[i]);
      const cap = 1 / (uncertainty.tail ?? 0);
      const kl = uncertainty.kind === "kl";
      // The slope of Σ yl − D(y)/ρ in each yᵢ, up to a constant.
      const slopes = ratios.map((ratio, i) => losses[i] - (kl ? Math.log(ratio) : ratio) / robustness);
      const canRise = slopes.filter((_, i) => ratios[i] < cap - 1e-9);
      const canFall = slopes.filter((_, i) => kl || ratios[i] > 1e-9);
      expect(y.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
      expect(ratios.every((ratio) => ratio >= 0 && ratio <= cap + 1e-9)).toBe(true);
      expect(Math.max(...canRise)).toBeLessThan(Math.min(...canFall) + 1e-8);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("class weights and row weights multiply into the centre", () => {
    const model = writtenModel({}, { robustness: 0, classWeights: [1, 3] });
    const y = model.worstCaseWeights({ features: [[1], [2], [3]], labels: [0, 1, 1], weights: [2, 2, 0] });
    expect([...y]).toEqual(near([0.25, 0.75, 0]));
  });

  test("they give the objective that the solver reports", () => {
    const features = Array.from({ length: 50 }, (_, i) => [Math.sin(i), Math.cos(3 * i)]);
    const labels = features.map(([a], i) => Number(a + Math.sin(7 * i) > 0));
    const model = fitSync({ features, labels }, { robustness: 5, uncertainty: cvar(0.6) });
    const probabilities = model.predictProba(features);
    const value = model
      .worstCaseWeights({ features, labels })
      .reduce(
        (total, y, i) => total - y * Math.log(probabilities[i][labels[i]]) - (25 * (y - 1 / 50) ** 2) / 5,
        0,
      );
    expect(value + Math.hypot(...model.weights) ** 2 / 100).toBeCloseTo(model.report.objective, 9);
  });

  test("the loss auc has none", () => {
    const data = { features: [[1], [2]], labels: [0, 1] };
    expectError(() => writtenModel({}, { loss: "auc" }).worstCaseWeights(data), "UNSUPPORTED", /"auc"/);
  });
});
