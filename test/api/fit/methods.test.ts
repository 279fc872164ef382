import { describe, expect, test } from "vitest";
import { fit, fitSync } from "../../../src/index.ts";
import { envelope } from "../../references/linear.ts";
import { expectClose, generate } from "../../support.ts";
import { losses, sets, withWeights } from "./cases.ts";

const nonconvex = { regularizer: { kind: "nonconvex" } };

function expectStationary(data, options) {
  const model = fitSync(data, options);
  expect(model.report.status).toBe("converged");
  expect(envelope(model, data).norm).toBeLessThanOrEqual(1.001 * (options.tolerance ?? 1e-4));
  return model;
}

describe.each(losses)("%s", (_, plain, lossOptions) => {
  describe.each(sets)("%s", (set, setOptions) => {
    const methods = [
      { method: "newton" },
      { method: "sreda" },
      ...(set === "kl" ? [] : [{ maximizer: "recursive" }, { method: "gda" }]),
    ];
    test.each(methods)("%j reaches a point that the reference finds stationary", (method) => {
      expectStationary(withWeights(plain), {
        ...lossOptions,
        ...setOptions,
        ...method,
        tolerance: 1e-6,
        maxEpochs: 20_000,
      });
    });
  });
});

test.each(["sgda", "sgdmax", "gdmax", "minimax-ppa"])("%s nears the optimum untuned", (method) => {
  const data = generate({ rows: 400 });
  const { report } = expectStationary(data, { method, tolerance: 1e-2 });
  expect(report.method).toBe(method);
});

test("auto opens with SREDA on tall nonconvex problems alone, and says what ran", () => {
  const tall = generate({ rows: 500 });
  expect(expectStationary(tall, {}).report.method).toBe("newton");
  expect(expectStationary(tall, nonconvex).report.method).toMatch(/^sreda/);
  expect(expectStationary(generate({ rows: 30, columns: 60 }), nonconvex).report.method).toBe("newton");
  const flat = generate({ rows: 400, columns: 20, classes: 3 });
  expect(expectStationary(flat, { ...nonconvex, tolerance: 1e-9 }).report.method).toBe("sreda+newton");
});

describe("wide data with some very long rows", () => {
  const { features, labels } = generate({ rows: 300, columns: 3000, density: 0.01, classes: 3 });
  const data = { features: features.map((row, i) => row.map((value) => value * (i % 10 ? 3 : 300))), labels };

  test("goes to the dual, and to Newton's method where that is slow", () => {
    const twice = {
      features: [...data.features, ...data.features.slice(0, 30)],
      labels: [...labels, ...labels.slice(1, 31)],
    };
    expect(expectStationary(twice, { tolerance: 1e-6 }).report.method).toBe("dual+newton");
  });

  test("is solved where no Hessian can be formed", () => {
    const regularizer = { kind: "nonconvex", strength: 1, alpha: 1e-3 };
    const { report } = expectStationary(data, { robustness: 0, regularizer, tolerance: 1e-6 });
    expect(report.method).toBe("newton");
  });
});

test("SREDA goes on converging once the fall in Φ is lost in rounding", () => {
  expectStationary(generate({ rows: 3000, columns: 40, density: 0.2 }), {
    method: "sreda",
    tolerance: 1e-12,
    maxEpochs: 200,
  });
});

test("a Hessian too large to form is preconditioned by its diagonal", () => {
  const { features, labels } = generate({ rows: 40, columns: 3000, density: 0.5 });
  const data = { features: features.map((row) => row.map((value, j) => value * (1 + (j % 50)))), labels };
  expectStationary(data, { ...nonconvex, tolerance: 1e-8 });
});

describe("a step that is far too long", () => {
  const data = generate({ rows: 300 });

  test.each([
    { method: "sreda", schedule: { stepX: 1e6 } },
    { method: "gda", schedule: { stepX: 1e6 } },
    { maximizer: "recursive", schedule: { stepY: 1e3 } },
    { method: "sreda", schedule: { stepX: 1e6 }, ...nonconvex },
  ])("is backed off from: %j", (options) => {
    expect(expectStationary(data, options).report.objective).toBeLessThan(Math.LN2);
  });

  test("diverges with backoff off, and the best point comes back", () => {
    const { report, weights } = fitSync(data, { schedule: { stepX: 1e9, backoff: false } });
    expect(report).toMatchObject({ status: "diverged", advice: expect.stringMatching(/stepX/) });
    expect(report.objective).toBeCloseTo(Math.LN2, 12);
    expect([...weights]).toEqual([0, 0, 0, 0, 0]);
  });
});

test("a given batch and period set the count of evaluations", () => {
  const schedule = { smallBatch: 7, period: 11, stepX: 0.1, backoff: false };
  const { history } = fitSync(generate(), { schedule, maxEpochs: 20, tolerance: 0 }).report;
  expect(history.slice(0, 3).map(({ evaluations }) => evaluations)).toEqual(
    [0, 1, 2].map((k) => 60 + k * (60 + 2 * 7 * 11)),
  );
});

test("the seed fixes the bits, in fit as in fitSync", async () => {
  const data = generate();
  const weightsFor = (seed) => fitSync(data, { method: "sreda", seed }).weights;
  expect((await fit(data, { method: "sreda", seed: 5 })).weights).toEqual(weightsFor(5));
  expect(weightsFor(undefined)).toEqual(weightsFor(undefined));
  expect(weightsFor(6)).not.toEqual(weightsFor(5));
});

describe.each(["auto", "sreda", "sgda"])("%s, short of converging,", (method) => {
  const data = generate({ rows: 300 });

  test.each([1, 2.5, 9])("keeps within %d epochs and reports the point that it returns", (maxEpochs) => {
    const model = fitSync(data, { method, maxEpochs, tolerance: 1e-12 });
    const { status, epochs, advice, objective, gradientNorm } = model.report;
    expect([status, epochs <= maxEpochs]).toEqual(["budget", true]);
    expect(advice).toMatch(/maxEpochs/);
    const { value, norm } = envelope(model, data);
    expectClose([objective, gradientNorm], [value, norm]);
  });

  test("stops when onProgress returns false", () => {
    const seen = [];
    const { report } = fitSync(data, { method, onProgress: (progress) => seen.push(progress) < 2 });
    expect(report).toMatchObject({
      status: "stopped",
      history: seen,
      objective: Math.min(...seen.map((p) => p.objective)),
    });
  });
});

test("a tolerance that rounding forbids ends Newton's method early, and truthfully", () => {
  const { report } = fitSync(generate(), { tolerance: 0 });
  expect(report).toMatchObject({ status: "budget", advice: expect.stringMatching(/Rounding/) });
  expect([report.gradientNorm < 1e-14, report.epochs < 200]).toEqual([true, true]);
});

test("a signal gets through to a running fit, which rejects with its reason", async () => {
  const controller = new AbortController();
  const reason = new Error("enough");
  setTimeout(() => controller.abort(reason), 5);
  const endless = { method: "sgda", tolerance: 0, maxEpochs: Infinity, signal: controller.signal };
  await expect(fit(generate(), endless)).rejects.toBe(reason);
  expect(() => fitSync(generate(), endless)).toThrow(reason);
});
