import { describe, expect, test } from "vitest";
import { Budget } from "../../../src/budget.ts";
import {
  box,
  minimaxStepper,
  minimaxSync,
  pisarah,
  psarah,
  simplex,
  theorem1,
  theorem2,
} from "../../../src/index.ts";
import { OracleProblem } from "../../../src/problems/oracle/problem.ts";
import { createRandom } from "../../../src/random.ts";
import { sreda } from "../../../src/solvers/paper/sreda.ts";
import { counting } from "../../api/minimax/problems.ts";
import { total } from "../../references/linear.ts";
import { expectClose, expectError, range } from "../../support.ts";
import { stepByHand } from "../by-hand.ts";

const mean = (values) => total(values) / values.length;

describe("schedules match values worked out by hand", () => {
  const constants = { epsilon: 0.1, smoothness: 2, concavity: 1, gap: 1 };
  const shared = {
    innerSteps: 2048,
    iterations: 4445,
    stepX: 1 / 40,
    maxMove: 0.005,
    stepY: 1 / 16,
    startSteps: 512,
  };

  test("Theorem 1", () => {
    expect(theorem1({ ...constants, sigma: 1, startGradient: 1 })).toEqual({
      ...shared,
      largeBatch: 47369,
      smallBatch: 971,
      period: 10,
      startBatch: 13600,
      startRounds: 10, // ⌈log₂ 800⌉
      backoff: false,
      output: "uniform",
      evaluations: 10 * (13600 + 511) + 445 * 47369 + 4445 * 971 * 2051,
    });
  });

  test.each([
    [10_000, 50, 4852],
    [4, 1, 98],
    [3, 1, 1],
  ])("Theorem 2 at n = %d and κ² = 4", (size, period, smallBatch) => {
    expect(theorem2({ ...constants, size, startGradient: 1 })).toMatchObject({
      ...shared,
      largeBatch: Infinity,
      startBatch: Infinity,
      period,
      smallBatch,
      startRounds: 9, // ⌈log₂ 400⌉
    });
  });

  test.each([
    [{}, "INVALID_OPTION", /sigma/],
    [{ sigma: 1, concavity: 3 }, "INVALID_OPTION", /concavity 3 cannot exceed/],
    [{ sigma: 1, epsilon: 0 }, "INVALID_OPTION", /epsilon/],
    [{ sigma: 1, size: 5 }, "INVALID_OPTION", /unknown option theorem1.size/],
    [{ sigma: 1, epsilon: 1e-200 }, "TOO_LARGE", /raise epsilon/],
  ])("%j is refused", (change, code, message) => {
    expectError(() => theorem1({ ...constants, ...change }), code, message);
  });
});

// F = −(1 + a/2)·cos(x)/2 + xy/2 − y²/2 + bx + cy with a, b, c uniform on ±1, and y ≤ 1.2.
// Its Hessian has a norm below 1.5, and its gradient a variance below 0.69.
const noise = new Float64Array(3);
const wave = {
  dimX: 1,
  dimY: 1,
  project: box(-Infinity, 1.2),
  sample(random) {
    for (let j = 0; j < 3; j++) noise[j] = 2 * random() - 1;
    return noise;
  },
  addGradient(x, y, drawn, gradX, gradY) {
    gradX[0] += ((1 + drawn[0] / 2) * Math.sin(x[0])) / 2 + y[0] / 2 + drawn[1];
    gradY[0] += x[0] / 2 - y[0] + drawn[2];
  },
};
const WAVE = { epsilon: 0.5, smoothness: 1.5, concavity: 1, gap: 2, startGradient: 4 };
const ZETA = (0.5 / 1.5) ** 2;

/** The largest over k of Δ_k and of δ_k, each a mean over seeds. */
function invariants(schedule, iterations) {
  const runs = range(1, 12).map((seed) => {
    const random = createRandom(seed);
    const problem = new OracleProblem(wave, { budget: new Budget(Infinity), random, tolerance: 0 });
    const point = { x: Float64Array.of(2.45), y: Float64Array.of(-2.5) };
    const found = [];
    let estimate;
    const descend = problem.descend.bind(problem);
    problem.descend = (...step) => {
      const [[x], [y]] = [point.x, point.y];
      const [v, u] = [Math.sin(x) / 2 + y / 2, x / 2 - y];
      const mapping = (y - Math.min(1.2, y + schedule.stepY * u)) / schedule.stepY;
      found.push({ error: (estimate.x[0] - v) ** 2 + (estimate.y[0] - u) ** 2, mapping: mapping ** 2 });
      descend(...step);
    };
    const step = stepByHand(sreda.create({ problem, point, schedule, random }), (gradient) => {
      estimate = gradient;
    });
    for (let k = 0; k < iterations; k++) step();
    return found;
  });
  const worst = (key) => Math.max(...runs[0].map((_, k) => mean(runs.map((run) => run[k][key]))));
  return { Delta: worst("error"), delta: worst("mapping") };
}

describe("the corollary's bounds, Δ_k ≤ (19/1125)ζ and δ_k ≤ ζ,", () => {
  const schedule = theorem1({ ...WAVE, sigma: 0.83 });

  test("hold under Theorem 1's schedule", () => {
    const { Delta, delta } = invariants(schedule, 5);
    expect(Delta).toBeLessThanOrEqual((19 / 1125) * ZETA);
    expect(delta).toBeLessThanOrEqual(ZETA);
  });

  test("fail with S1 as it is printed, and with no PiSARAH", () => {
    const printed = Math.ceil((2250 / 19) * 0.83 ** 2 * ZETA);
    expect(invariants({ ...schedule, largeBatch: printed }, 1).Delta).toBeGreaterThan((19 / 1125) * ZETA);
    expect(invariants({ ...schedule, startRounds: 0 }, 1).delta).toBeGreaterThan(ZETA);
  });
});

