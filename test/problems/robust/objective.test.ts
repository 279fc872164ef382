import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { ALL } from "../../../src/problems/problem.ts";
import { losses, sets, withWeights } from "../../api/fit/cases.ts";
import { dot, envelope, total } from "../../references/linear.ts";
import { expectClose, generate, toCsr } from "../../support.ts";
import { openWithDraws } from "./open.ts";

const nonconvex = { regularizer: { kind: "nonconvex", strength: 0.05 } };

const open = (data, options, storesY = false) => openWithDraws(data, options, storesY, 2);

describe.each(losses)("%s", (_, plain, lossOptions) => {
  describe.each(sets)("%s", (_, setOptions) => {
    test.each([
      ["l2", plain, {}],
      ["nonconvex, weighted", withWeights(plain), nonconvex],
      [
        "unscaled, no intercept",
        { ...plain, features: plain.features.map(([a, ...rest]) => [30 * a, ...rest]) },
        { intercept: false },
      ],
    ])("Φ and ‖∇Φ‖ match the plain reference: %s", (_, data, options) => {
      let measured = 0;
      const model = fitSync(data, {
        ...lossOptions,
        ...setOptions,
        ...options,
        onProgress: () => ++measured < 3,
      });
      const { value, norm, y } = envelope(model, data);
      expect(Math.max(...model.weights.map(Math.abs))).toBeGreaterThan(0);
      expectClose([model.report.objective, model.report.gradientNorm], [value, norm], 1e-11);
      expectClose(model.worstCaseWeights(data), y, 1e-11);
    });
  });
});

const everyObjective = [
  ...losses.flatMap(([loss, data, a]) => sets.map(([set, b]) => [`${loss}, ${set}`, data, { ...a, ...b }])),
  ["auc", generate(), { loss: "auc" }],
];

test.each(everyObjective)("∇Φ and ∇²Φ match finite differences: %s", (_, data, options) => {
  const { problem, draw } = open(withWeights(data), { ...options, ...nonconvex });
  const { envelope: phi, vectors } = problem;
  const [x, direction, moved, gradient, product] = [draw(), draw(), draw(), draw(), draw()];
  const h = 1e-6;
  const [ahead, behind] = [h, -h].map((step) => {
    vectors.addScaled(moved, x, step, direction);
    const value = phi.value(moved);
    phi.gradient(gradient);
    return { value, gradient: gradient.slice() };
  });
  phi.value(x);
  phi.gradient(gradient);
  problem.hessian.update();
  problem.hessian.times(direction, product);
  expect(dot(gradient, direction)).toBeCloseTo((ahead.value - behind.value) / (2 * h), 7);
  expectClose(
    product,
    ahead.gradient.map((entry, j) => (entry - behind.gradient[j]) / (2 * h)),
    1e-6,
  );
});

const stepped = everyObjective.filter(([name]) => !name.endsWith("kl"));

test.each(stepped)("a SARAH step over every row is the exact change in ∇f: %s", (_, data, options) => {
  const { problem, start: before, draw } = open(withWeights(data), { ...options, ...nonconvex }, true);
  const [at, estimate, expected] = [problem.newPair(), problem.newPair(), problem.newPair()];
  before.x.set(draw());
  problem.gradient(before, ALL, estimate);
  at.x.set(draw());
  at.y.set(before.y);
  problem.ascend(at.y, 0.5 / problem.concavity, estimate.y);
  problem.update(at, before, ALL, estimate);
  problem.gradient(at, ALL, expected);
  expectClose([...estimate.x, ...estimate.y], [...expected.x, ...expected.y]);
});

test.each([2, 3])("the three matrix forms give one model, with %i classes", (classes) => {
  for (const shape of [{}, { density: 0.2 }, { density: 0.2, binary: true }]) {
    const { features, labels } = generate({ ...shape, classes, columns: 11 });
    const dense = { rows: features.length, columns: 11, values: Float64Array.from(features.flat()) };
    const [model, ...others] = [features, dense, toCsr(features)].map((form) =>
      fitSync({ features: form, labels }, { tolerance: 1e-9 }),
    );
    expect(envelope(model, { features, labels }).norm).toBeLessThan(1e-9);
    for (const other of others) expect(other.weights).toEqual(model.weights);
  }
});

test.each(["auto", "sreda", "gda"])(
  "the auc loss under %s minimises the square loss over all pairs",
  (method) => {
    const data = generate({ rows: 50 });
    const { weights, report } = fitSync(data, {
      loss: "auc",
      method,
      tolerance: 1e-8,
      regularizer: { kind: "l2", strength: 0.01 },
    });
    const [negatives, positives] = [0, 1].map((label) =>
      data.features.filter((_, i) => data.labels[i] === label),
    );
    const gaps = positives.flatMap((a) => negatives.map((b) => a.map((value, j) => value - b[j])));
    const mean = (term) => total(gaps.map(term)) / gaps.length;
    expect(report.objective).toBeCloseTo(
      mean((gap) => (1 - dot(gap, weights)) ** 2) / 4 + 0.005 * dot(weights, weights),
      12,
    );
    expectClose(
      weights.map((w, j) => 0.01 * w - mean((gap) => (1 - dot(gap, weights)) * gap[j]) / 2),
      weights.map(() => 0),
      1e-7,
    );
  },
);
