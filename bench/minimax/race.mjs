// How many evaluations a method takes until its iterate first meets the tolerance, and the search for its best steps.
import { adam, extragradient, lbfgs, startOf, tiada } from "./baselines.mjs";
import { RIVALS, tuneForBudgets } from "./budgets.mjs";
import { range, trueNorm, truePhi } from "./support.mjs";

/** The true norm is computed each time the evaluations have grown by this factor, or at every step if it is cheap. */
const CHECK_GROWTH = 1.05;
/** L-BFGS has no step to tune, but it is credited with the best of these accuracies for its inner solve. */
const INNER_ACCURACIES = [1e-2, 1e-1, 1e-3];
/** Successive halving: each round runs this many settings for this share of the limit. */
const ROUNDS = [
  [Infinity, 1 / 32],
  [24, 1 / 4],
  [6, 1],
];

/** Returns the evaluations at the first hit, Infinity if there is none within `limit`, and the least true norm. */
function firstHit(task, iterates, limit = Infinity) {
  const { tolerance = 1e-4 } = task;
  const cheap = task.problem.size <= 2;
  let [nextCheck, least] = [0, Infinity];
  const [x0] = startOf(task);
  for (const { x, y, evaluations } of iterates) {
    if (evaluations > limit) break;
    if (evaluations < nextCheck) continue;
    const norm = trueNorm(task, x, y);
    if (!(norm < 1e30)) break;
    // A long step can land where the gradient vanishes far above the start, as on a saturated softmax.
    if (norm <= tolerance && task.respond && truePhi(task, x) > truePhi(task, x0)) break;
    least = Math.min(least, norm);
    if (norm <= tolerance) return { evaluations, least };
    if (!cheap) nextCheck = CHECK_GROWTH * evaluations + task.problem.size;
  }
  return { evaluations: Infinity, least };
}

/** Each step over the decades from 10⁻⁴ to 100, and then by half decades round the best. */
function tune(task, methods, batches, limit) {
  const grid = (names, stepsX, stepsY, sizes) =>
    names.flatMap((method) =>
      stepsX.flatMap((stepX) =>
        stepsY.flatMap((stepY) => sizes.map((batch) => ({ method, stepX, stepY, batch }))),
      ),
    );
  const run = (settings, most) => firstHit(task, methods[settings.method](task, settings, 0), most);
  const byResult = (a, b) => a.evaluations - b.evaluations || a.least - b.least;
  const decades = range(7).map((k) => 10 ** (k - 4));
  let field = grid(Object.keys(methods), decades, decades, batches).map((settings) => ({ settings }));
  for (const [count, share] of ROUNDS) {
    const most = Math.min(share * limit, 3 * (field[0].evaluations ?? Infinity));
    const results = field.slice(0, count).map(({ settings }) => ({ settings, ...run(settings, most) }));
    field = results.sort(byResult);
  }
  if (field[0].evaluations === Infinity) return undefined;

  const { method, stepX, stepY, batch } = field[0].settings;
  const near = (step) =>
    [step, step / Math.sqrt(10), step * Math.sqrt(10)].map((s) => Number(s.toPrecision(2)));
  const finalists = [
    ...field.slice(1, 4).map(({ settings }) => settings),
    ...grid([method], near(stepX), near(stepY), [batch]),
  ];
  let best;
  for (const settings of finalists.reverse()) {
    const { evaluations } = run(settings, best?.evaluations ?? Math.min(limit, 10 * field[0].evaluations));
    if (evaluations < Infinity) best = { ...settings, evaluations };
  }
  return best;
}

/** On a finite sum, the tuned methods get at most the evaluations that L-BFGS took, since only the best of all counts. */
export function raceBaselines(task) {
  const { size } = task.problem;
  if (!size)
    return Object.fromEntries(
      Object.entries(RIVALS).map(([name, method]) => [name, tuneForBudgets(task, method)]),
    );
  const limit = Math.min(2e4 * size, 2e6);
  let quasiNewton = Infinity;
  for (const accuracy of task.respond ? INNER_ACCURACIES : []) {
    const { evaluations } = firstHit(task, lbfgs(task, accuracy), Math.min(quasiNewton, limit));
    quasiNewton = Math.min(quasiNewton, evaluations);
  }
  const methods = { extragradient, Adam: adam, TiAda: tiada };
  const tuned = tune(task, methods, size >= 2000 ? [size, 64] : [size], Math.min(quasiNewton, limit));
  return { lbfgs: quasiNewton < Infinity ? quasiNewton : undefined, tuned };
}
