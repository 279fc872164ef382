// Adam and L-BFGS on the library's own kernels, objective and starting point. race.mjs bundles this with the source.
import { formulate, resolveObjective } from "../../src/api/fit/formulation.ts";
import { trainNetwork } from "../../src/api/fit/network.ts";
import { prepareWeighted } from "../../src/api/fit/weighting.ts";
import { Model } from "../../src/model/model.ts";
import { createRandom } from "../../src/random.ts";

/** Runs `solve(problem, point, epochs)`, which returns the milliseconds that it is not to be charged for. */
export function fitWith(solve, given, options) {
  const start = performance.now();
  const data = prepareWeighted(given, options);
  const objective = resolveObjective(options, data);
  const { rows, adversary, penalty } = formulate(objective, data);
  const spec = {
    adversary,
    penalty,
    storesY: false,
    threads: 1,
    maxEpochs: Infinity,
    random: createRandom(options.seed),
  };
  const method = { plan: (problem, point) => ({ problem, point }) };
  const training = trainNetwork({ options, data, objective, rows, spec, method, choices: {} });
  const { problem, point } = training.plan();
  const uncharged = solve(problem, point, options.maxEpochs);
  const seconds = (performance.now() - start - uncharged) / 1000;
  const report = { objective: problem.envelope.value(point.x), seconds };
  const model = new Model({
    ...training.read(point.x),
    classes: data.classes,
    encoding: data.encoding,
    objective,
    report,
  });
  training.workspace.close();
  return model;
}

/** With cosine decay and shuffled epochs. The pass that renews the adversary's threshold each epoch is free. */
export const adam =
  ({ rate, batch }) =>
  (problem, point, epochs) => {
    const { x } = point;
    const { size } = problem;
    const gradient = problem.newPair();
    const [first, second] = [0, 0].map(() => new Float64Array(x.length));
    const order = Int32Array.from({ length: size }, (_, i) => i);
    let drawn = 0;
    problem.parts.predictor.drawRow = (random) => {
      const k = drawn++ % size;
      const other = k + Math.floor(random() * (size - k));
      const row = order[other];
      order[other] = order[k];
      order[k] = row;
      return row;
    };
    const stepsPerEpoch = Math.ceil(size / batch);
    const steps = Math.floor((epochs * size) / batch);
    let uncharged = 0;
    for (let t = 0; t < steps; t++) {
      const start = performance.now();
      if (t % stepsPerEpoch === 0) problem.envelope.value(x);
      uncharged += performance.now() - start;
      problem.gradient(point, batch, gradient);
      const decay = (1 + Math.cos((Math.PI * t) / steps)) / 2;
      const step = (rate * decay * Math.sqrt(1 - 0.999 ** (t + 1))) / (1 - 0.9 ** (t + 1));
      moveByAdam(x, gradient.x, first, second, step);
    }
    return uncharged;
  };

function moveByAdam(x, gradient, first, second, step) {
  for (let j = 0; j < x.length; j++) {
    first[j] += 0.1 * (gradient[j] - first[j]);
    second[j] += 0.001 * (gradient[j] * gradient[j] - second[j]);
    x[j] -= (step * first[j]) / (Math.sqrt(second[j]) + 1e-8);
  }
}

/** With Armijo backtracking. Given `refreshEvery`, its first Hessian is SREDA's preconditioner, renewed that often. */
export const lbfgs =
  ({ memory, refreshEvery }) =>
  (problem, { x }, epochs) => {
    const { envelope, vectors, budget, size, preconditioner } = problem;
    const [gradient, direction, trial, scratch] = [0, 0, 0, 0].map(() => problem.newVector());
    const unused = Array.from({ length: memory + 1 }, () => ({
      s: problem.newVector(),
      y: problem.newVector(),
    }));
    const pairs = [];
    let value = envelope.value(x);
    envelope.gradient(gradient);
    for (let k = 0; budget.spent < epochs * size; k++) {
      if (k % refreshEvery === 0) {
        problem.parts.adversary.differentiate();
        preconditioner.refresh();
      }
      scratch.set(gradient);
      for (const pair of pairs) {
        pair.share = vectors.dot(pair.s, scratch) / pair.curvature;
        vectors.addScaled(scratch, scratch, -pair.share, pair.y);
      }
      preconditioner.apply(scratch, direction);
      if (pairs.length > 0) {
        preconditioner.apply(pairs[0].y, scratch);
        vectors.scale(direction, pairs[0].curvature / vectors.dot(pairs[0].y, scratch));
      }
      for (const { s, y, share, curvature } of pairs.toReversed())
        vectors.addScaled(direction, direction, share - vectors.dot(y, direction) / curvature, s);
      const slope = vectors.dot(gradient, direction);
      for (let step = k === 0 ? 0.25 : 1; ; step /= 3) {
        if (budget.spent >= epochs * size) return 0;
        vectors.addScaled(trial, x, -step, direction);
        if (envelope.value(trial) <= value - 1e-4 * step * slope) break;
      }
      value = envelope.objective;
      const pair = unused.pop();
      vectors.addScaled(pair.s, trial, -1, x);
      envelope.gradient(scratch);
      vectors.addScaled(pair.y, scratch, -1, gradient);
      pair.curvature = vectors.dot(pair.s, pair.y);
      x.set(trial);
      gradient.set(scratch);
      (pair.curvature > 0 ? pairs : unused).unshift(pair);
      if (pairs.length > memory) unused.push(pairs.pop());
    }
    return 0;
  };
