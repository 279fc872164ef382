import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { fit, fitSync, Model } from "../../../src/index.ts";
import { lassoEnvelope } from "../../references/lasso.ts";
import { expectClose, expectError, generate, toCsr } from "../../support.ts";
import { losses, sets, withWeights } from "./cases.ts";

const lasso = { kind: "l1", strength: 0.04 };
const net = { kind: "elastic-net", strength: 0.08, l1Ratio: 0.6 };
const zerosOf = ({ weights }) => Array.from(weights, (weight) => Object.is(weight, 0));

/** Fits, and has the reference confirm Φ, the least subgradient, and that every weight with slack is exactly 0. */
function expectOptimal(data, options, given = data) {
  const model = fitSync(given, { tolerance: 1e-7, ...options });
  const { value, norm, slack } = lassoEnvelope(model, data);
  expect(model.report.status).toBe("converged");
  expect(model.report.objective).toBeCloseTo(value, 10);
  expect(norm).toBeLessThanOrEqual(1.001e-7);
  expect(model.weights.filter((weight, at) => slack[at] > 1e-3 && !Object.is(weight, 0))).toHaveLength(0);
  return model;
}

const withGroups = (data) => ({ ...data, groups: data.labels.map((_, i) => i % 4) });

describe.each(losses)("%s", (_, plain, lossOptions) => {
  describe.each(sets)("%s", (_, setOptions) => {
    test.each([
      ["rows under l1", withWeights(plain), { regularizer: lasso }],
      ["groups under the elastic net", withGroups(plain), { groupByClass: false, regularizer: net }],
      [
        "groups under l1, with no intercept",
        withGroups(plain),
        { groupByClass: false, regularizer: lasso, intercept: false },
      ],
    ])("%s: Newton's method and SREDA reach the minimum", (_, data, options) => {
      const all = { ...lossOptions, ...setOptions, ...options };
      const byNewton = expectOptimal(data, all);
      const bySreda = expectOptimal(data, { ...all, method: "sreda", maxEpochs: 20_000 });
      expect([byNewton.report.method, bySreda.report.method]).toEqual(["proximal-newton", "sreda"]);
      expect(bySreda.report.objective).toBeCloseTo(byNewton.report.objective, 9);
    });
  });
});

test.each([{}, { method: "newton" }, { method: "sreda" }, { method: "gda" }])(
  "the AUC loss, with %j",
  (method) => {
    const model = expectOptimal(generate({ columns: 12 }), { loss: "auc", regularizer: lasso, ...method });
    expect(zerosOf(model)).toContain(true);
  },
);

test("SREDA's recursive maximiser takes the proximal step too", () => {
  const model = expectOptimal(generate({ columns: 12 }), { regularizer: lasso, maximizer: "recursive" });
  expect(zerosOf(model)).toContain(true);
});

describe("every kind of storage", () => {
  const wide = generate({ rows: 61, columns: 900, density: 0.05, classes: 3 });
  const binary = generate({ rows: 201, columns: 40, density: 0.1, binary: true });
  const dense = generate({ rows: 83, columns: 21, classes: 6 });
  const narrow = { ...dense, features: dense.features.map((row) => row.map(Math.fround)) };
  const offset = {
    ...dense,
    features: dense.features.map((row) => row.map((value, j) => value + 1e3 * (j % 2))),
  };
  test.each([
    ["wide sparse rows", wide, toCsr(wide.features)],
    ["binary rows", binary, toCsr(binary.features)],
    ["32-bit rows", narrow, { rows: 83, columns: 21, values: Float32Array.from(narrow.features.flat()) }],
    ["columns far from 0", offset, offset.features],
  ])("%s", (_, data, features) => {
    const model = expectOptimal(data, { regularizer: { kind: "l1", strength: 0.01 } }, { ...data, features });
    expect(new Set(zerosOf(model)).size).toBe(2);
  });

  test("a table of text, vectors and numbers keeps only the columns that matter", () => {
    const { features } = generate({ rows: 300, columns: 4 });
    const table = features.map(([a, b, c, noise], i) => ({
      message: `${["good", "bad"][i % 2]} thing${i % 7}`,
      embedding: [a, b, c],
      noise,
      label: (i % 2) + a > 0.5,
    }));
    const model = fitSync(table, {
      label: "label",
      text: ["message"],
      vector: ["embedding"],
      regularizer: lasso,
    });
    const kept = model.featureNames.filter((_, j) => model.weights[j] !== 0).join();
    expect(model.report.status).toBe("converged");
    expect(kept).toMatch(/embedding/);
    expect(kept).not.toMatch(/noise|thing/);
    expect(model.evaluate(table).accuracy).toBeGreaterThan(0.9);
  });
});

