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
