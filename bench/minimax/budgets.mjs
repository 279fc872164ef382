// Streams at equal budgets: the true ‖∇Φ‖ of the point that a method returns, and the search for a baseline's best steps.
import { sgda, tiada } from "./baselines.mjs";
import { range, sum, trueNorm } from "./support.mjs";

/** Each budget with the seeds that score it, and the other seeds that tune a baseline for it. */
export const BUDGETS = [
  { budget: 1e3, seeds: 20, tuningSeeds: 5 },
  { budget: 1e4, seeds: 20, tuningSeeds: 3 },
  { budget: 1e5, seeds: 10, tuningSeeds: 2 },
  { budget: 1e6, seeds: 5, tuningSeeds: 1 },
];
export const RIVALS = { TiAda: tiada, SGDA: sgda };

/** The whole grid is tried up to this budget. Larger ones search on from the best of the last. */
const GRID_BUDGET = 1e4;
/** Tuning reads the norm at these shares of the budget, so that one lucky iterate does not choose the steps. */
const CHECKPOINTS = [0.75, 0.8, 0.85, 0.9, 0.95, 1];
/** In half decades of x's step and y's, and powers of 16 of the batch. */
const MOVES = [
  [-1, -1, 0],
  [-1, 0, 0],
  [0, -1, 0],
  [1, 1, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

export const rootMeanSquare = (norms) => Math.sqrt(sum(norms.map((norm) => norm * norm)) / norms.length);

/** The true norms of a baseline's iterate after each count of evaluations. */
function normsAt(task, iterates, counts, batch) {
  const norms = [];
  for (const { x, y, evaluations } of iterates) {
    if (!(Math.abs(x[0]) < 1e30)) return [Infinity];
    while (evaluations + batch > counts[norms.length]) norms.push(trueNorm(task, x, y));
    if (norms.length === counts.length) return norms;
  }
}

function settingsAt([inX, inY, inBatch]) {
  const step = (halves) => Number((10 ** (halves / 2)).toPrecision(2));
  return { stepX: step(inX), stepY: step(inY), batch: 16 ** inBatch };
}

/** For each budget, the method's best settings and its score on seeds that had no part in choosing them. */
export function tuneForBudgets(task, method) {
  const decades = range(8).map((k) => 2 * (k - 5));
  const grid = decades.flatMap((inX) => decades.flatMap((inY) => [0, 1].map((batch) => [inX, inY, batch])));
  let best;
  const results = {};
  for (const { budget, seeds, tuningSeeds } of BUDGETS) {
    const run = (place, seed, shares) => {
      const settings = settingsAt(place);
      const counts = shares.map((share) => share * budget);
      return normsAt(task, method(task, settings, seed), counts, settings.batch);
    };
    const known = new Map();
    const score = (place) => {
      if (place[2] < 0 || place[2] > 2) return Infinity;
      if (!known.has(`${place}`)) {
        const norms = range(tuningSeeds).flatMap((seed) => run(place, seeds + seed, CHECKPOINTS));
        known.set(`${place}`, rootMeanSquare(norms) || Infinity);
      }
      return known.get(`${place}`);
    };
    for (const place of budget <= GRID_BUDGET ? grid : [])
      if (!best || score(place) < score(best)) best = place;
    for (let next = best; next; ) {
      best = next;
      const near = MOVES.map((move) => move.map((change, k) => best[k] + change));
      next = near.find((place) => score(place) < 0.98 * score(best));
    }
    const norm = rootMeanSquare(range(seeds).flatMap((seed) => run(best, seed, [1])));
    results[budget] = { ...settingsAt(best), norm: Number(norm.toPrecision(3)) };
  }
  return results;
}