describe("a theorem's schedule runs as stated", () => {
  const samples = [
    [1, 1, -1],
    [-1, -1, 1],
    [0, 0, 0],
  ];
  const sumOf = (size) => ({
    ...wave,
    sample: undefined,
    size,
    addGradient: (x, y, i, gradX, gradY) => wave.addGradient(x, y, samples[i], gradX, gradY),
  });
  const brief = { ...WAVE, epsilon: 0.35, gap: 0.048 };

  test.each([
    ["Theorem 1", wave, theorem1({ ...brief, sigma: 0.83 })],
    ["Theorem 2, n ≥ κ²", sumOf(3), theorem2({ ...brief, size: 3 })],
    ["Theorem 2, n < κ²", sumOf(2), theorem2({ ...brief, size: 2 })],
  ])("%s", (_, oracle, schedule) => {
    const costs = range(1, 4).map((seed) => {
      const problem = counting(oracle);
      const run = minimaxStepper(problem, { schedule, seed, x0: [9] });
      const path = [];
      do path.push(run.x[0]);
      while (run.step());
      const { x, report } = run.result();
      expect(report).toMatchObject({ iterations: 10, evaluations: problem.calls, schedule });
      expect(path).toContain(x[0]);
      // ‖v_0‖ is about 0.8, above 2ε, so the first step is the normalised one: ε/(5κℓ).
      const moves = path.slice(1).map((next, k) => path[k] - next);
      expect(moves[0]).toBeCloseTo(0.35 / 11.25, 12);
      expect(Math.max(...moves)).toBeLessThanOrEqual(0.35 / 11.25 + 1e-12);
      return report.evaluations;
    });
    expect(Math.abs(mean(costs) / schedule.evaluations - 1)).toBeLessThan(0.2);
  });

  test("with m = 1 the cost is exact: three calls to validate the oracle, and a last measurement", () => {
    const schedule = {
      largeBatch: 50,
      smallBatch: 7,
      period: 4,
      iterations: 10,
      startRounds: 2,
      startSteps: 1,
      startBatch: 11,
    };
    const fixed = { stepX: 0.1, stepY: 0.1, backoff: false, output: "uniform" };
    const { report } = minimaxSync(wave, { schedule: { ...schedule, ...fixed }, x0: [9] });
    expect(report.evaluations).toBe(3 + 2 * 11 + 3 * 50 + 10 * 4 * 7 + 50);
  });
});

describe("PiSARAH and PSARAH alone", () => {
  // G = ½‖w − c − noise‖² on the simplex, so ℓ = μ = 1 and the answer is the projection of c.
  const centre = [0, 0.5, 1];
  const answer = [0, 0.25, 0.75];
  const pull = (w, shift, gradient) => {
    for (let j = 0; j < 3; j++) gradient[j] += w[j] - centre[j] - shift[j];
  };
  const stream = { dim: 3, sample: wave.sample, addGradient: pull, project: simplex() };
  const shifts = [
    [1, -2, 3],
    [-1, 2, -3],
  ];
  const sum = {
    dim: 3,
    size: 2,
    addGradient: (w, i, gradient) => pull(w, shifts[i], gradient),
    project: simplex(),
  };

  function squaredMapping(w) {
    const stepped = w.map((entry, j) => entry - (entry - centre[j]) / 8);
    simplex()(stepped);
    return total(stepped.map((entry, j) => (8 * (entry - w[j])) ** 2));
  }

  test.each([0.1, 0.01, 0.001])("their theorems' parameters reach E‖G‖² ≤ ζ = %d", (zeta) => {
    const w0 = Float64Array.of(1, 0, 0);
    const rounds = Math.ceil(Math.log2(squaredMapping(w0) / zeta));
    const stated = { w0, step: 1 / 8, innerSteps: 256 };
    const reached = (solve) => mean(range(1, 8).map((seed) => squaredMapping(solve(seed).w)));
    const batch = Math.ceil(34 / zeta);
    expect(reached((seed) => pisarah(stream, { ...stated, batch, rounds: rounds + 1, seed }))).toBeLessThan(
      zeta,
    );
    expect(reached((seed) => psarah(sum, { ...stated, rounds, seed }))).toBeLessThan(zeta);
    expect(reached((seed) => pisarah(stream, { ...stated, batch: 1, rounds, seed }))).toBeGreaterThan(zeta);
  });

  test("both converge untuned", () => {
    const exact = psarah(sum, { tolerance: 1e-9 });
    expect(exact.report).toMatchObject({ status: "converged", method: "psarah", measured: "exact" });
    expectClose(exact.w, answer, 1e-8);
    const sampled = pisarah(stream, { tolerance: 0.02 });
    expect(sampled.report).toMatchObject({ status: "converged", method: "pisarah", measured: "sampled" });
    expectClose(sampled.w, answer, 0.02);
  });

  test("each refuses the other's problem", () => {
    expectError(() => psarah(stream), "INVALID_OPTION", /psarah takes a problem with size/);
    expectError(() => pisarah(sum), "INVALID_OPTION", /pisarah one with sample/);
  });
});
