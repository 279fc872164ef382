import { describe, expect, test } from "vitest";
import { dealFolds } from "../../../src/api/cross-validate/folds.ts";
import { crossValidate, fitSync } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";

const random = createRandom("folds");
const features = Array.from({ length: 90 }, () => [random() - 0.5, 10 * random() ** 4]);
const targets = features.map(([a, b]) => 4 * a + b / 5 + 3 * (random() - 0.5));
const labels = targets.map((target) => (target > 1 ? "rare" : "usual"));
const data = { features, labels };
const records = features.map(([a, b], i) => ({ a, b, label: labels[i] }));
const grid = { robustness: [0, 2], strength: [0.3, 0.001] };

describe("folds", () => {
  const deal = (seed) => [0, 1, 2, 3].map(dealFolds(data, ["rare", "usual"], 4, createRandom(seed)));

  test("hold each row out once, with each class spread evenly", () => {
    const splits = deal(0);
    const all = labels.map((_, i) => i);
    expect(splits.flatMap(({ heldOut }) => heldOut).sort((a, b) => a - b)).toEqual(all);
    for (const { training, heldOut } of splits)
      expect(training).toEqual(all.filter((i) => !heldOut.includes(i)));
    const rare = splits.map(({ heldOut }) => heldOut.filter((i) => labels[i] === "rare").length);
    expect(Math.max(...rare) - Math.min(...rare)).toBeLessThanOrEqual(1);
  });

  test("follow the seed", () => {
    expect(deal(1)).toEqual(deal(1));
    expect(deal(1)).not.toEqual(deal(2));
  });
});

describe("scores equal those of cold fits on each split", () => {
  const weights = labels.map((_, i) => 1 + (i % 3));
  const some = (list, rows) => rows.map((i) => list[i]);

  test.each([
    ["a matrix", data, "logLoss", {}],
    ["weighted rows", { ...data, weights }, "worstTenthLoss", { classWeights: "balanced" }],
    [
      "records, standardised on the training rows alone",
      { features: records },
      "logLoss",
      { label: "label" },
    ],
    ["regression", { features, labels: targets }, "rmse", { loss: "squared" }],
    ["the nonconvex regulariser", data, "logLoss", { regularizer: { kind: "nonconvex" } }],
  ])("%s", async (_, given, metric, extra) => {
    const options = { ...extra, tolerance: 1e-9, seed: 5 };
    const { candidates, best, model } = await crossValidate(given, { ...options, folds: 3, grid, metric });
    const classes = extra.loss ? [] : ["rare", "usual"];
    const split = dealFolds({ labels, ...given }, classes, 3, createRandom(5));
    const part = (rows) =>
      Object.fromEntries(Object.entries(given).map(([key, list]) => [key, some(list, rows)]));
    const fitWith = (rows, { robustness, strength }) =>
      fitSync(rows, { ...options, robustness, regularizer: { kind: "l2", ...extra.regularizer, strength } });

    expect(candidates).toHaveLength(4);
    for (const candidate of candidates) {
      const scores = [0, 1, 2]
        .map(split)
        .map(({ training, heldOut }) => fitWith(part(training), candidate).evaluate(part(heldOut))[metric]);
      expect(candidate.scores).toEqual(scores.map((score) => expect.closeTo(score, 6)));
      expect(candidate.score).toBeCloseTo((scores[0] + scores[1] + scores[2]) / 3, 6);
    }
    expect(best.score).toBe(Math.min(...candidates.map(({ score }) => score)));
    expect(model.weights).toEqual(fitWith(given, best).weights);
  });
});

test("the metric decides: the tail asks for robustness, and the mean does not", async () => {
  const search = (metric) => crossValidate(data, { metric, regularizer: { kind: "l2", strength: 0.001 } });
  const [tail, mean, area] = await Promise.all(["worstTenthLoss", "logLoss", "auc"].map(search));
  expect(tail.best.robustness).toBeGreaterThan(mean.best.robustness);
  expect(tail.notes).toEqual([expect.stringMatching(/robustness is the largest tried/)]);
  expect(area.best.score).toBe(Math.max(...area.candidates.map(({ score }) => score)));
  expect(area.candidates.map(({ strength }) => strength)).toEqual(Array(5).fill(0.001));
});

test("the AUC loss searches the strength alone", async () => {
  const { metric, candidates } = await crossValidate(data, { loss: "auc" });
  expect([metric, ...candidates.map(({ robustness }) => robustness)]).toEqual(["auc", 0, 0, 0, 0, 0]);
});

test("rows with no label or no weight change nothing", async () => {
  const padded = [{ a: 9, b: 9, label: null }, { a: 7, b: 7, label: "other" }, ...records];
  const weights = padded.map((_, i) => Number(i !== 1));
  const options = { label: "label", grid, tolerance: 1e-9 };
  const { candidates } = await crossValidate({ features: padded, weights }, options);
  const clean = await crossValidate(records, options);
  expect(candidates.map(({ score }) => score)).toEqual(
    clean.candidates.map(({ score }) => expect.closeTo(score, 8)),
  );
});

test("a class of one row, a class rarer than the folds and a rare level all pass", async () => {
  const odd = records.map((row, i) => ({
    ...row,
    rooms: i < 2 ? "3+" : i % 3,
    label: ["lone", "pair", "pair"][i] ?? row.label,
  }));
  const { model, best } = await crossValidate(odd, { label: "label", grid });
  expect(model.classes).toEqual(["lone", "pair", "rare", "usual"]);
  expect(best.scores.filter(Number.isFinite)).toHaveLength(5);
});

describe("ending early", () => {
  test.each([
    [1, 0, 1],
    [3, 1, 2],
    [11, 2, 4],
  ])("a stop in fit %i compares like with like, and still gives a model", async (at, folds, settings) => {
    const found = await crossValidate(data, { grid, onProgress: ({ fit }) => fit !== at });
    expect(found).toMatchObject({ stopped: true, folds, model: { report: { status: "converged" } } });
    expect(found.candidates.map(({ scores }) => scores.length)).toEqual(Array(settings).fill(folds));
  });

  test("a stop before the first score falls back on the defaults", async () => {
    const { model } = await crossValidate(data, { onProgress: ({ fit }) => fit !== 1 });
    expect(model.objective).toEqual(fitSync(data).objective);
  });

  test("an abort rejects with its reason", async () => {
    const controller = new AbortController();
    const onProgress = ({ fit, fits }) => (fit === fits - 2 ? controller.abort("enough") : true);
    const search = crossValidate(data, { grid, signal: controller.signal, onProgress });
    await expect(search).rejects.toBe("enough");
  });
});

test.each([
  [{ folds: 1 }, /folds must be/],
  [{ folds: 91 }, /only 90 rows/],
  [{ folds: 90, metric: "auc", grid: { robustness: [0], strength: [1] } }, /two classes/],
  [{ metric: "rmse" }, /under the loss "logistic", metric must be/],
  [{ grid: { robustness: [] } }, /grid.robustness must be/],
  [{ grid: { strength: [-1] } }, /grid.strength must be/],
  [{ grid, robustness: 1 }, /not both/],
  [{ fold: 3 }, /unknown option fold/],
])("refuses %j", async (options, message) => {
  await expect(crossValidate(data, options)).rejects.toMatchObject({
    name: "SredaError",
    message: expect.stringMatching(message),
  });
});
