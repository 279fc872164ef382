import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { envelope, spread } from "../../references/linear.ts";
import { expectClose, expectError, generate } from "../../support.ts";
import { sets } from "./cases.ts";

const { features, labels } = generate({ rows: 200 });
const reshaped = (change) => ({ features: features.map(change), labels });

const awkward = [
  ["separable data", { features, labels: features.map(([a]) => a > 0) }],
  ["constant columns", reshaped((row) => [...row, 0, 1, 5])],
  ["duplicate columns", reshaped((row) => [...row, ...row])],
  ["one column", reshaped(([a]) => [a])],
  ["only zeros", reshaped(() => [0, 0])],
  ["two rows", { features: [[1], [2]], labels: [0, 1] }],
  ["more columns than rows", generate({ rows: 12, columns: 80 })],
  ["values up to 7e7", reshaped(([a, b, ...rest]) => [7e7 * a, 1e-4 * b, ...rest])],
  ["a column far from 0", reshaped(([a, ...rest]) => [2000 + a, ...rest])],
  ["one far outlier", reshaped((row, i) => (i === 7 ? row.map((value) => 1e4 * value) : row))],
];

describe.each(awkward)("%s", (_, data) => {
  test.each([
    {},
    { regularizer: { kind: "l2", strength: 0 } },
    { regularizer: { kind: "nonconvex" } },
    { method: "sreda" },
  ])("converges under %j", (options) => {
    const model = fitSync(data, options);
    expect(model.report.status).toBe("converged");
    expect(envelope(model, data).norm).toBeLessThan(1.001e-4);
  });
});

test.each([1e-6, 1, 1e8])("targets of size %d, or all alike, are fitted", (size) => {
  for (const targets of [features.map(([a, b]) => size * (5 + a - 2 * b)), features.map(() => size / 3)]) {
    const options = { loss: "squared", tolerance: 1e-9 * size, regularizer: { kind: "l2", strength: 0 } };
    const predicted = fitSync({ features, labels: targets }, options).predict(features);
    expect(Math.max(...predicted.map((value, i) => Math.abs(value / targets[i] - 1)))).toBeLessThan(1e-6);
  }
});

test("kl stays finite where exp(ρ·loss) would overflow", () => {
  const data = { features, labels: features.map(([a], i) => 1000 * a + (i % 7) * 100) };
  const model = fitSync(data, { loss: "squared", robustness: 0.02, uncertainty: { kind: "kl" } });
  expect(0.02 * model.report.history[0].objective).toBeGreaterThan(710);
  expect(model.report.status).toBe("converged");
  expect(envelope(model, data).norm).toBeLessThan(1.001e-4 * spread(data.labels));
});

test("any small problem gives a finite model and a true status", () => {
  const shape = fc.record({
    rows: fc.integer({ min: 4, max: 30 }),
    columns: fc.integer({ min: 1, max: 8 }),
    classes: fc.constantFrom(0, 2, 3),
    density: fc.constantFrom(0.2, 1),
    scale: fc.constantFrom(1e-3, 1, 1e3),
    seed: fc.nat(),
  });
  const choices = [
    fc.constantFrom(...sets),
    fc.constantFrom(1e-9, 0.5, 1e3),
    fc.constantFrom("auto", "sreda"),
    fc.constantFrom("l2", "nonconvex"),
  ];
  const property = fc.property(shape, ...choices, (size, [, set], robustness, method, kind) => {
    const data = generate(size);
    const loss = size.classes ? "logistic" : "squared";
    const model = fitSync(data, { ...set, loss, robustness, method, regularizer: { kind }, maxEpochs: 300 });
    const { value, norm } = envelope(model, data);
    expect(model.report.objective).toBeCloseTo(value, 5);
    expect(model.report.gradientNorm).toBeCloseTo(norm, 7);
    if (model.report.status === "converged")
      expect(norm).toBeLessThan(1.001e-4 * (size.classes ? 1 : spread(data.labels)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("rounding in the sum over a million rows does not stall Newton's method", () => {
  const few = generate({ rows: 16, columns: 3 });
  const rows = 2 ** 20;
  const values = new Float64Array(3 * rows).map((_, k) => few.features[(k / 3) >> 16][k % 3]);
  const many = {
    features: { rows, columns: 3, values },
    labels: new Int8Array(rows).map((_, i) => few.labels[i >> 16]),
  };
  const options = { regularizer: { kind: "l2", strength: 10 }, tolerance: 1e-10, maxEpochs: 40 };
  const model = fitSync(many, options);
  expect(model.report.status).toBe("converged");
  expectClose(model.weights, fitSync(few, options).weights, 1e-9);
});

test("numbers whose squares would overflow are refused", () => {
  expectError(() => fitSync(reshaped(([a]) => [1e200 * a])), "INVALID_DATA", /feature.*rescale/);
  expectError(
    () => fitSync({ features, labels: labels.map((t) => 1e200 * t) }, { loss: "squared" }),
    "INVALID_DATA",
    /label.*rescale/,
  );
});

test("what Wasm cannot address is refused", () => {
  const wide = (columns) => ({ rows: 40, columns, indptr: Array(41).fill(0), indices: [], values: [] });
  const many = Array.from({ length: 40 }, (_, i) => `class ${i}`);
  expectError(() => fitSync({ features: wide(2 ** 24 + 1), labels: many }), "TOO_LARGE", /columns/);
  expectError(() => fitSync({ features: wide(2 ** 24), labels: many }), "TOO_LARGE", /4 GiB/);
});
