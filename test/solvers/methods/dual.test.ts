import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { withWeights } from "../../api/fit/cases.ts";
import { envelope } from "../../references/linear.ts";
import { expectClose, generate, toCsr } from "../../support.ts";

const shape = { rows: 101, columns: 1500, density: 0.01 };

describe.each([
  ["two classes", generate({ ...shape, scale: 0.4 })],
  ["five classes", generate({ ...shape, scale: 0.4, classes: 5 })],
  ["ones and zeros", generate({ ...shape, binary: true })],
  ["row weights", withWeights(generate({ ...shape, scale: 0.4 }))],
])("dual coordinate ascent on %s", (_, data) => {
  const sparse = { ...data, features: toCsr(data.features) };

  test.each([{}, { intercept: false }, { robustness: 0 }, { uncertainty: { kind: "cvar", tail: 0.9 } }])(
    "reaches by itself a point that the reference finds stationary, under %j",
    (options) => {
      const model = fitSync(sparse, { ...options, tolerance: 1e-8 });
      expect(model.report).toMatchObject({ status: "converged", method: "dual" });
      expect(envelope(model, data).norm).toBeLessThan(1.001e-8);
    },
  );

  test.each([{ robustness: 300 }, { uncertainty: { kind: "kl" } }, { groupByClass: true }])(
    "leaves auto with Newton's model under %j",
    (options) => {
      const [auto, newton] = ["auto", "newton"].map((method) =>
        fitSync(sparse, { ...options, method, tolerance: 1e-9 }),
      );
      expect(auto.report.status).toBe("converged");
      expectClose(auto.weights, newton.weights, 1e-6);
    },
  );
});

test("empty rows, and a budget that ends between measurements, leave a true report", () => {
  const { features, labels } = generate(shape);
  const data = { features: features.map((row, i) => (i % 7 ? row : row.map(() => 0))), labels };
  for (const maxEpochs of [1, 4, 7, 2000]) {
    const model = fitSync(data, { intercept: false, maxEpochs, tolerance: 1e-10 });
    const { value, norm } = envelope(model, data);
    expectClose([model.report.objective, model.report.gradientNorm], [value, norm]);
    expect(model.report.status).toBe(maxEpochs < 2000 ? "budget" : "converged");
    if (maxEpochs > 1) expect(value).toBeLessThan(0.9 * Math.LN2);
  }
});

/** Rows of length about 3 round a far-off mean, in 32 bits. The reference gets the same numbers. */
function embeddings(classes) {
  const { features, labels } = generate({ rows: 203, columns: 650, scale: 0.2, classes });
  const rows = features.map((row) => row.map((entry, j) => Math.fround(entry + Math.sin(j) / 2)));
  const matrix = { rows: rows.length, columns: rows[0].length, values: Float32Array.from(rows.flat()) };
  return [
    { features: matrix, labels },
    { features: rows, labels },
  ];
}

describe.each([2, 3, 13])("dense 32-bit rows with a large common mean, in %i classes", (classes) => {
  const [narrow, plain] = embeddings(classes);

  test("are fitted by the ascent alone, to within the proven gap", () => {
    const model = fitSync(narrow);
    expect(model.report).toMatchObject({ status: "converged", method: "dual" });
    const { value, norm } = envelope(model, plain);
    expect(norm).toBeLessThan(1e-4);
    expect(value / fitSync(plain, { method: "newton", tolerance: 1e-8 }).report.objective).toBeLessThan(
      1.001,
    );
  });

  test("meet a tolerance far below what 32 bits resolve", () => {
    const model = fitSync(narrow, { tolerance: 1e-11 });
    expect(model.report.status).toBe("converged");
    expect(envelope(model, plain).norm).toBeLessThan(1.01e-11);
  });
});

test("a few very long rows do not keep the ascent from the others", () => {
  const { features, labels } = generate({ ...shape, scale: 0.4, classes: 5 });
  const data = {
    features: features.map((row, i) => (i % 25 ? row : row.map((entry) => 300 * entry))),
    labels,
  };
  const [auto, newton] = ["auto", "newton"].map((method) => fitSync(data, { method }).report);
  expect([auto.status, auto.epochs < newton.epochs]).toEqual(["converged", true]);
});
