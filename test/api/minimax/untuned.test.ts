import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { box, minimaxSync, simplex } from "../../../src/index.ts";
import { dot } from "../../references/linear.ts";
import { expectClose, range } from "../../support.ts";
import { answers, expectation, finiteSum, scalar } from "./problems.ts";

const plain = answers["no set"];

function solve(problem, options) {
  const result = minimaxSync(problem, options);
  expect(result.report.status).toBe("converged");
  return result;
}

/** The same problem in other units: x is `unitX` times as large, and likewise y and f. */
function inUnits({ slopeX, slopeY, ...answer }, unitX, unitY, unitF) {
  const scaled = (slope, unit) => (x, y, j) =>
    (unitF / unit) *
    slope(
      x.map((entry) => entry / unitX),
      y.map((entry) => entry / unitY),
      j,
    );
  return { ...answer, slopeX: scaled(slopeX, unitX), slopeY: scaled(slopeY, unitY) };
}

test("the units of x, y and f do not matter", () => {
  const unit = fc.integer({ min: -4, max: 4 }).map((power) => 10 ** power);
  const answer = fc.constantFrom(plain, answers["concave in x"]);
  const property = fc.property(answer, unit, unit, unit, (answer, unitX, unitY, unitF) => {
    const problem = finiteSum(inUnits(answer, unitX, unitY, unitF), { shift: 0 });
    const { x, y } = solve(problem, { tolerance: (1e-6 * unitF) / unitX, maxEvaluations: 5e4 });
    expectClose(
      x.map((entry) => entry / unitX),
      answer.x,
      1e-5,
    );
    expectClose(
      y.map((entry) => entry / unitY),
      answer.y,
      1e-5,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  [
    "a start where ∇ₓf is zero",
    scalar(
      (_, y) => y,
      (x, y) => x - y + 5,
    ),
    0,
    -5,
  ],
  [
    "a start where ∇ᵧf is zero",
    scalar(
      (_, y) => y + 3,
      (x, y) => x - y,
    ),
    0,
    -3,
  ],
  [
    "a start at the answer",
    scalar(
      (x, y) => x + y,
      (x, y) => x - y,
    ),
    0,
    0,
  ],
  [
    "a start beside a maximum of Φ",
    scalar(
      (x, y) => x ** 3 - 2 * x + y,
      (x, y) => x - y,
    ),
    1e-3,
    1,
  ],
  [
    "a start a million away",
    scalar(
      (x, y) => x ** 3 + y - 2,
      (x, y) => x - y,
    ),
    1e6,
    1,
  ],
  [
    "a start on an exponential wall",
    scalar(
      (x, y) => Math.exp(x) - 1 + y,
      (x, y) => x - y,
    ),
    40,
    0,
  ],
  [
    "a long plain before the answer",
    scalar(
      (x) => Math.tanh(x - 500),
      (_, y) => -y,
    ),
    0,
    500,
  ],
  [
    "a well with a flat rim",
    scalar(
      (x) => x * Math.exp((-x * x) / 2),
      (_, y) => -y,
    ),
    3,
    0,
  ],
  [
    "a set of one point",
    scalar(
      (x, y) => x - y,
      (x, y) => -x - y,
      box(2, 2),
    ),
    0,
    2,
  ],
  [
    "weak concavity",
    scalar(
      (x, y) => x - 101 + y,
      (x, y) => x - 0.01 * y,
    ),
    0,
    1,
  ],
  [
    "f nearly as concave in x as Φ allows",
    scalar(
      (x, y) => 2 * y - 3.9 * x,
      (x, y) => 2 * x - y,
    ),
    1,
    0,
  ],
])("%s", (_, problem, start, answer) => {
  expectClose(solve(problem, { x0: [start], tolerance: 1e-7 }).x, [answer], 1e-5);
});

test.each([
  ["one sample", { size: 1 }],
  ["two samples", { size: 2, stretch: 3 }],
  ["samples that curve both ways", { stretch: 10 }],
  ["noise a thousand times the gradient", { shift: 1000 }],
  ["many samples", { size: 20_000 }],
])("a finite sum with %s", (_, noise) => {
  expectClose(solve(finiteSum(plain, noise), { tolerance: 1e-8 }).x, plain.x, 1e-7);
});

test("curvatures that span three decades in x and two in y", () => {
  const [a, c] = [
    [1, 0.03, 0.001],
    [0.01, 1, 0.1],
  ];
  const slopeX = (x, y, j) => a[j] * x[j] - 1 + 0.01 * y[j];
  const answer = {
    x: a.map((_, j) => 1 / (a[j] + 1e-4 / c[j])),
    slopeX,
    slopeY: (x, y, j) => 0.01 * x[j] - c[j] * y[j],
  };
  expectClose(solve(finiteSum(answer), { tolerance: 1e-6 }).x, answer.x, 1e-5);
});

test.each(["sreda", "gda"])("%s leaves the orbit that a slow entry of y sets up", (method) => {
  // f = Σ(x⁴/400 − x²/4) + y₀(x₀ + x₁/2) + y₁x₁ − y₀²/2 − 0.015y₁², whose Φ is convex and least at 0.
  const slopeX = (x, y, j) => x[j] ** 3 / 100 - x[j] / 2 + (j === 0 ? y[0] : y[0] / 2 + y[1]);
  const slopeY = (x, y, j) => (j === 0 ? x[0] + x[1] / 2 - y[0] : x[1] - 0.03 * y[1]);
  const problem = finiteSum({ x: [0, 0], slopeX, slopeY }, { size: 1 });
  expectClose(solve(problem, { method, x0: [1, 1], maxEvaluations: 1e5 }).x, [0, 0], 1e-2);
});

test("the smallest circle round some points, where f is only linear in y", () => {
  const points = [
    [-1, 1],
    [0, -2],
    [0.5, 0],
    [0, 0],
  ];
  const addGradient = (x, y, i, gradX, gradY) => {
    const gap = points[i].map((entry, j) => x[j] - entry);
    for (const j of [0, 1]) gradX[j] += y[i] * gap[j];
    gradY[i] += dot(gap, gap) / 2;
  };
  const { x, y } = solve({ dimX: 2, dimY: 4, size: 4, addGradient, project: simplex() }, { tolerance: 1e-8 });
  expectClose([...x, ...y], [-0.5, -0.5, 0.5, 0.5, 0, 0], 1e-6);
});

test.each([{ stepX: 1e6 }, { stepY: 1e3 }, { stepX: 3, stepY: 3 }])("%j is backed off from", (schedule) => {
  expectClose(solve(finiteSum(plain), { schedule }).x, plain.x, 1e-3);
});

test("a report's schedule can be passed back", () => {
  for (const method of ["sreda", "sgda"]) {
    const { schedule } = solve(finiteSum(plain), { method }).report;
    expectClose(solve(finiteSum(plain), { method, schedule }).x, plain.x, 1e-3);
  }
});

test("a large batch of n takes a finite sum whole, and so has no floor of noise", () => {
  expectClose(solve(finiteSum(plain), { schedule: { largeBatch: 40 }, tolerance: 1e-10 }).x, plain.x, 1e-9);
});

describe("converged is honest", () => {
  const trueNorm = ({ x, y }) =>
    Math.hypot(...[0, 1].flatMap((j) => [plain.slopeX(x, y, j), plain.slopeY(x, y, j)]));

  test("a finite sum reports the exact norm at the point returned, converged or not", () => {
    for (const maxEvaluations of [150, 1e6]) {
      const result = minimaxSync(finiteSum(plain), { maxEvaluations, tolerance: 1e-6 });
      expect(result.report).toMatchObject({
        status: maxEvaluations > 150 ? "converged" : "budget",
        samples: 40,
      });
      expect(result.report.gradientNorm).toBeCloseTo(trueNorm(result), 12);
    }
  });

  test("under noise far above the gradient, the true norm is within tolerance for every seed", () => {
    for (const seed of range(1, 20)) {
      const result = solve(expectation(plain, { shift: 10 }), { seed, tolerance: 0.5 });
      expect(trueNorm(result)).toBeLessThan(0.5);
      expect(result.report.samples).toBeGreaterThanOrEqual(2048);
    }
  });

  test("a run of quiet samples does not pass for convergence", () => {
    const addGradient = (x, y, jackpot, gradX, gradY) => {
      gradX[0] += x[0] - jackpot;
      gradY[0] -= y[0];
    };
    const rare = { dimX: 1, dimY: 1, sample: (random) => (random() < 0.004 ? 250 : 0), addGradient };
    for (const seed of range(1, 5)) expectClose(solve(rare, { seed, tolerance: 0.2 }).x, [1], 0.2);
  });

  test("a tolerance that noise hides is not met, even at the answer, and the advice says why", () => {
    const { report } = minimaxSync(expectation(plain), { x0: plain.x, y0: plain.y, maxEvaluations: 1e5 });
    expect(report).toMatchObject({ status: "budget", advice: expect.stringMatching(/noise hides/) });
  });

  test.each([
    [
      "Φ has no lower bound",
      scalar(
        () => 1,
        (_, y) => -y,
      ),
    ],
    [
      "f is convex in y",
      scalar(
        (x, y) => x + y - 1,
        (x, y) => x + 3 * y,
      ),
    ],
  ])("where %s, the run diverges with a finite point", (_, problem) => {
    const { x, y, report } = minimaxSync(problem);
    expect(report).toMatchObject({ status: "diverged", advice: expect.stringMatching(/strongly concave/) });
    expect([...x, ...y].every(Number.isFinite)).toBe(true);
  });
});
