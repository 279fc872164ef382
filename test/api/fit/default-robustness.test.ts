import fc from "fast-check";
import { expect, test } from "vitest";
import { crossValidate, fit, fitSync } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";
import { generate } from "../../support.ts";

/** Log-normal costs. */
function costs(seed, spread, rows = 600) {
  const random = createRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const features = Array.from({ length: rows }, () => [normal(), normal()]);
  return {
    features,
    labels: features.map(([a, b]) => 100 * Math.exp(0.5 * a - 0.3 * b + spread * normal())),
  };
}

const squared = { loss: "squared" };
const r2 = (model, data) => model.evaluate(data).r2;
const noteOf = (model, pattern) => model.report.notes.find((note) => pattern.test(note));

function variance(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

test("the default costs at most 0.05 of R², and says so exactly when it is not 1/variance", () => {
  let lowered = 0;
  const choices = fc.constantFrom(
    {},
    { method: "sreda" },
    { uncertainty: { kind: "kl" } },
    { uncertainty: { kind: "cvar" } },
  );
  const property = fc.property(
    fc.nat(),
    fc.double({ min: 0.1, max: 3, noNaN: true }),
    choices,
    (seed, spread, choice) => {
      const data = costs(seed, spread);
      const model = fitSync(data, { ...squared, ...choice });
      expect(r2(model, data)).toBeGreaterThanOrEqual(
        r2(fitSync(data, { ...squared, robustness: 0 }), data) - 0.05,
      );
      const share = model.objective.robustness * variance(data.labels);
      expect(share).toBeGreaterThan(0);
      expect(noteOf(model, /Lowered the robustness/) !== undefined).toBe(share < 0.99);
      lowered += Number(share < 0.99);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
  expect(lowered).toBeGreaterThan(10);
});

test("well-behaved labels keep 1/variance, and the fit that it gives", () => {
  const data = generate({ classes: 0, rows: 300 });
  const model = fitSync(data, squared);
  expect(model.objective.robustness * variance(data.labels)).toBeCloseTo(1, 12);
  expect(model.weights).toEqual(
    fitSync(data, { ...squared, robustness: model.objective.robustness }).weights,
  );
  expect(model.report.notes).toEqual([]);
});

test("the choice follows the labels' unit, and is the same when awaited", async () => {
  const data = costs(1, 2);
  const model = fitSync(data, squared);
  const inCents = await fit({ ...data, labels: data.labels.map((label) => 100 * label) }, squared);
  expect((1e4 * inCents.objective.robustness) / model.objective.robustness).toBeCloseTo(1, 9);
});

test("cross-validation centres its grid on the lowered default", async () => {
  const data = costs(1, 2);
  const { robustness } = fitSync(data, squared).objective;
  const { candidates } = await crossValidate(data, { ...squared, folds: 2, grid: { strength: [0.01] } });
  expect(candidates.map((candidate) => candidate.robustness)).toEqual(
    [0, 0.1, 0.3, 1, 3].map((factor) => factor * robustness),
  );
});

test("a given robustness is kept, with a note if the model is worse than a constant", () => {
  const data = costs(1, 2);
  const robustness = 1 / variance(data.labels);
  const model = fitSync(data, { ...squared, robustness });
  expect([model.objective.robustness, r2(model, data) < 0]).toEqual([robustness, true]);
  expect(noteOf(model, /worse than a constant/)).toMatch(
    `${(1 - r2(model, data)).toPrecision(4)} times the squared error`,
  );
});

test("a classifier that is worse than a constant says so, and a good one does not", () => {
  const data = generate({ rows: 400 });
  const unrelated = { ...data, labels: data.labels.map((_, i) => i % 20 === 0) };
  expect(noteOf(fitSync(unrelated, { robustness: 5 }), /worse than a constant/)).toMatch(
    /log loss: try a lower robustness/,
  );
  expect(fitSync(unrelated, { robustness: 0 }).report.notes).toEqual([]);
  expect(fitSync(data, { robustness: 5 }).report.notes).toEqual([]);
});

test("a stop or an abort ends the search too", async () => {
  const data = costs(1, 2);
  expect(fitSync(data, { ...squared, onProgress: () => false }).report.status).toBe("stopped");
  const controller = new AbortController();
  const onProgress = () => void setImmediate(() => controller.abort("enough"));
  await expect(fit(data, { ...squared, signal: controller.signal, onProgress })).rejects.toBe("enough");
});
