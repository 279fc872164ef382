import { describe, expect, test } from "vitest";
import { flatY, rosenbrock } from "../../../bench/minimax/problems/analytic.mjs";
import { forsaken } from "../../../bench/minimax/problems/games.mjs";
import { trueNorm, truePhi } from "../../../bench/minimax/support.mjs";
import { ball, box, minimaxStepper, minimaxSync, simplex } from "../../../src/index.ts";
import { expectClose, expectError, range } from "../../support.ts";
import { answers, expectation, finiteSum, scalar } from "./problems.ts";

const METHODS = ["auto", "sreda", "extragradient", "gda", "sgda", "gdmax", "minimax-ppa"];

describe("a flat y", () => {
  const task = flatY();

  // At the origin the gradient of f is 5e-5, and that of Φ is 0.5.
  test.each(METHODS)("does not let %s call a small gradient of f converged", (method) => {
    const { x, y, report } = minimaxSync(task.problem, { method, maxEvaluations: 2000 });
    expect(report.history[0].gradientNorm).toBeLessThan(1e-4);
    expect(report.status !== "converged" || trueNorm(task, x, y) <= 1e-4).toBe(true);
    expect(report.iterations).toBeGreaterThan(0);
  });

  test("is no obstacle where the noise is in its other entries", () => {
    const addGradient = (x, y, noise, gradX, gradY) => {
      task.problem.addGradient(x, y, 0, gradX, gradY);
      gradY[0] += noise;
    };
    const stream = { dimX: 1, dimY: 2, sample: (random) => (random() - 0.5) / 100, addGradient };
    const { x, y, report } = minimaxSync(stream, { tolerance: 1e-3, maxEvaluations: 1e5 });
    expect([report.status, trueNorm(task, x, y) <= 1e-3]).toEqual(["converged", true]);
  });
});

describe("a run that gets nowhere ends early, and does not ask for a larger budget", () => {
  const kink = scalar(
    (x, y) => Math.sign(x - 1) + y,
    (x, y) => x / 10 - y,
  );
  // No double has a square of exactly 2.
  const irrational = scalar(
    (x) => x * x - 2,
    (_, y) => 1 - y,
  );
  const bilinear = scalar(
    (_, y) => y,
    (x) => x,
  );

  test.each([
    ["a kink", "auto", kink, {}, "stalled"],
    ["a kink", "sreda", kink, {}, "stalled"],
    ["a kink", "gda", kink, {}, "stalled"],
    ["a tolerance below rounding", "auto", irrational, { tolerance: 1e-30, x0: [3] }, "stalled"],
    ["a limit cycle", "gda", forsaken().problem, { x0: [1], y0: [1] }, "cycling"],
    ["a bilinear game", "sreda", bilinear, { x0: [1], y0: [1] }, "cycling"],
  ])("%s, by %s", (_, method, problem, options, reason) => {
    const { report } = minimaxSync(problem, { method, maxEvaluations: 5e4, ...options });
    expect(report).toMatchObject({ status: "budget", reason });
    expect(report.advice).not.toMatch(/maxEvaluations|budget/);
  });

  test("a fixed batch under too much noise", () => {
    const { report } = minimaxSync(expectation(answers.ball), { schedule: { largeBatch: 26 } });
    expect(report.evaluations).toBeLessThan(1e6);
    expect(report.advice).toMatch(/stopped falling.*noise hides/);
  });
});