test("the default tolerance is not taken for a proof where Φ falls slowly", () => {
  const { features, labels } = generate({ rows: 100, columns: 8 });
  const faint = { features: features.map((row) => row.map((value) => value * 1e-4)), labels };
  const regularizer = { kind: "l1", strength: 1e-6 };
  const least = fitSync(
    { features, labels },
    { regularizer: { kind: "l1", strength: 1e-2 }, tolerance: 1e-10 },
  );
  for (const method of ["auto", "sreda"]) {
    const { report } = fitSync(faint, { regularizer, method });
    expect(report.status).toBe("converged");
    expect(report.objective).toBeLessThanOrEqual(1.001 * least.report.objective);
  }
});

test("with one centred column the lasso is a soft threshold, and the net also shrinks", () => {
  const data = { features: [[-1], [1], [-1], [1]], labels: [1, 5, 2, 4] };
  const weightUnder = (regularizer) =>
    fitSync(data, { loss: "squared", robustness: 0, regularizer, tolerance: 1e-10 }).weights[0];
  expect(weightUnder({ kind: "l1", strength: 0.5 })).toBeCloseTo(1, 9);
  expect(weightUnder({ kind: "l1", strength: 1.5001 })).toBe(0);
  expect(weightUnder({ kind: "elastic-net", strength: 1 })).toBeCloseTo(1 / 1.5, 9);
});

test("the ends of the elastic net are l2 and l1, and a strength of 0 is no penalty", () => {
  const weightsUnder = (regularizer) => fitSync(generate(), { regularizer }).weights;
  expect(weightsUnder({ kind: "elastic-net", l1Ratio: 0 })).toEqual(weightsUnder({ kind: "l2" }));
  expect(weightsUnder({ kind: "elastic-net", l1Ratio: 1 })).toEqual(weightsUnder({ kind: "l1" }));
  expect(weightsUnder({ kind: "l1", strength: 0 })).toEqual(weightsUnder({ kind: "l2", strength: 0 }));
});

test("a model is saved whole, starts a fit at its minimum, and has the same bits from fit", async () => {
  const data = generate({ classes: 4, columns: 10 });
  const options = { regularizer: { kind: "elastic-net" } };
  const model = fitSync(data, options);
  const opened = Model.fromJSON(JSON.parse(JSON.stringify(model)));
  expect(opened.objective.regularizer).toEqual({ kind: "elastic-net", strength: 1 / 60, l1Ratio: 0.5 });
  expect(opened.weights).toEqual(model.weights);
  expect(fitSync(data, { ...options, warmStart: opened }).report.iterations).toBe(0);
  expect((await fit(data, options)).weights).toEqual(model.weights);
});

test("what cannot take an L1 term says so", () => {
  const attempt = (options) => () => fitSync(generate(), { regularizer: lasso, ...options });
  expectError(attempt({ hidden: [4] }), "UNSUPPORTED", /"l1" is for linear models/);
  expectError(attempt({ method: "minimax-ppa" }), "UNSUPPORTED", /"minimax-ppa" takes no l1 term/);
  expectError(attempt({ regularizer: { ...net, l1Ratio: 1.5 } }), "INVALID_OPTION", /l1Ratio.*from 0 to 1/);
  expectError(attempt({ regularizer: { ...lasso, l1Ratio: 0.5 } }), "INVALID_OPTION", /l1Ratio/);
});

const python = process.env.SREDA_PYTHON;

test.skipIf(!python)(
  "the ordinary fits are scikit-learn's",
  () => {
    const cases = losses.flatMap(([, data, options]) =>
      [lasso, net].map((regularizer) => ({ data, options: { ...options, regularizer } })),
    );
    const script = `
import json, sys
from sklearn.linear_model import ElasticNet, LogisticRegression
fits = []
for case in json.load(sys.stdin):
    X, y, penalty = case["data"]["features"], case["data"]["labels"], case["options"]["regularizer"]
    shared = dict(l1_ratio=penalty.get("l1Ratio", 1), tol=1e-12, max_iter=10**5)
    model = ElasticNet(penalty["strength"], **shared) if "loss" in case["options"] else LogisticRegression(
        penalty="elasticnet", C=1 / (penalty["strength"] * len(y)), solver="saga", **shared)
    fits.append(model.fit(X, y).coef_.ravel().tolist())
print(json.dumps(fits))`;
    const theirs = JSON.parse(
      execFileSync(python, ["-W", "ignore", "-c", script], { input: JSON.stringify(cases) }),
    );
    cases.forEach(({ data, options }, k) => {
      const model = fitSync(data, { ...options, robustness: 0, tolerance: 1e-10 });
      expectClose(model.weights, theirs[k], 1e-6);
      expect(zerosOf(model)).toEqual(theirs[k].map((weight) => weight === 0));
    });
  },
  60_000,
);
