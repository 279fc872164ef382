import { describe, expect, test } from "vitest";
import { crossValidate, fit, fitSync, Model } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";
import { expectClose, expectError, generate, range, toCsr } from "../../support.ts";

const hidden = [16];

/** Rows of uniform columns in [−1, 1], labelled by `label(row, noise)`. */
function sample(count, columns, label, seed = 1) {
  const random = createRandom(seed);
  const draw = () => 2 * random() - 1;
  const features = Array.from({ length: count }, () => Array.from({ length: columns }, draw));
  return { features, labels: features.map((row) => label(row, draw())) };
}

const quadrants = (count, seed) => sample(count, 2, ([a, b]) => a * b > 0, seed);
const rings = (count, seed) =>
  sample(count, 2, ([a, b]) => Math.min(2, Math.floor(2.4 * (a * a + b * b))), seed);
const wave = (count, seed) => sample(count, 1, ([a], noise) => Math.sin(6 * a) + 0.05 * noise, seed);
const score = (model, data) => {
  const { accuracy, r2 } = model.evaluate(data);
  return accuracy ?? r2;
};
const mapCells = (data, change) => ({ ...data, features: data.features.map((row) => row.map(change)) });

describe("it learns what no linear model can", () => {
  test.each([
    ["two classes", quadrants, {}],
    ["three classes", rings, {}],
    ["a regression", wave, { loss: "squared" }],
    ["three layers", rings, { hidden: [9, 7, 5] }],
    ["a layer wider than the preconditioner's blocks", quadrants, { hidden: [300] }],
    ["kl", quadrants, { uncertainty: { kind: "kl" } }],
    ["cvar", rings, { uncertainty: { kind: "cvar", tail: 0.3 } }],
    ["no adversary", quadrants, { robustness: 0 }],
    ["the nonconvex regulariser", quadrants, { regularizer: { kind: "nonconvex" } }],
    ["no penalty", quadrants, { regularizer: { kind: "l2", strength: 0 } }],
    ["classes as groups", rings, { groupByClass: true, robustness: 10 }],
  ])("%s", (_, make, options) => {
    const model = fitSync(make(300), { hidden, ...options });
    expect(model.report).toMatchObject({ status: "early-stopped", method: "sreda" });
    expect(score(model, make(500, 2))).toBeGreaterThan(0.9);
  });

  test.each([
    [{ maximizer: "recursive" }],
    [{ method: "sgda" }],
    [{ method: "gda" }],
    [{ schedule: { smallBatch: 30, period: 5 } }],
  ])("under %j", (options) => {
    const model = fitSync(quadrants(300), { hidden, maxEpochs: 400, ...options });
    expect(score(model, quadrants(500, 2))).toBeGreaterThan(0.85);
  });

  test("from the four rows of XOR, with any seed", () => {
    const data = {
      features: [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
      labels: [0, 1, 1, 0],
    };
    for (const seed of range(1, 10))
      expect(fitSync(data, { hidden: [8], seed }).predict(data)).toEqual(data.labels);
  });

  test("a class of one row in fifty", () => {
    const rare = (count, seed) => sample(count, 3, ([a, b]) => a * a + b * b < 0.025, seed);
    const model = fitSync(rare(2000), { hidden, classWeights: "balanced" });
    expect(model.evaluate(rare(3000, 2), { groupByClass: true }).worstGroupAccuracy).toBeGreaterThan(0.9);
  });

  test("two words among thousands, in sparse rows", () => {
    const random = createRandom(5);
    const words = (rows) => {
      const lists = Array.from({ length: rows }, () => [
        ...[0, 1].filter(() => random() < 0.5),
        ...range(0, 2).map((k) => 2 + 1000 * k + Math.floor(1000 * random())),
      ]);
      const indptr = [0];
      for (const list of lists) indptr.push(indptr.at(-1) + list.length);
      const indices = lists.flat();
      const features = { rows, columns: 50_000, indptr, indices, values: indices.map(() => 1) };
      return { features, labels: lists.map((list) => list.length === 4) };
    };
    expect(score(fitSync(words(600), { hidden: [8] }), words(300))).toBeGreaterThan(0.95);
  });
});

describe("it does not overfit", () => {
  const noisy = (count, seed) => sample(count, 20, ([a, b], noise) => a + b + 1.5 * noise, seed);
  const options = { hidden: [32], loss: "squared", robustness: 0 };
  const noPenalty = { ...options, regularizer: { kind: "l2", strength: 0 } };

  test("noise gets a stronger penalty than a clean pattern, and predicts like a linear model", () => {
    const [model, clean] = [noisy, wave].map((make) => fitSync(make(300), options));
    expect(model.objective.regularizer.strength).toBeGreaterThan(30 * clean.objective.regularizer.strength);
    const linear = fitSync(noisy(300), { loss: "squared", robustness: 0 });
    expect(score(model, noisy(2000, 2))).toBeGreaterThan(score(linear, noisy(2000, 2)) - 0.04);
  });

  test("a given penalty is kept, and held-out rows stop the run instead", () => {
    const stopped = fitSync(noisy(300), noPenalty);
    const minimised = fitSync(noisy(300), { ...noPenalty, tolerance: 1e-3 });
    expect(stopped.objective.regularizer.strength).toBe(0);
    expect([stopped.report.status, minimised.report.status]).toEqual(["early-stopped", "converged"]);
    expect(score(minimised, noisy(300))).toBeGreaterThan(0.99);
    expect(score(stopped, noisy(2000, 2))).toBeGreaterThan(
      Math.max(0.25, score(minimised, noisy(2000, 2)) + 0.2),
    );
  });
});

describe("units do not matter", () => {
  const short = { hidden, maxEpochs: 30 };

  test("columns may have any scale and offset", () => {
    const data = rings(200);
    const moved = mapCells(data, (value, j) => (j === 0 ? 1.7e12 + 8.64e7 * value : 1e-9 * value));
    expectClose(
      fitSync(moved, short).decisionFunction(moved),
      fitSync(data, short).decisionFunction(data),
      1e-2,
    );
  });

  test.each([1e-9, 1e9])("labels times %d scale the predictions", (unit) => {
    const data = wave(200);
    const options = { ...short, loss: "squared", robustness: 0 };
    const scaled = fitSync({ ...data, labels: data.labels.map((label) => unit * (label + 100)) }, options);
    expectClose(
      scaled.predict(data).map((value) => value / unit - 100),
      fitSync(data, options).predict(data),
      1e-2,
    );
  });

  test("dense and sparse rows give the same bits", () => {
    const data = generate({ rows: 200, columns: 30, density: 0.1 });
    expect(fitSync({ ...data, features: toCsr(data.features) }, short).weights).toEqual(
      fitSync(data, short).weights,
    );
  });
});

describe("degenerate data gives a finite model", () => {
  const letters = [..."abcdefghijklmnopqrstuvwxy"];

  test.each([
    ["two rows", { features: [[0], [1]], labels: ["a", "b"] }, {}, ["a", "b"]],
    [
      "constant columns",
      {
        features: [
          [1, 0],
          [1, 0],
          [1, 0],
        ],
        labels: [0, 1, 1],
      },
      { robustness: 0 },
      [1, 1, 1],
    ],
    ["constant labels", { features: [[1], [2], [3]], labels: [7, 7, 7] }, { loss: "squared" }, [7, 7, 7]],
    [
      "one row of each class",
      { features: range(0, 24).map((i) => range(0, 24).map((j) => +(i === j))), labels: letters },
      {},
      letters,
    ],
  ])("%s", (_, data, options, expected) => {
    const model = fitSync(data, { hidden, ...options });
    expect(model.report.status).toBe("early-stopped");
    expect(model.predict(data)).toEqual(expected);
  });
});

describe("it works as any fit does", () => {
  const data = rings(300);
  const model = fitSync(data, { hidden: [12, 6] });

  test("report.objective is Φ of the model returned, with the penalty on the scaled weights", () => {
    const { features, labels } = data;
    const { objective, report, hiddenLayers, weights } = fitSync(data, { hidden, robustness: 0 });
    const deviation = (j) =>
      Math.sqrt(
        features.reduce((sum, row) => sum + row[j] ** 2, 0) / 300 -
          (features.reduce((sum, row) => sum + row[j], 0) / 300) ** 2,
      );
    const scaled = [...hiddenLayers[0].weights.map((w, k) => w * deviation(k % 2)), ...weights];
    const chances = fitSync(data, { hidden, robustness: 0 }).predictProba(data);
    const loss = labels.reduce((sum, label, i) => sum - Math.log(chances[i][label]), 0) / 300;
    const penalty = (objective.regularizer.strength / 2) * scaled.reduce((sum, w) => sum + w * w, 0);
    expect(report.objective).toBeCloseTo(loss + penalty, 5);
  });

  test("a seed fixes the bits, in fit and fitSync alike", async () => {
    expect((await fit(data, { hidden: [12, 6] })).hiddenLayers).toEqual(model.hiddenLayers);
    expect(fitSync(data, { hidden: [12, 6], seed: 1 }).weights).not.toEqual(model.weights);
  });

  test("any number of threads gives the same bits", () => {
    const large = rings(4000);
    const options = { hidden, maxEpochs: 12 };
    const one = fitSync(large, options);
    // Workers start in their own time, so the fit is held back, longer each try, until one has taken part.
    for (let wait = 100, threads = 1; threads === 1; wait *= 2) {
      const hold = ({ epochs }) =>
        void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, epochs === 1 ? wait : 0);
      const { hiddenLayers, report } = fitSync(large, { ...options, threads: 3, onProgress: hold });
      expect(hiddenLayers).toEqual(one.hiddenLayers);
      expect(wait).toBeLessThan(10_000);
      threads = report.threads;
    }
  });

  test("a warm start begins at the model's own scores, whatever the new rows' scaling", () => {
    const other = mapCells(rings(100, 3), (value, j) => (j === 0 ? 0.5 * value + 0.2 : 0.3));
    const untouched = fitSync(other, { hidden: [12, 6], warmStart: model, onProgress: () => false });
    expectClose(untouched.decisionFunction(other), model.decisionFunction(other), 1e-9);
    const continued = fitSync(data, { hidden: [12, 6], warmStart: Model.fromJSON(model.toJSON()) });
    expect(continued.report.objective).toBeLessThanOrEqual(model.report.objective * (1 + 1e-6));
    expect(continued.report.epochs).toBeLessThan(model.report.epochs / 3);
  });

  test("the budget, onProgress and a signal each end it", async () => {
    const spent = fitSync(data, { hidden, maxEpochs: 9 });
    expect(spent.report.status).toBe("budget");
    expect(spent.report.epochs).toBeLessThanOrEqual(9);
    expect(spent.report.objective).toBeLessThan(spent.report.history[0].objective);
    expect(fitSync(data, { hidden, onProgress: ({ epochs }) => epochs < 20 }).report.status).toBe("stopped");
    const controller = new AbortController();
    const aborted = fit(data, {
      hidden,
      signal: controller.signal,
      onProgress: () => controller.abort(new Error("enough")),
    });
    await expect(aborted).rejects.toThrow("enough");
  });

  test("records, groups and cross-validation", async () => {
    const records = quadrants(300).features.map(([a, b], i) => ({
      a,
      b,
      site: i % 6 ? "large" : "small",
      same: a * b > 0,
    }));
    const options = { label: "same", groups: "site", hidden };
    const grouped = await fit(records, options);
    expect(grouped.report.groups).toHaveLength(4);
    expect(grouped.evaluate(records).worstGroupAccuracy).toBeGreaterThan(0.9);
    const validated = await crossValidate(records, { ...options, folds: 3, maxEpochs: 200 });
    expect(validated.model.hiddenLayers).toHaveLength(1);
  });

  test("hidden: [] is the linear model", () => {
    expect(fitSync(data, { hidden: [] }).weights).toEqual(fitSync(data).weights);
  });
});

test.each([
  [{ hidden: 64 }, "INVALID_OPTION", /hidden.*array/],
  [{ hidden: [8, 0] }, "INVALID_OPTION", /hidden\[1\].*whole number/],
  [{ hidden: [2.5] }, "INVALID_OPTION", /hidden\[0\]/],
  [{ hidden: ["8"] }, "INVALID_OPTION", /hidden\[0\]/],
  [{ hidden: [1e9] }, "INVALID_OPTION", /16384/],
  [{ hidden: Array(17).fill(2) }, "INVALID_OPTION", /up to 16/],
  [{ hidden: [5000, 5000] }, "TOO_LARGE", /25030000 weights.*limit/],
  [{ hidden, loss: "auc" }, "UNSUPPORTED", /auc/],
  [{ hidden, intercept: false }, "UNSUPPORTED", /intercept/],
  [{ hidden, method: "newton" }, "UNSUPPORTED", /newton/],
  [{ hidden, warmStart: fitSync(generate()) }, "INVALID_OPTION", /warmStart.*hidden/],
])("refuses bad option %#", (options, code, message) => {
  expectError(() => fitSync(generate(), options), code, message);
});