describe("value", () => {
  const task = rosenbrock();

  test("fills in Φ, and is not needed", () => {
    const { x, report } = minimaxSync(task.problem, { x0: task.x0, maxEvaluations: 30 });
    expect(report.objective / truePhi(task, x)).toBeCloseTo(1, 2);
    expect(report.history.at(-1).objective).toBeLessThan(truePhi(task, task.x0));
    expect(minimaxSync({ ...task.problem, value: undefined }).report.objective).toBeNaN();
  });

  test("is averaged over an expectation's last batch", () => {
    const addGradient = (x, y, target, gradX, gradY) => {
      gradX[0] += x[0] - target + y[0];
      gradY[0] += x[0] - y[0];
    };
    const value = ([x], [y], target) => (x - target) ** 2 / 2 + x * y - (y * y) / 2;
    const problem = { dimX: 1, dimY: 1, sample: (random) => 4 * random(), addGradient, value };
    // Φ = (x − 2)²/2 + 2/3 + x²/2 is least at x = 1.
    expect(minimaxSync(problem, { tolerance: 0.02 }).report.objective).toBeCloseTo(5 / 3, 1);
  });

  // A well at 0, and from ±1 outwards a plateau.
  const well = {
    ...scalar(
      (x) => (Math.abs(x) < 1 ? 4 * x * (1 - x * x) : 0),
      (_, y) => -y,
    ),
    value: ([x], [y]) => (Math.abs(x) < 1 ? 1 - (1 - x * x) ** 2 : 1) - (y * y) / 2,
  };

  test("keeps a step from landing on a plateau", () => {
    for (const start of range(1, 19)) {
      const { x, report } = minimaxSync(well, { x0: [start / 20] });
      expect([report.status, Math.abs(x[0]) < 1e-3]).toEqual(["converged", true]);
    }
  });

  test("keeps a plateau from being returned, where fixed steps lead to one", () => {
    const options = { method: "gda", x0: [0.3], schedule: { stepX: 2, stepY: 1, backoff: false } };
    expect(Math.abs(minimaxSync({ ...well, value: undefined }, options).x[0])).toBeGreaterThan(1);
    const { x, report } = minimaxSync(well, options);
    expect([x[0], report.reason]).toEqual([0.3, "stalled"]);
    expect(report.advice).toMatch(/Φ is higher/);
  });

  test("that contradicts the gradient is set aside", () => {
    const value = (x, y) => -task.problem.value(x, y, 0);
    expectClose(minimaxSync({ ...task.problem, value }, { x0: task.x0 }).x, [1, 1], 1e-3);
  });

  test.each([
    [/value threw at iteration 0/, () => JSON.parse("{")],
    [/value returned undefined/, () => {}],
    [/value must not be async/, async () => 0],
  ])("that fails is named: %s", (message, value) => {
    expectError(() => minimaxSync({ ...task.problem, value }), "ORACLE_FAILED", message);
  });
});

describe("projectX", () => {
  // With y free, Φ = ‖x − a/2‖² + a constant, so the answer is the projection of a/2.
  const pulledTo = (a) => ({
    x: a,
    slopeX: (x, y, j) => x[j] - a[j] + y[j],
    slopeY: (x, y, j) => x[j] - y[j],
  });

  describe.each([
    ["box", [1, -2, 3], box(0, 1), [0.5, 0, 1]],
    ["ball", [6, 8], ball(1), [0.6, 0.8]],
    ["simplex", [0, 1, 2], simplex(), [0, 0.25, 0.75]],
  ])("on a %s", (_, a, projectX, answer) => {
    test.each(METHODS)("%s finds the nearest point, with a mapping that vanishes", (method) => {
      const { x, report } = minimaxSync({ ...finiteSum(pulledTo(a)), projectX }, { method, tolerance: 1e-6 });
      expect([report.status, report.gradientNorm <= 1e-6]).toEqual(["converged", true]);
      expectClose(x, answer, 1e-5);
    });

    test("a stream does too, and is asked only about points of the set", () => {
      const stream = expectation(pulledTo(a));
      let farthest = 0;
      const addGradient = (x, ...rest) => {
        const nearest = x.slice();
        projectX(nearest);
        farthest = Math.max(farthest, ...x.map((entry, j) => Math.abs(entry - nearest[j])));
        stream.addGradient(x, ...rest);
      };
      const { x, report } = minimaxSync({ ...stream, addGradient, projectX }, { x0: a, tolerance: 0.02 });
      expect([report.status, farthest < 1e-12]).toEqual(["converged", true]);
      expectClose(x, answer, 0.03);
    });
  });

  test.each([
    ["INVALID_OPTION", /problem.projectX must be a function/, { projectX: [0, 1] }],
    ["INVALID_OPTION", /unknown option problem.projectx/, { projectx: ball() }],
    ["ORACLE_FAILED", /projectX must change x in place/, { projectX: (x) => x.map(() => 1) }],
  ])("is checked like project: %s %s", (code, message, change) => {
    expectError(() => minimaxSync({ ...finiteSum(answers.ball), ...change }), code, message);
  });
});

