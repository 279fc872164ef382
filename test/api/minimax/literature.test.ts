// The benchmark's smaller problems, judged by the true ‖∇Φ‖ and against the baselines' stored costs.
import { describe, expect, test } from "vitest";
import baselines from "../../../bench/minimax/baselines.json";
import { saddles, streams, sums } from "../../../bench/minimax/cases.mjs";
import { wganStream } from "../../../bench/minimax/problems/learning.mjs";
import { fullGradient, trueNorm, truePhi } from "../../../bench/minimax/support.mjs";
import { checkGradient, minimaxSync } from "../../../src/index.ts";
import { expectClose, range } from "../../support.ts";

const SLOW = /mushrooms|letter|german|AUC|DRO|robust|network|Huber|adversarial|300 entries/;
const quick = (cases) => Object.keys(cases).filter((name) => !SLOW.test(name));

function solve(task, options = {}) {
  const { problem, x0, y0, tolerance } = task;
  const { x, y, report } = minimaxSync({ ...problem, value: undefined }, { x0, y0, tolerance, ...options });
  return { ...report, x, norm: trueNorm(task, x, y) };
}

/** Five times the best baseline, and 300 passes. */
function allowance(name, { size }) {
  const { lbfgs = Infinity, tuned } = baselines[name];
  return 5 * Math.min(lbfgs, tuned?.evaluations ?? Infinity) + 300 * size;
}

describe.each(quick(sums))("%s", (name) => {
  const task = sums[name]();

  test("has a true gradient that is the slope of Φ", () => {
    const x = Float64Array.from({ length: task.problem.dimX }, (_, j) => 0.3 + Math.sin(j) / 10);
    const [gradient] = fullGradient(task.problem, x, Float64Array.from(task.respond(x)));
    const step = name.startsWith("Brown") ? 1e-2 : 1e-6;
    const phi = (j, move) => truePhi(task, x.with(j, x[j] + move));
    const slopes = x.map((_, j) => (phi(j, step) - phi(j, -step)) / (2 * step));
    const length = Math.hypot(...gradient);
    expectClose(
      slopes.map((slope) => slope / length),
      gradient.map((entry) => entry / length),
      1e-5,
    );
  });

  test("is solved by default, within the allowance", () => {
    const { status, norm, evaluations } = solve(task);
    expect(status).toBe("converged");
    expect(norm).toBeLessThanOrEqual(1e-4);
    expect(evaluations).toBeLessThanOrEqual(allowance(name, task.problem));
  });
});

test.each(["flat y", "Rosenbrock", "quadratic, spread 10²"])("SREDA alone solves %s", (name) => {
  const task = sums[name]();
  const { norm, evaluations, ...report } = solve(task, { method: "sreda" });
  expect(report).toMatchObject({ status: "converged", method: "sreda" });
  expect(norm).toBeLessThanOrEqual(1e-4);
  expect(evaluations).toBeLessThanOrEqual(allowance(name, task.problem));
});

test("SREDA alone solves the paper's objective, where each row has its own entry of y", () => {
  const { status, norm } = solve(sums["robust logistic"](), { method: "sreda", maxEvaluations: 300 * 500 });
  expect([status, norm <= 1e-4]).toEqual(["converged", true]);
});

test("on many rows, auto samples, and takes fewer passes than L-BFGS", () => {
  const { method, status, evaluations } = solve(sums.AUC());
  expect([method.split("+")[0], status]).toEqual(["sreda", "converged"]);
  expect(evaluations).toBeLessThan(baselines.AUC.lbfgs);
});

test.each(quick(saddles))("without strong concavity, auto solves %s", (name) => {
  const task = saddles[name]();
  expect(checkGradient(task.problem).ok).toBe(true);
  const { reason, norm } = solve(task, { maxEvaluations: 1e4 });
  // At Forsaken's stationary point the second derivative in y is +0.37.
  expect([reason, norm <= 1e-4]).toEqual([name === "Forsaken" ? "not-maximum" : "converged", true]);
});

test("the Lagrangian gives the published answer, within the allowance", () => {
  const name = "Hock-Schittkowski 43";
  const task = saddles[name]();
  for (const method of ["auto", "extragradient"]) {
    const { x, evaluations } = solve(task, { method });
    expectClose(x, [0, 1, 2, -1], 1e-3);
    expect(evaluations).toBeLessThanOrEqual(allowance(name, task.problem));
  }
});

test.each(["noisy McCormick", "noisy Rosenbrock", "WGAN stream, μ = 0.2"])("%s converges truly", (name) => {
  const task = streams[name]();
  for (const seed of range(1, 5)) {
    const { status, norm } = solve(task, { seed });
    expect([status, norm <= 2 * task.tolerance]).toEqual(["converged", true]);
  }
});

test("noise in a flat y is not taken for convergence", () => {
  for (const seed of range(1, 5)) {
    const { status, advice } = solve(wganStream(0.002, 1e-2), { seed, maxEvaluations: 2e5 });
    expect([status, /noise hides/.test(advice)]).toEqual(["budget", true]);
  }
});
