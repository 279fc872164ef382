// Evaluations against ε for SREDA and SGDA on noisy problems, with the fitted slopes. It counts and does not time.
import { minimaxStepper, minimaxSync } from "../dist/index.js";

const EPSILONS = [0.16, 0.113, 0.08, 0.057, 0.04, 0.028, 0.02];
const SEEDS = [1, 2, 3];
const MOST_EVALUATIONS = 3e7;
/** The mean of ‖∇Φ‖² is taken over about this share of the iterations so far, so that a lucky one does not count. */
const WINDOW = 0.1;
const LEAST_WINDOW = 20;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

// F = g(a) + b·y − y²/2 + ξ₁·sin(a + b) + ξ₂·y with x = (a, b) and ξ uniform on ±1, so Φ = g(a) + b²/2.
const SLOPES = {
  // g = a²/2·10⁶ − ½log(1 + a²). Its slope takes 1/ε² steps to fall to ε, as in the worst case of the theory.
  "long slope": (a) => 1e-6 * a - a / (1 + a * a),
  // g = a²/2
  bowl: (a) => a,
};

function problemOf(slope) {
  const noise = new Float64Array(2);
  return {
    dimX: 2,
    dimY: 1,
    sample(random) {
      noise[0] = 2 * random() - 1;
      noise[1] = 2 * random() - 1;
      return noise;
    },
    addGradient(x, y, drawn, gradX, gradY) {
      const ripple = drawn[0] * Math.cos(x[0] + x[1]);
      gradX[0] += slope(x[0]) + ripple;
      gradX[1] += y[0] + ripple;
      gradY[0] += x[1] - y[0] + drawn[1];
    },
  };
}

/** What a run spends until the recent mean of the true ‖∇Φ‖² is at most ε², or Infinity past `limit`. */
function cost(slope, epsilon, options, limit) {
  const run = minimaxStepper(problemOf(slope), { ...options, x0: [1, 1], maxEvaluations: Math.ceil(limit) });
  let recent = 0;
  while (run.step()) {
    const [a, b] = run.x;
    const window = Math.min(run.iterations, Math.max(LEAST_WINDOW, WINDOW * run.iterations));
    recent += (slope(a) ** 2 + b * b - recent) / window;
    if (recent <= epsilon ** 2) return run.result().report.evaluations;
  }
  return Infinity;
}

/** The least mean cost over the schedules. One is dropped as soon as it has spent more than the best so far. */
function tuned(slope, epsilon, method, schedules) {
  let best = MOST_EVALUATIONS;
  for (const own of schedules) {
    // With a fixed length the driver spends nothing on measurements of its own.
    const schedule = {
      stepY: own.stepX,
      startRounds: 0,
      startBatch: 1,
      largeBatch: 1,
      backoff: false,
      output: "last",
      iterations: 1e15,
      ...own,
    };
    let total = 0;
    for (const seed of SEEDS) {
      if (total < best * SEEDS.length)
        total += cost(
          slope,
          epsilon,
          { method, schedule, seed },
          Math.min(2 * best, best * SEEDS.length - total + 1),
        );
    }
    best = Math.min(best, total / SEEDS.length);
  }
  return best < MOST_EVALUATIONS ? best : NaN;
}

const STEPS_X = [0.5, 0.2, 0.05];

const GRIDS = {
  sgda: (epsilon) =>
    STEPS_X.flatMap((stepX) =>
      [1.4, 1, 0.7, 0.5, 0.35].map((c) => ({ stepX, smallBatch: Math.ceil((c * stepX) / epsilon ** 2) })),
    ),
  sreda: (epsilon) =>
    STEPS_X.flatMap((stepX) =>
      [4, 2, 1].flatMap((c) =>
        [1, 3].flatMap((length) =>
          [0.5, 0.15].map((width) => ({
            stepX,
            largeBatch: Math.ceil(c / epsilon ** 2),
            period: Math.ceil(length / epsilon),
            smallBatch: Math.ceil(width / epsilon),
          })),
        ),
      ),
    ),
};

/** The least-squares slope of log(cost) against log(1/ε). */
function fittedSlope(costs) {
  const logs = EPSILONS.map((epsilon) => -Math.log(epsilon));
  const centred = logs.map((value) => value - mean(logs));
  return (
    mean(centred.map((value, i) => value * Math.log(costs[i]))) / mean(centred.map((value) => value * value))
  );
}

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const rounded = (count) => (count > 0 ? Number(count.toPrecision(3)).toLocaleString("en") : "not reached");

function printHead(titles) {
  printRow(titles);
  printRow(titles.map(() => "---"));
}

printHead(["problem", "method", ...EPSILONS.map((epsilon) => `ε = ${epsilon}`), "slope"]);
for (const [name, slope] of Object.entries(SLOPES)) {
  for (const [method, grid] of Object.entries(GRIDS)) {
    const costs = EPSILONS.map((epsilon) => tuned(slope, epsilon, method, grid(epsilon)));
    printRow([name, method.toUpperCase(), ...costs.map(rounded), fittedSlope(costs).toFixed(2)]);
  }
}

/** The same F over a grid of 32 × 32 values of ξ. */
function finiteSumOf(slope) {
  const { addGradient } = problemOf(slope);
  const level = (index) => (2 * index - 31) / 32;
  const grid = Array.from({ length: 1024 }, (_, i) => Float64Array.of(level(i >> 5), level(i & 31)));
  return {
    dimX: 2,
    dimY: 1,
    size: grid.length,
    addGradient: (x, y, i, gradX, gradY) => addGradient(x, y, grid[i], gradX, gradY),
  };
}

function untuned(problem, method, tolerance) {
  const reports = SEEDS.map((seed) => minimaxSync(problem, { method, tolerance, seed, x0: [1, 1] }).report);
  return reports.every(({ status }) => status === "converged")
    ? mean(reports.map((r) => r.evaluations))
    : NaN;
}

const METHODS = ["sreda", "sgda", "gda", "sgdmax", "gdmax", "minimax-ppa"];
console.log("\nWith no schedule, until the status is converged:\n");
printHead(["problem", "tolerance", ...METHODS]);
for (const [name, slope] of Object.entries(SLOPES)) {
  for (const [form, problem, tolerance] of [
    ["expectation", problemOf(slope), 0.02],
    ["finite sum", finiteSumOf(slope), 0.01],
  ]) {
    const costs = METHODS.map((method) => untuned(problem, method, tolerance));
    printRow([`${name}, ${form}`, tolerance, ...costs.map(rounded)]);
  }
}
