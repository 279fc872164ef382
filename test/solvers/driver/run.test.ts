import { expect, test } from "vitest";
import { Budget } from "../../../src/budget.ts";
import { BlownUp } from "../../../src/problems/problem.ts";
import { drive, driveSync } from "../../../src/solvers/driver/drive.ts";
import { Run } from "../../../src/solvers/driver/run.ts";
import { ITERATION } from "../../../src/solvers/driver/solver.ts";
import { expectError, range } from "../../support.ts";

/** A run whose x counts its steps, each of which costs 10 and is measured as `figures(x)` for 1 more. */
function scripted(figures, { limit = Infinity, tuner, step = () => true, ...options } = {}) {
  const budget = new Budget(limit);
  const newPair = () => ({ x: new Float64Array(1), y: new Float64Array(0) });
  const point = newPair();
  const measure = ({ x }) => {
    budget.charge(1);
    return { objective: NaN, ...figures(x[0]) };
  };
  const problem = { size: 10, budget, newPair, measure, measureCost: 1 };
  const solver = {
    name: "counter",
    *iterate() {
      for (budget.charge(10); step(++point.x[0]); budget.charge(10)) yield ITERATION;
    },
  };
  return new Run({ problem, point, tuner, solver }, { ...options, budgetOption: "limit", startedAt: 0 });
}

function finish(figures, options) {
  const run = scripted(figures, options);
  driveSync(run);
  return { x: run.best.point.x[0], ...run.report() };
}

const falling = (k) => ({ gradientNorm: 1 / k });

test("a run ends at the first point within tolerance", () => {
  const report = finish(falling, { tolerance: 0.25 });
  expect(report).toMatchObject({ x: 4, status: "converged", iterations: 4, evaluations: 44, epochs: 4.4 });
  expect(report.history.map(({ iteration }) => iteration)).toEqual([1, 2, 3, 4]);
  expect(report).not.toHaveProperty("advice");
});

test("the margin of a measurement counts against convergence", () => {
  expect(finish((k) => ({ gradientNorm: 0, margin: 1 / k }), { tolerance: 0.125 }).x).toBe(8);
});

test("the reason tells a spent budget from a finished schedule", () => {
  expect(finish(falling, { limit: 50 })).toMatchObject({ status: "budget", reason: "budget" });
  const schedule = { iterations: 3 };
  expect(finish(falling, { schedule })).toMatchObject({ status: "budget", reason: "schedule" });
});

test("a small gradient does not end a run while the point is unproven", () => {
  expect(finish((k) => ({ gradientNorm: 0, unproven: k < 5 }))).toMatchObject({ x: 5, reason: "converged" });
});

test("a flat point above the start has not converged", () => {
  const figures = (k) => ({ objective: k, gradientNorm: k === 1 ? 1 : 0 });
  expect(finish(figures, { limit: 50 })).toMatchObject({ x: 1, status: "budget" });
});

test("any budget is kept, and no whole step of it is left", () => {
  for (const limit of range(0, 40)) {
    const { status, evaluations, advice } = finish(() => ({ gradientNorm: 1 }), { limit });
    expect([status, evaluations <= limit, evaluations > limit - 11]).toEqual(["budget", true, true]);
    expect(advice).toMatch(/raise limit/);
  }
});

test("the best point comes back: by Φ where it is known, else by the gradient", () => {
  const gradientNorm = (k) => 1 + Math.abs(k - 3);
  expect(finish((k) => ({ gradientNorm: gradientNorm(k) }), { limit: 100 })).toMatchObject({
    x: 3,
    gradientNorm: 1,
  });
  const both = (k) => ({ objective: Math.abs(k - 5), gradientNorm: gradientNorm(k) });
  expect(finish(both, { limit: 100 })).toMatchObject({ x: 5, objective: 0, gradientNorm: 3 });
});

test("only false from onProgress stops a run, and the callback cannot spoil the history", () => {
  const answers = [0, null, undefined, false];
  const onProgress = (progress) => {
    progress.gradientNorm = -1;
    return answers.shift();
  };
  const { history, ...report } = finish(falling, { onProgress });
  expect(report).toMatchObject({ x: 4, status: "stopped", gradientNorm: 0.25 });
  expect(history[0].gradientNorm).toBe(1);
});

const blowUp = (k) => {
  if (k === 4) throw new BlownUp();
  return true;
};

test.each([
  ["a measurement that is not finite", (k) => ({ gradientNorm: k < 4 ? 1 / k : NaN }), {}],
  ["a problem that sounds the alarm", falling, { step: blowUp }],
])("%s ends a run as diverged, with the best point before it", (_, figures, options) => {
  expect(finish(figures, options)).toMatchObject({ x: 3, status: "diverged", gradientNorm: 1 / 3 });
});

test("a tuner that moves the point back saves such a run", () => {
  const tuner = { review: ({ gradientNorm }) => (Number.isNaN(gradientNorm) ? "rewound" : "kept") };
  expect(finish(falling, { step: blowUp, tuner, tolerance: 0.125 })).toMatchObject({
    x: 8,
    status: "converged",
  });
});

test("a solver with nothing more to do ends the run, and a finished run takes no step", () => {
  const run = scripted(falling, { step: (k) => k < 3 });
  driveSync(run);
  expect(run.step()).toBe(false);
  expect(run.report()).toMatchObject({
    status: "budget",
    reason: "stalled",
    evaluations: 32,
    advice: expect.stringMatching(/Rounding/),
  });
});

test("the schedule chooses the iterate: the last, or one drawn evenly from x_0 … x_{K−1}", () => {
  const rising = (k) => ({ gradientNorm: k + 1 });
  const pick = (output, seed) => finish(rising, { seed, schedule: { iterations: 4, output } });
  expect(pick("last")).toMatchObject({ x: 4, gradientNorm: 5, iterations: 4 });
  const counts = [0, 0, 0, 0];
  for (const seed of range(1, 800)) counts[pick("uniform", seed).x]++;
  expect(counts.map((count) => Math.abs(count - 200) < 40)).toEqual([true, true, true, true]);
  expectError(() => scripted(rising, { schedule: { output: "uniform" } }), "INVALID_OPTION", /iterations/);
});

test("a long history keeps its ends and even spacing, in bounded memory", () => {
  const { history, iterations } = finish(falling, { tolerance: 1 / 50_001 });
  const at = history.map(({ iteration }) => iteration);
  expect([at[0], at.at(-1), at.length > 2000, at.length <= 4097]).toEqual([1, iterations, true, true]);
  expect(new Set(at.slice(1, -1).map((iteration, i) => iteration - at[i])).size).toBe(1);
});

test("an async run lets a timer through, and an abort rejects with its reason", async () => {
  const controller = new AbortController();
  const run = scripted(falling, { tolerance: 0, signal: controller.signal });
  setTimeout(() => controller.abort("enough"), 5);
  await expect(drive(run)).rejects.toBe("enough");
});
