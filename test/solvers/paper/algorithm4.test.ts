import { expect, test } from "vitest";
import { Budget } from "../../../src/budget.ts";
import { simplex } from "../../../src/index.ts";
import { OracleProblem } from "../../../src/problems/oracle/problem.ts";
import { createRandom } from "../../../src/random.ts";
import { baseSchedule } from "../../../src/solvers/paper/schedule.ts";
import { sreda } from "../../../src/solvers/paper/sreda.ts";
import { openLinear } from "../../problems/robust/open.ts";
import { concaveMaximizer, meanGradient } from "../../references/algorithm4.ts";
import { dot, logisticRow } from "../../references/linear.ts";
import { projectBySorting } from "../../references/simplex.ts";
import { expectClose, generate, range, toCsr } from "../../support.ts";
import { stepByHand } from "../by-hand.ts";

const [m, S2, q, eta] = [4, 3, 5, 0.2];

/** A random source that notes its draws, so that the transcription can take the same samples. */
function noting(seed) {
  const random = createRandom(seed);
  const draws = [];
  return { draws, random: () => draws[draws.push(random()) - 1] };
}

/**
 * Runs Algorithm 5 around the transcription beside the solver, and compares every inner step.
 * `read` turns the solver's vectors into the paper's, and `sampleAt` a draw into a sample.
 */
function expectAgreement({ problem, point, draws, sampleAt, read, gradient, lambda }) {
  const taken = [];
  const update = problem.update.bind(problem);
  problem.update = function* (at, before, batch, estimate) {
    yield* update(at, before, batch, estimate) ?? [];
    taken.push({ y: read.y(at.y), v: read.x(estimate.x), u: read.u(estimate.y) });
  };
  const schedule = { ...baseSchedule, smallBatch: S2, period: q, innerSteps: m, stepX: eta, stepY: lambda };
  const { iterate } = sreda.create({ problem, point, schedule, random: createRandom("s") });
  const step = stepByHand({ iterate });
  // The transcription goes on past s_k, on samples that cannot matter.
  const parts = { gradient, project: projectBySorting, draw: () => sampleAt(draws.shift() ?? 0) };
  const all = range(0, problem.size - 1);
  let [x, y, v, u] = [read.x(point.x), read.y(point.y)];
  const lengths = new Set();
  let clipped = false;
  for (let k = 0; k < 6 * q; k++) {
    step();
    if (k % q === 0) [v, u] = ["x", "y"].map((player) => meanGradient(gradient, player, x, y, all));
    const next = x.map((entry, j) => entry - eta * v[j]);
    const s = taken.length - 1;
    expect(draws).toHaveLength((s + 1) * S2);
    const literal = concaveMaximizer(parts, { m, S2, lambda }, x, next, y, u, v);
    taken.splice(0).forEach((step, t) => {
      for (const key of ["y", "v", "u"]) expectClose(step[key], literal[t][key], 1e-10);
    });
    x = next;
    ({ y, v, u } = literal[s]);
    expectClose([...read.x(point.x), ...read.y(point.y)], [...x, ...y], 1e-10);
    lengths.add(s);
    clipped ||= y.includes(0);
  }
  expect([...lengths].sort()).toEqual(range(1, m));
  expect(clipped).toBe(true);
}

test("on a user's oracle, the recursive maximiser takes the steps of Algorithm 4", () => {
  const { features } = generate({ rows: 9, columns: 3 });
  // F_i = Σ_j [y_j·sin(x_j + 3a_ij) + a_ij·x_j − (1 + a_ij²)·y_j²/2 + j·y_j]
  const gradient = (x, y, i) => ({
    x: features[i].map((a, j) => y[j] * Math.cos(x[j] + 3 * a) + a),
    y: features[i].map((a, j) => Math.sin(x[j] + 3 * a) - (1 + a * a) * y[j] + j),
  });
  const addGradient = (x, y, i, gradX, gradY) => {
    const part = gradient(x, y, i);
    for (let j = 0; j < 3; j++) [gradX[j], gradY[j]] = [gradX[j] + part.x[j], gradY[j] + part.y[j]];
  };
  const { draws, random } = noting(1);
  const oracle = { dimX: 3, dimY: 3, size: 9, addGradient, project: simplex() };
  const problem = new OracleProblem(oracle, { budget: new Budget(Infinity), random, tolerance: 0 });
  const point = problem.newPair();
  point.y.fill(1 / 3);
  const copy = (vector) => [...vector];
  const read = { x: copy, y: copy, u: copy };
  expectAgreement({ problem, point, draws, sampleAt: (r) => Math.floor(9 * r), read, gradient, lambda: 0.1 });
});

test.each([
  ["dense", 1, (rows) => rows],
  ["sparse", 0.2, toCsr],
])("on %s robust logistic regression, it takes them too", (_, density, toMatrix) => {
  const [n, d, rho, strength, alpha] = [23, 30, 12, 0.01, 10];
  const { features, labels } = generate({ rows: n, columns: d, density, scale: 1 / Math.sqrt(density) });
  // F_i = n·y_i·l_i − (n/2ρ)‖y − 1/n‖² + g
  const gradient = (x, y, i) => {
    const { loss, slope } = logisticRow(dot(features[i], x), 2 * labels[i] - 1);
    const penalty = (w) => (2 * strength * alpha * w) / (1 + alpha * w * w) ** 2;
    return {
      x: x.map((w, j) => n * y[i] * slope * features[i][j] + penalty(w)),
      y: y.map((weight, row) => (row === i ? n * loss : 0) - (n / rho) * (weight - 1 / n)),
    };
  };
  const options = { robustness: rho, intercept: false, regularizer: { kind: "nonconvex", strength, alpha } };
  const data = { features: toMatrix(features), labels };
  const { draws, random } = noting(2);
  const { problem, predictor, start, workspace } = openLinear(data, options, { storesY: true, random });
  const order = [...predictor.rows.order];
  const byRow = (stored, convert) => range(0, n - 1).map((row) => convert(stored[order.indexOf(row)]));
  const read = {
    x: (x) => [...x.subarray(0, d)],
    y: (y) => byRow(y, (ratio) => ratio / n),
    // The problem leaves a constant out of u, since the projection would remove it.
    u: (u) => byRow(u, (entry) => entry + 1 / rho),
  };
  const sampleAt = (r) => order[Math.floor(n * r)];
  expectAgreement({ problem, point: start, draws, sampleAt, read, gradient, lambda: (0.2 * rho) / n });
  workspace.close();
});
