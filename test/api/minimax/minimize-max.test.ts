import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inUnits, polynomialFit } from "../../../bench/minimize-max/applications.mjs";
import { unconstrained } from "../../../bench/minimize-max/luksan-vlcek.mjs";
import { asProblem, dot, grid, range, sum } from "../../../bench/minimize-max/support.mjs";
import * as sreda from "../../../src/index.ts";
import { expectClose } from "../../support.ts";

const { ball, box, minimizeMax, minimizeMaxSync, projectSimplex, simplex } = sreda;
const { CB2 } = unconstrained;
const cb2 = { x0: CB2.x0, functions: CB2.functions };
const cb2Jacobian = ([a, b]) => [
  [2 * a, 4 * b ** 3],
  [2 * a - 4, 2 * b - 4],
  [-2 * Math.exp(b - a), 2 * Math.exp(b - a)],
];

/** Six digits. Some published optima are not quite the least, so a lower value passes. */
function expectOptimum({ value, report }, optimum) {
  expect(report.status).toBe("converged");
  expect(value).toBeLessThanOrEqual(optimum + (5e-7 * Math.abs(optimum) || 1e-12));
}

describe("known optima", () => {
  test.each(Object.entries(unconstrained))("%s, also in other units", (_, problem) => {
    for (const factor of [1, 1e6]) {
      const posed = factor === 1 ? problem : inUnits(problem, [1e3, 1e-3], factor);
      const result = minimizeMaxSync(asProblem(posed, sreda));
      expectOptimum({ ...result, value: result.value / factor }, problem.optimum);
      expect(result.value).toBe(
        Math.max(...posed.functions(result.x).map(posed.absolute ? Math.abs : Number)),
      );
    }
  });

  test.each([
    [[1], 1],
    [[1e9, 1e-9], 1e-12],
    [[1e-12, 1e12, 1], 1e15],
  ])("t⁶ is fitted by Chebyshev's polynomial, from zeros in units of %j and %d", (units, factor) => {
    const points = range(301).map((i) => Math.cos((Math.PI * i) / 300));
    const fit = inUnits(
      polynomialFit((t) => t ** 6, 5, points),
      units,
      factor,
    );
    const result = minimizeMaxSync(asProblem(fit, sreda));
    expectOptimum(result, factor / 32);
    // The adversary plays the extremes of T₆, with half as much weight on the two ends.
    expectClose(
      result.weights,
      points.map((_, i) => (i % 50 ? 0 : i % 300 ? 1 / 6 : 1 / 12)),
      1e-6,
    );
  });

  test("a start on a line of symmetry, or at a saddle, is left", () => {
    expectOptimum(minimizeMaxSync({ x0: [3, 0], functions: ([a, b]) => [a * a + (b * b - 1) ** 2 + 1] }), 1);
    expectOptimum(minimizeMaxSync({ x0: [0], functions: ([a]) => [Math.cos(a) + 2] }), 1);
  });

  test("the weights prove the optimum of any convex problem", () => {
    const entry = fc.integer({ min: -4, max: 4 });
    const row = fc.array(entry, { minLength: 5, maxLength: 5 });
    const property = fc.property(fc.array(row, { minLength: 1, maxLength: 12 }), (rows) => {
      const functions = (x) => rows.map((terms) => terms[4] + dot(x, terms) + dot(x, x) / 2 + 50);
      const { value, weights, report } = minimizeMaxSync({ x0: [1, 0, -2, 0], functions });
      const mixed = range(5).map((j) => sum(rows.map((terms, i) => weights[i] * terms[j])));
      expect(report.status).toBe("converged");
      expectClose([sum([...weights])], [1], 1e-9);
      expectClose([value], [50 + mixed[4] - dot(mixed.slice(0, 4), mixed) / 2], 1e-6);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("sets", () => {
  const target = [0.9, -2, 0.6, 3, 0.1];
  const distance = (x) => [sum(target.map((entry, j) => (entry - x[j]) ** 2)), -1];
  test.each([
    ["box", box([0, 0, 0.2, -1, -Infinity], [1, 1, 0.2, 1, 0])],
    ["simplex", simplex()],
    ["ball", ball(2)],
  ])("the nearest point of a %s is its projection", (_, projectX) => {
    const nearest = Float64Array.from(target);
    projectX(nearest);
    const result = minimizeMaxSync({ x0: [5, 5, 5, 5, 5], functions: distance, projectX });
    expectOptimum(result, distance(nearest)[0]);
    expectClose(result.x, nearest, 1e-4);
  });

  test("a matrix game has its value and both players' strategies", () => {
    const payoffs = [
      [0, 1, -2],
      [-1, 0, 3],
      [2, -3, 0],
    ];
    const functions = (x) => payoffs.map((row) => 1 + dot(row, x));
    const result = minimizeMaxSync({ x0: projectSimplex([9, 0, 0]), functions, projectX: simplex() });
    expectOptimum(result, 1);
    for (const strategy of [result.x, result.weights]) expectClose(strategy, [1 / 2, 1 / 3, 1 / 6], 1e-7);
  });

  test("no call leaves a box, however narrow", () => {
    const [lower, upper] = [
      [0, 1, 2],
      [1, 1 + 1e-9, 2],
    ];
    function functions(x) {
      expect(x.every((entry, j) => entry >= lower[j] && entry <= upper[j])).toBe(true);
      return [x[0] ** 1.5 + x[0] - x[1] + x[2]];
    }
    expectOptimum(minimizeMaxSync({ x0: [7, 0, 0], functions, projectX: box(lower, upper) }), 1);
  });
});

describe("endings", () => {
  test.each([NaN, Infinity, -Infinity])("%d at a trial point shortens the step", (bad) => {
    let refused = 0;
    const functions = ([a]) => (a > 0 ? [a - Math.log(a), 0] : [0, ++refused && bad]);
    expectOptimum(minimizeMaxSync({ x0: [50], functions }), 1);
    expect(refused).toBeGreaterThan(0);
  });

  test.each([
    ["a line", ([a, b]) => [a + b, a - b]],
    ["a logarithm", ([a, b]) => [b * b - Math.log(a)]],
    ["an exponential", ([a, b]) => [-Math.exp(a + b)]],
    ["a trough", ([a, b]) => [(a - b) ** 2 - a]],
  ])("%s without a bottom diverges", (_, functions) => {
    const { x, report } = minimizeMaxSync({ x0: [1, 1], functions });
    expect(report).toMatchObject({ status: "diverged", advice: expect.stringContaining("no lower bound") });
    expect(x.every(Number.isFinite)).toBe(true);
  });

  test("a Jacobian that is infinite on the boundary shortens the step", () => {
    const functions = (x) => [sum([...x].map((p, j) => (p && p * Math.log(p)) + 9 * j * p))];
    const jacobian = (x) => [x.map((p, j) => Math.log(p) + 1 + 9 * j)];
    const result = minimizeMaxSync({ x0: [0.5, 0.5], functions, jacobian, projectX: simplex() });
    expectOptimum(result, -Math.log(1 + Math.exp(-9)));
  });

  test("a function far below the rest does not blunt the tolerance", () => {
    expectOptimum(
      minimizeMaxSync({ ...cb2, functions: (x) => [...CB2.functions(x), x[0] - 1e12] }),
      CB2.optimum,
    );
  });

  test.each([2, 3, 4])(
    "a start at %d in each entry, where one exponential hides the rest, is left",
    (start) => {
      const { x0, functions, optimum } = unconstrained["Polak 3"];
      expectOptimum(minimizeMaxSync({ x0: x0.map(() => start), functions }), optimum);
    },
  );

  test("a wrong Jacobian is not called converged", () => {
    const jacobian = (x) => cb2Jacobian(x).map(([a, b]) => [-a, -b]);
    expect(minimizeMaxSync({ ...cb2, jacobian }).report).toMatchObject({
      reason: "stalled",
      advice: expect.stringContaining("jacobian"),
    });
  });

  test("every budget is kept, counted, and ends at a point with its value and weights", () => {
    for (let maxEvaluations = 1; maxEvaluations < 25; maxEvaluations++) {
      let calls = 0;
      const functions = (x) => ++calls && CB2.functions(x);
      const { x, value, weights, report } = minimizeMaxSync({ ...cb2, functions }, { maxEvaluations });
      expect(report).toMatchObject({ status: "budget", evaluations: maxEvaluations, objective: value });
      expect(calls).toBe(maxEvaluations);
      expect(value).toBe(Math.max(...CB2.functions(x)));
      expectClose([sum([...weights])], [1], 1e-9);
    }
  });

  test("progress falls, and can stop the run, as a signal can", async () => {
    const seen = [];
    const { report } = minimizeMaxSync(cb2, { onProgress: ({ objective }) => seen.push(objective) < 3 });
    expect(report.status).toBe("stopped");
    expect(seen[2]).toBeLessThan(seen[1]);
    const controller = new AbortController();
    const functions = () => new Promise(() => controller.abort(new Error("enough")));
    await expect(minimizeMax({ ...cb2, functions }, { signal: controller.signal })).rejects.toThrow("enough");
  });
});

describe("the user's functions", () => {
  test("a Jacobian spares calls", () => {
    const result = minimizeMaxSync({ ...cb2, jacobian: cb2Jacobian });
    expectOptimum(result, CB2.optimum);
    expect(result.report.evaluations).toBeLessThan(minimizeMaxSync(cb2).report.evaluations);
  });

  test("they may be async, reuse a buffer and change x, with the same bits", async () => {
    const buffer = new Float64Array(3);
    async function functions(x) {
      buffer.set(CB2.functions(x));
      x.fill(0);
      return buffer;
    }
    expect((await minimizeMax({ ...cb2, functions })).x).toEqual(minimizeMaxSync(cb2).x);
  });

  test.each([
    [{ functions: () => [1, NaN] }, "functions(x0)[1] is NaN"],
    [{ functions: () => JSON.parse("") }, "functions threw at iteration 0"],
    [{ functions: () => 3 }, "must return an array"],
    [{ functions: () => ["1"] }, "not a number"],
    [{ functions: ([a]) => (a === 2 ? [1, 2] : [1]) }, "has length 1"],
    [{ functions: ([a]) => [a === 2 ? 1 : NaN] }, "not finite on either side of x[0]"],
    [{ functions: async () => [1] }, "only minimizeMax can wait"],
    [{ jacobian: () => [[1, 2]] }, "3 rows"],
    [{ jacobian: () => grid(0, 1, 3).map(() => [1, NaN]) }, "jacobian(x)[0][1] is NaN"],
    [{ x0: [] }, "problem.x0 must be"],
    [{ x0: [1, NaN] }, "problem.x0[1] is NaN"],
    [{ x0: new Float64Array(2001) }, "the limit is 2000"],
    [{ project: box(0, 1) }, "problem.project"],
    [{ absolute: 1 }, "problem.absolute"],
  ])("slip %# is named", (slip, message) => {
    expect(() => minimizeMaxSync({ ...cb2, ...slip })).toThrow(message);
  });
});
