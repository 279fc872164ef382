import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { envelope } from "../../references/linear.ts";
import { solveIndependently } from "../../references/linear-minimum.ts";
import { expectClose, expectError, generate, range, toCsr } from "../../support.ts";
import { disguises, lossCases, setCases } from "./convergence-cases.ts";

const PROMISED = [{ method: "auto" }, { method: "newton" }, { method: "sreda" }];
const STEPPING_Y = [
  { maximizer: "recursive" },
  { method: "gda" },
  { method: "gdmax" },
  { method: "minimax-ppa" },
];
const SAMPLED = [{ method: "sgda" }, { method: "sgdmax" }];

const objectives = Object.entries(lossCases).flatMap(([loss, { classes, options }]) =>
  Object.entries(loss === "auc" ? { default: {} } : setCases).map(([set, setOptions]) => ({
    name: `${loss}, ${set}`,
    classes,
    options: { ...options, ...setOptions },
    others: set === "kl" ? [] : [...STEPPING_Y, ...SAMPLED],
  })),
);

function converged(data, options) {
  const model = fitSync(data, options);
  expect(model.report.status, JSON.stringify(options)).toBe("converged");
  return model;
}

function expectNearMinimum(model, { minimum, start }) {
  expect(model.report.objective).toBeLessThanOrEqual(1.001 * minimum + 1e-14 * start);
}

const scoresOf = (model, { features }) => Array.from(model.decisionFunction(features)).flat();

describe.each(objectives)("$name", ({ classes, options, others }) => {
  const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns });
  const draws = fc.nat().map((seed) => generate({ rows: 30, columns: 3, classes, seed }));
  const sizes = fc.constantFrom(1e3, 1e5, 1e7, 1e9);

  test.each(Object.keys(disguises))("a converged Φ is within 0.1%% of an independent solve's: %s", (name) => {
    const seed = name.length + classes + JSON.stringify(options).length;
    const [[plain, size, other]] = fc.sample(fc.tuple(draws, sizes, fc.nat()), { seed, numRuns: 1 });
    const data = disguises[name](plain, size);
    const model = converged(data, options);
    const reference = solveIndependently(model, data);
    expectNearMinimum(model, reference);
    expect(reference.reached).toBeLessThanOrEqual(1.001 * reference.minimum + 1e-12 * reference.start);
    expectNearMinimum(converged(data, { ...options, method: "newton" }), reference);
    for (const method of [{ method: "sreda" }, others[other % others.length]].filter(Boolean)) {
      const slower = fitSync(data, { ...options, ...method, maxEpochs: 400 });
      if (slower.report.status === "converged") expectNearMinimum(slower, reference);
    }
  });

  test("adding a constant to a column changes no prediction", () => {
    check(3, draws, sizes, fc.nat(2), (data, size, column) => {
      const moved = { ...data, features: data.features.map((row) => row.with(column, row[column] - size)) };
      for (const method of [...PROMISED, ...others.slice(0, 2)]) {
        const [before, after] = [data, moved].map((rows) =>
          scoresOf(converged(rows, { ...options, ...method }), rows),
        );
        expectClose(after, before, 1e-2);
      }
    });
  });

  if (classes > 0) return;
  test("scaling the labels scales the predictions", () => {
    check(4, draws, fc.constantFrom(1e-30, 1e-6, -1e3, 1e12), (data, factor) => {
      const scaled = { ...data, labels: data.labels.map((label) => factor * label) };
      for (const method of [...PROMISED, ...others.slice(0, 4)]) {
        const [before, after] = [data, scaled].map((rows) =>
          scoresOf(converged(rows, { ...options, ...method }), rows),
        );
        expectClose(
          after.map((score) => score / factor),
          before,
          1e-3,
        );
      }
    });
  });
});