describe("the schedule", () => {
  const { problem, x0 } = rosenbrock();

  test("makes auto mean sreda", () => {
    expect(minimaxSync(problem, { x0 }).report.method).toBe("lbfgs");
    expect(minimaxSync(problem, { x0, schedule: { iterations: 3 } }).report.method).toBe("sreda");
  });

  test.each([{}, { stepX: 1 }])("with %j, maxMove bounds every move of x", (steps) => {
    const run = minimaxStepper(problem, { x0, schedule: { maxMove: 0.01, iterations: 40, ...steps } });
    const moves = [];
    for (let before = run.x; run.step(); before = run.x) {
      moves.push(Math.hypot(...run.x.map((entry, j) => entry - before[j])));
    }
    expect(Math.max(...moves)).toBeCloseTo(0.01, 10);
  });

  test.each([
    ["sgda", [0, 1, 2]],
    ["sgdmax", [0, 1, 2]],
    ["sreda", [0, 1]],
  ])("draws the output of %s from the iterates %j", (method, expected) => {
    const downhill = scalar(
      () => -1,
      (_, y) => -y,
    );
    const fixed = { stepX: 1, stepY: 1, smallBatch: 1, period: 1, backoff: false };
    const schedule = { ...fixed, iterations: 2, output: "uniform" };
    const drawn = range(1, 30).map((seed) => minimaxSync(downhill, { method, schedule, seed }).x[0]);
    expect([...new Set(drawn)].sort()).toEqual(expected);
  });
});

test("a step out of the oracle's domain is taken back", () => {
  const logarithm = scalar(
    (x, y) => Math.log(x) + 5 + y,
    (x, y) => x - y,
  );
  const [x] = minimaxSync(logarithm, { x0: [3] }).x;
  expect(Math.log(x) + 5 + x).toBeCloseTo(0, 3);
});

test("a y that starts just short of its bound does not pass for a lower Φ", () => {
  const problem = {
    dimX: 1,
    dimY: 1,
    size: 1,
    project: box(0, 1),
    value: ([x], [y]) => (x - 1) ** 2 / 20 + 100 * y - (y * y) / 2,
    addGradient([x], [y], _, gradX, gradY) {
      gradX[0] += (x - 1) / 10;
      gradY[0] += 100 - y;
    },
  };
  const { x, report } = minimaxSync(problem, { y0: [0.99] });
  expect(report.status).toBe("converged");
  expect([x[0], report.objective]).toEqual([expect.closeTo(1, 2), expect.closeTo(99.5, 5)]);
});

test("a stream whose noise throws y between its bounds takes larger batches, and does not give up", () => {
  // The mean of F has its saddle at 0.
  const problem = {
    dimX: 3,
    dimY: 3,
    project: box(-1, 1),
    sample: (random) => [0, 1, 2].map(() => 6 * random() - 3),
    addGradient(x, y, noise, gradX, gradY) {
      for (let j = 0; j < 3; j++) {
        gradX[j] += x[j] + 2 * y[j];
        gradY[j] += 2 * x[j] + noise[j] - 0.05 * y[j];
      }
    },
  };
  const { x, report } = minimaxSync(problem, { x0: [1, 2, 3], tolerance: 0.1, maxEvaluations: 5e5 });
  expect(report.reason).not.toBe("stalled");
  expect(Math.hypot(...x)).toBeLessThan(0.03);
});
