import { describe, expect, test } from "vitest";
import {
  ball,
  box,
  checkGradient,
  minimax,
  minimaxStepper,
  minimaxSync,
  simplex,
} from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";
import { answers, bits, counting, expectation, finiteSum } from "./problems.ts";

const sum = finiteSum(answers.ball);
const stream = expectation(answers.ball);

describe.each([
  ["a finite sum", sum, 1e-6],
  ["an expectation", stream, 0.02],
])("%s", (_, problem, tolerance) => {
  test.each(["auto", "sreda", "extragradient", "gdmax"])(
    "gives the same bits by %s, sync, async or stepped",
    async (method) => {
      const options = { method, tolerance, seed: 3 };
      const expected = bits(minimaxSync(problem, options));
      const both = await Promise.all([minimax(problem, options), minimax(problem, options)]);
      expect(both.map(bits)).toEqual([expected, expected]);
      const run = minimaxStepper(problem, options);
      for (let k = 1; run.step(); k++) {
        expect(run.iterations).toBe(k);
        run.x.fill(NaN);
        run.result().y.fill(NaN);
      }
      expect(bits(run.result())).toEqual(expected);
    },
  );

  test("has a fixed seed by default, and other bits for another", () => {
    const run = (seed) => minimaxSync(problem, { method: "sreda", tolerance, seed }).x;
    expect(run()).toEqual(run());
    expect(run(1)).not.toEqual(run(2));
  });

  test.each([1, 50, 333, 2000])("keeps within %d evaluations", (maxEvaluations) => {
    const counted = counting(problem);
    const { report } = minimaxSync(counted, { maxEvaluations, tolerance: 0 });
    expect(report).toMatchObject({ status: "budget", evaluations: counted.calls });
    expect(counted.calls).toBeLessThanOrEqual(maxEvaluations);
  });
});

test("an expectation holds one sample at a time", () => {
  let drawn = 0;
  let stale = 0;
  const problem = {
    ...stream,
    sample: (random) => ({ serial: ++drawn, noise: stream.sample(random) }),
    addGradient(x, y, { serial, noise }, gradX, gradY) {
      if (serial !== drawn) stale++;
      stream.addGradient(x, y, noise, gradX, gradY);
    },
  };
  expect(minimaxSync(problem, { tolerance: 0.02 }).report.status).toBe("converged");
  expect(stale).toBe(0);
});

test("SREDA only asks about a y in its set, and leaves the user's start alone", () => {
  let longest = 0;
  const addGradient = (x, y, ...rest) => {
    longest = Math.max(longest, Math.hypot(...y));
    sum.addGradient(x, y, ...rest);
  };
  const y0 = Float64Array.of(30, -40);
  minimaxSync({ ...sum, addGradient }, { y0 });
  expect(longest).toBeCloseTo(1, 12);
  expect([...y0]).toEqual([30, -40]);
});

test("a problem may be an instance with its own data", () => {
  class Pulled {
    dimX = 1;
    dimY = 1;
    size = 1;
    target = 4;
    addGradient(x, y, _, gradX, gradY) {
      gradX[0] += x[0] - this.target + y[0];
      gradY[0] += x[0] - y[0];
    }
    project(y) {
      y[0] = Math.min(y[0], this.target / 4);
    }
  }
  expectClose(minimaxSync(new Pulled()).x, [3], 1e-4);
});

test("onProgress can stop a run, and a signal abort one", async () => {
  const { report } = minimaxSync(sum, { onProgress: ({ iteration }) => iteration === 0 });
  expect([report.status, report.history.length]).toEqual(["stopped", 2]);
  const signal = AbortSignal.timeout(5);
  const endless = minimax(stream, {
    tolerance: 0,
    schedule: { largeBatch: 100 },
    maxEvaluations: Infinity,
    signal,
  });
  await expect(endless).rejects.toMatchObject({ name: "TimeoutError" });
  expect(() => minimaxSync(sum, { signal })).toThrow(signal.reason);
});

describe("a faulty oracle", () => {
  const cause = new Error("no data");
  const raise = () => {
    throw cause;
  };

  test.each([
    ["addGradient", raise, "addGradient threw at iteration 5: no data"],
    ["addGradient", (_x, _y, _sample, gradX) => gradX.fill(NaN, 1), "wrote NaN to gradX.1. at iteration 5"],
    [
      "addGradient",
      (_x, _y, _sample, _gradX, gradY) => gradY.fill(Infinity),
      "Infinity to gradY.0. at iteration 5",
    ],
    ["sample", raise, "sample threw at iteration 5"],
    ["project", raise, "project threw at iteration 5"],
    ["project", (y) => y.fill(NaN), "project wrote a value that is not finite at iteration 5"],
  ])("is named with its iteration: %s, case %#", (name, fault, message) => {
    const problem = {
      ...stream,
      [name]: (...given) => (run?.iterations >= 5 ? fault : stream[name])(...given),
    };
    let run;
    run = minimaxStepper(problem);
    const finish = () => {
      while (run.step());
    };
    expectError(finish, "ORACLE_FAILED", new RegExp(message));
  });

  test("keeps the user's error as the cause, and names the sample of a finite sum", async () => {
    const addGradient = (x, y, i, ...rest) => (i === 17 ? raise() : sum.addGradient(x, y, i, ...rest));
    await expect(minimax({ ...sum, addGradient })).rejects.toMatchObject({
      cause,
      message: expect.stringMatching(/on sample 17/),
    });
  });

  let calls = 0;
  test.each([
    [/overwrote/, { addGradient: (_x, _y, _i, gradX) => void gradX.fill(1) }],
    [/what it returns is ignored/, { addGradient: () => [1, 1] }],
    [/must not be async/, { addGradient: async () => {} }],
    [/must not change x or y/, { addGradient: (x) => void x.fill(1) }],
    [/two gradients/, { addGradient: (_x, _y, _i, gradX) => void gradX.set([gradX[0] + ++calls]) }],
    [/in place/, { project: (y) => y.map((entry) => Math.min(entry, 0.1)) }],
    [/simplex\(\)/, { project: simplex }],
  ])("is told of a slip: %s", (message, change) => {
    expectError(() => minimaxSync({ ...sum, ...change }), "ORACLE_FAILED", message);
  });
});

