import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { readDataset } from "../../../src/node.ts";
import { dataPath, describeWithData } from "../../real-data.ts";
import { expectClose, range } from "../../support.ts";

const load = (name) => readDataset(dataPath(name));
const paper = { method: "sreda", regularizer: { kind: "nonconvex" }, intercept: false };

describeWithData("on real data", () => {
  test.each([
    ["a9a", { maxEpochs: 40 }],
    ["w8a", { maxEpochs: 200 }],
    ["mushrooms", { maxEpochs: 200 }],
    ["a9a", { maxEpochs: 150, maximizer: "recursive", tolerance: 1e-3 }],
  ])("untuned SREDA converges on %s within %j, for five seeds", async (name, options) => {
    const data = await load(name);
    for (const seed of range(1, 5))
      expect(fitSync(data, { ...paper, ...options, seed }).report.status).toBe("converged");
  });

  test.each([
    ["arcene.gz", {}],
    ["mnist38.gz", { uncertainty: { kind: "kl" } }],
    ["housing_scale", { loss: "squared", robustness: 100 }],
    ["housing_scale", { loss: "squared", robustness: 1, uncertainty: { kind: "kl" } }],
    ["housing_scale", { loss: "squared", robustness: 100, uncertainty: { kind: "cvar" } }],
  ])("untuned SREDA reaches Newton's Φ on %s with %j", async (name, options) => {
    const data = await load(name);
    const [bySreda, byNewton] = ["sreda", "newton"].map(
      (method) => fitSync(data, { ...options, method }).report,
    );
    expect(bySreda.status).toBe("converged");
    expect(Math.abs(bySreda.objective / byNewton.objective - 1)).toBeLessThan(1e-3);
  });

  test("a9a's test accuracy is at least 84.7%", async () => {
    expect(fitSync(await load("a9a"), paper).evaluate(await load("a9a.t")).accuracy).toBeGreaterThanOrEqual(
      0.847,
    );
  });

  test("the defaults, and SREDA, reach every reference optimum", async () => {
    const optima = JSON.parse(readFileSync(dataPath("optima.json"), "utf8"));
    expect(optima.length).toBeGreaterThan(0);
    for (const { file, options, objective } of optima) {
      const data = await load(file);
      for (const method of ["auto", "sreda"]) {
        const { report } = fitSync(data, { ...options, method, tolerance: 1e-7 });
        expect(report.status, `${method} on ${file}`).toBe("converged");
        expect(Math.abs(report.objective - objective), `${method} on ${file}`).toBeLessThan(1e-8);
      }
    }
  });

  test.each([
    ["mnist38.gz", 1e-7],
    ["arcene.gz", 1e-7],
    ["news20.gz", 1e-2],
  ])("the defaults converge on %s to %d", async (name, tolerance) => {
    expect(fitSync(await load(name), { tolerance }).report.status).toBe("converged");
  });
});

const SKLEARN = `
import json, sys, numpy
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression
features, labels = load_svmlight_file(sys.argv[1])
options = json.loads(sys.argv[2])
model = LogisticRegression(solver="newton-cg", tol=1e-8, max_iter=1000, class_weight=options.get("classWeights"))
model.fit(features.toarray(), labels, 1 + numpy.arange(len(labels)) % 3 if options["weighted"] else None)
print(json.dumps([*model.coef_.ravel(), *(model.intercept_ - model.intercept_.mean())]))`;

const python = (...args) =>
  spawnSync(process.env.SREDA_PYTHON ?? "/usr/bin/python3", args, { encoding: "utf8" });

describeWithData("at robustness 0, beside scikit-learn", () => {
  test.skipIf(python("-c", "import sklearn").status !== 0).each([
    ["iris", { weighted: false }],
    ["iris", { weighted: true }],
    ["letter.scale", { weighted: true }],
    ["letter.scale", { weighted: false, classWeights: "balanced" }],
  ])("softmax has the same coefficients on %s with %j", async (name, settings) => {
    const data = await load(name);
    const weights = settings.weighted ? Array.from(data.labels, (_, i) => 1 + (i % 3)) : undefined;
    const model = fitSync(
      { ...data, weights },
      { robustness: 0, tolerance: 1e-10, classWeights: settings.classWeights },
    );
    const expected = JSON.parse(python("-c", SKLEARN, dataPath(name), JSON.stringify(settings)).stdout);
    expectClose([...model.weights, ...model.intercepts], expected, 1e-5);
  });
});