describe.each(PROMISED)("%j", (method) => {
  describe.each([
    ["seconds", 1.7e9, 3600],
    ["yyyymmdd", 20240101, 1],
    ["milliseconds", 1.7e12, 86_400_000],
  ])("on times in %s", (_, first, step) => {
    const times = (origin) => range(0, 9).map((k) => [origin + step * k]);

    test.each([times(first), toCsr(times(first))].map((form) => [form]))("finds a line", (features) => {
      const labels = range(0, 9).map((k) => 20 + 2 * k);
      const model = converged({ features, labels }, { ...method, loss: "squared" });
      expectClose(model.predict(features), labels, step > 1 ? 1e-4 : 1e-2);
    });

    test.each([{}, { loss: "auc" }, { classWeights: "balanced" }])(
      "separates classes under %j",
      (options) => {
        const labels = range(0, 9).map((k) => +(k > 2));
        const [far, near] = [first, 0].map((origin) =>
          converged({ features: times(origin), labels }, { ...method, ...options }),
        );
        expect(far.weights[0] / near.weights[0]).toBeCloseTo(1, 1);
        expect(far.predict(times(first))).toEqual(options.loss ? near.predict(times(0)) : labels);
      },
    );
  });

  test("fits an exact line whose labels are near 1e12", () => {
    const data = { features: range(0, 9).map((k) => [1000 * k]), labels: range(0, 9).map((k) => 1e12 + k) };
    const predicted = converged(data, { ...method, loss: "squared" }).predict(data.features);
    expectClose(
      predicted.map((value) => value - 1e12),
      range(0, 9),
      1e-4,
    );
  });

  test("finds the slope of an event that is one in 100,000", () => {
    const rows = range(-12, 12).flatMap((k) => {
      const [x, count] = [k / 4, 2e6 * Math.exp(-(k * k) / 32)];
      return [
        { x, event: 0, count },
        { x, event: 1, count: count * Math.exp(1.5 * x - 12) },
      ];
    });
    const data = {
      features: rows.map(({ x }) => [x]),
      labels: rows.map(({ event }) => event),
      weights: rows.map(({ count }) => count),
    };
    const { weights } = converged(data, { ...method, robustness: 0 });
    // The penalty shrinks it by 0.5%.
    expect(weights[0]).toBeCloseTo(1.492, 2);
  });
});

test("gradientNorm is that of the columns as given, and a given tolerance bounds it", () => {
  for (const classes of [2, 3]) {
    const data = disguises["every column far from 0"](generate({ classes }), 300);
    const early = fitSync(data, { maxEpochs: 4 });
    expect(early.report.gradientNorm / envelope(early, data).norm).toBeCloseTo(1, 8);
    expect(envelope(converged(data, { tolerance: 1e-9 }), data).norm).toBeLessThan(1.001e-9);
  }
});

test("a sparse column that is far from 0 in most rows gives the model that the dense one does", () => {
  const { features, labels } = generate({ columns: 12, density: 0.1 });
  const rows = features.map((row, i) => row.with(4, i % 11 ? 1e9 + i : 0));
  const [dense, sparse] = [rows, toCsr(rows)].map((form) => converged({ features: form, labels }));
  expect(sparse.weights).toEqual(dense.weights);
  expectNearMinimum(sparse, solveIndependently(sparse, { features: rows, labels }));
});

test("a warm start at the minimum is found to have converged, and one short of it is not", () => {
  const data = disguises.timestamps(generate({ classes: 3 }), 1e5);
  const warmStart = converged(data, { tolerance: 1e-10 });
  expect(converged(data, { warmStart }).report.history).toHaveLength(1);
  const untrained = fitSync(data, { maxEpochs: 1 });
  expect(converged(data, { warmStart: untrained }).report.objective).toBeCloseTo(
    warmStart.report.objective,
    4,
  );
});

test("a run that is cut short at a small gradient, far above the minimum, is not called converged", () => {
  const features = [-1e9, 1e9].flatMap((start) => range(-3, 3).map((length) => [start, start + length]));
  const data = { features, labels: features.map(([start, end]) => end - start) };
  const { report } = fitSync(data, { loss: "squared", maxEpochs: 1 });
  expect([report.gradientNorm < 1e-8, report.reason]).toEqual([true, "budget"]);
  expect(converged(data, { loss: "squared" }).report.objective).toBeLessThan(report.objective / 10);
});

test.each(objectives.filter(({ options }) => options.loss !== "auc"))(
  "with groups: $name",
  ({ classes, options }) => {
    for (const name of ["timestamps", "one huge row", "rare classes, or labels in small units"]) {
      const plain = generate({ rows: 30, columns: 3, classes });
      const data = { ...disguises[name](plain, 1e5), groups: plain.labels.map((_, i) => i % 4) };
      const model = converged(data, { ...options, groupByClass: false });
      const reference = solveIndependently(model, data);
      expectNearMinimum(model, reference);
      const slower = fitSync(data, { ...options, groupByClass: false, method: "sreda", maxEpochs: 400 });
      if (slower.report.status === "converged") expectNearMinimum(slower, reference);
    }
  },
);

test("maxMove bounds the move of the coefficients, also where a column is centred", () => {
  const schedule = { maxMove: 0.001, iterations: 1, output: "last" };
  for (const data of [generate(), disguises["a column far from 0"](generate(), 1e3)]) {
    const { weights, intercepts } = fitSync(data, { method: "sreda", schedule });
    expect(Math.hypot(...weights, ...intercepts)).toBeCloseTo(0.001, 12);
  }
});

test("labels whose squares would underflow are refused", () => {
  const { features, labels } = generate({ classes: 0 });
  const tiny = { features, labels: labels.map((label) => 1e-170 * label) };
  expectError(() => fitSync(tiny, { loss: "squared" }), "INVALID_DATA", /labels vary by.*rescale/);
});