test.each([
  [/problem.dimX/, { dimX: 0 }, {}],
  [/problem.addGradient/, { addGradient: undefined }, {}],
  [/exactly one of size/, { size: undefined }, {}],
  [/exactly one of size/, { sample: () => 0 }, {}],
  [/problem.projection/, { project: undefined, projection: ball() }, {}],
  [/3 entries where 2/, { project: box([0, 0, 0], 1) }, {}],
  [/x0 has 1 entries, not 2/, {}, { x0: [1] }],
  [/y0\[1\] is NaN/, {}, { y0: [1, NaN] }],
  [/method must be one of/, {}, { method: "newton" }],
  [/unknown option maxEpochs/, {}, { maxEpochs: 5 }],
  [/schedule.period/, {}, { schedule: { period: 0.5 } }],
  [/is an expectation/, { ...stream, size: undefined }, { schedule: { largeBatch: Infinity } }],
])("bad input is refused: %s", (message, change, options) => {
  expectError(() => minimaxSync({ ...sum, ...change }, options), "INVALID_OPTION", message);
});

test("sizes past the limits, and empty sets, are refused", () => {
  expectError(() => minimaxSync({ ...sum, dimY: 1e9 }), "TOO_LARGE", /dimY/);
  expectError(() => box(1, 0), "INVALID_OPTION", /lower 1 is above upper 0/);
  expectError(() => box(NaN, 0), "INVALID_OPTION", /lower/);
  expectError(() => ball(-1), "INVALID_OPTION", /radius/);
});

describe("checkGradient", () => {
  /** F = unit·(i·sin(x₀)·y₀ + x₁²·y₁) + offset, with ∂F/∂y₁ multiplied by `slip` on sample 2. */
  const problem = ({ slip = 1, unit = 1, offset = 0 }) => ({
    dimX: 2,
    dimY: 2,
    size: 3,
    value: (x, y, i) => unit * (i * Math.sin(x[0]) * y[0] + x[1] ** 2 * y[1]) + offset,
    addGradient(x, y, i, gradX, gradY) {
      gradX[0] += unit * i * Math.cos(x[0]) * y[0];
      gradX[1] += unit * 2 * x[1] * y[1];
      gradY[0] += unit * i * Math.sin(x[0]);
      gradY[1] += unit * x[1] ** 2 * (i === 2 ? slip : 1);
    },
  });

  test.each([{}, { unit: 1e-9 }, { unit: 1e9 }, { offset: 1e6 }])(
    "tells right from 1%% wrong at %j",
    (scale) => {
      expect(checkGradient(problem(scale)).ok).toBe(true);
      expect(checkGradient(problem({ ...scale, slip: 1.01 }))).toMatchObject({
        ok: false,
        variable: "y",
        index: 1,
      });
    },
  );

  test.each([1e10, 1e13, 1e17])("never passes a wrong sign under an offset of %d", (offset) => {
    expect(checkGradient(problem({ offset, slip: -1 })).ok).toBe(false);
  });

  test("says that it cannot tell when rounding hides the slope, and only then", () => {
    const unsure = { ok: false, inconclusive: true, advice: expect.stringMatching(/Cannot tell/) };
    expect(checkGradient(problem({ offset: 1e13 }))).toMatchObject(unsure);
    expect(checkGradient(problem({ offset: 1e13, slip: -1 }))).toMatchObject(unsure);
    expect(checkGradient(problem({ slip: -1 }))).not.toHaveProperty("inconclusive");
  });

  test("gives both figures at a chosen point", () => {
    const { gradient, difference, error } = checkGradient(problem({ slip: -1 }), { x: [1, 3], y: [1, 1] });
    expectClose([gradient, difference, error], [-9, 9, 2], 1e-6);
  });

  test("needs a finite value", () => {
    expectError(() => checkGradient(sum), "INVALID_OPTION", /problem.value/);
    expectError(() => checkGradient({ ...sum, value: () => {} }), "ORACLE_FAILED", /returned undefined/);
  });
});
