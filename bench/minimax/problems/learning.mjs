// Finite sums over rows of data, with linear models.
import {
  add,
  dot,
  generator,
  inBox,
  normal,
  normals,
  onSimplex,
  projected,
  range,
  sigmoid,
  softplus,
  solve,
  spread,
  sum,
} from "../support.mjs";
import { labelledRows } from "./forms.mjs";

export const generatedRows = (count, columns, high = 1, offset = 0) =>
  labelledRows(generator(count), count, spread(columns, 1 / high, high), offset);

/** Section 6 of the SREDA paper without its factor 1/n: y weighs the rows, and the regulariser is nonconvex. */
export function robustLogistic(rows, strength = 1e-3) {
  const [n, dimX] = [rows.length, rows[0].input.length];
  const loss = (x, i) => softplus(-rows[i].label * dot(rows[i].input, x));
  const penalty = (x) => strength * sum(x.map((w) => (10 * w * w) / (1 + 10 * w * w)));
  const problem = {
    dimX,
    dimY: n,
    size: n,
    project: onSimplex,
    value: (x, y, i) => n * y[i] * loss(x, i) - (n * y[i] - 1) ** 2 / 2 + penalty(x),
    addGradient(x, y, i, gradX, gradY) {
      const { input, label } = rows[i];
      const margin = label * dot(input, x);
      const slope = -n * y[i] * label * sigmoid(-margin);
      for (let j = 0; j < dimX; j++) {
        const q = 1 + 10 * x[j] * x[j];
        gradX[j] += slope * input[j] + (20 * strength * x[j]) / (q * q);
      }
      gradY[i] += n * (softplus(-margin) - (n * y[i] - 1));
    },
  };
  const unconstrained = (x) => range(n).map((i) => (1 + loss(x, i)) / n);
  return { problem, respond: (x) => projected(onSimplex, unconstrained(x)) };
}

/** AUC maximisation by Ying, Wen and Lyu (2016). x holds the weights and each class's mean score. */
export function auc(rows) {
  const d = rows[0].input.length;
  const p = rows.filter(({ label }) => label > 0).length / rows.length;
  const parts = (x, { input, label }) => [dot(input, x), label > 0 ? 1 - p : p, label > 0 ? d : d + 1];
  const problem = {
    dimX: d + 2,
    dimY: 1,
    size: rows.length,
    value(x, [y], i) {
      const [score, share, k] = parts(x, rows[i]);
      return share * ((score - x[k]) ** 2 - 2 * (1 + y) * rows[i].label * score) - p * (1 - p) * y * y;
    },
    addGradient(x, y, i, gradX, gradY) {
      const { input, label } = rows[i];
      const [score, share, k] = parts(x, rows[i]);
      add(gradX, 2 * share * (score - x[k] - (1 + y[0]) * label), input);
      gradX[k] -= 2 * share * (score - x[k]);
      gradY[0] -= 2 * share * label * score + 2 * p * (1 - p) * y[0];
    },
  };
  const gap = new Float64Array(d);
  for (const { input, label } of rows) add(gap, (label > 0 ? -1 / p : 1 / (1 - p)) / rows.length, input);
  return { problem, respond: (x) => [dot(gap, x)] };
}

/** The projected Bellman error of a random chain as a saddle point, by Du, Chen, Li, Xiao and Zhou (2017). */
export function policyEvaluation(size, d, discount = 0.9) {
  const random = generator(4);
  const features = range(50).map(() => [1, ...range(d - 1).map(random)]);
  const steps = range(size).map(() => {
    const state = Math.floor(random() * 50);
    const [now, next] = [features[state], features[(state + Math.floor(5 * random())) % 50]];
    return {
      now,
      fall: now.map((entry, j) => entry - discount * next[j]),
      reward: Math.sin(state) + random(),
    };
  });
  const problem = {
    dimX: d,
    dimY: d,
    size,
    value(x, y, i) {
      const { now, fall, reward } = steps[i];
      return dot(now, y) * (reward - dot(fall, x) - dot(now, y) / 2);
    },
    addGradient(x, y, i, gradX, gradY) {
      const { now, fall, reward } = steps[i];
      const guess = dot(now, y);
      add(gradX, -guess, fall);
      add(gradY, reward - dot(fall, x) - guess, now);
    },
  };
  const moments = (key) =>
    range(d).map((j) => range(d).map((k) => sum(steps.map((s) => s.now[j] * s[key][k]))));
  const [a, c] = [moments("fall"), moments("now")];
  const b = range(d).map((j) => sum(steps.map((s) => s.now[j] * s.reward)));
  const residual = (x) => b.map((entry, j) => entry - dot(a[j], x));
  return { problem, respond: (x) => solve(c, residual(x)) };
}

/** Least squares against shifted targets, by Yang, Kiyavash and He (2020). Each row has its own entry of y. */
export function robustLeastSquares(rows) {
  const error = (x, y, i) => dot(rows[i].input, x) - y[i];
  const problem = {
    dimX: rows[0].input.length,
    dimY: rows.length,
    size: rows.length,
    value: (x, y, i) => error(x, y, i) ** 2 - 3 * (y[i] - rows[i].target) ** 2,
    addGradient(x, y, i, gradX, gradY) {
      add(gradX, 2 * error(x, y, i), rows[i].input);
      gradY[i] -= 2 * error(x, y, i) + 6 * (y[i] - rows[i].target);
    },
  };
  return { problem, respond: (x) => rows.map(({ input, target }) => (3 * target - dot(input, x)) / 2) };
}

/** Huber regression by its conjugate, as in Zhang and Xiao (2015), here with weights that may not be negative. */
export function huberDual(rows) {
  const error = (x, i) => dot(rows[i].input, x) - rows[i].target;
  const project = inBox(-1, 1);
  const problem = {
    dimX: rows[0].input.length,
    dimY: rows.length,
    size: rows.length,
    project,
    projectX: inBox(0, Infinity),
    value: (x, y, i) => y[i] * error(x, i) - y[i] ** 2 / 4,
    addGradient(x, y, i, gradX, gradY) {
      add(gradX, y[i], rows[i].input);
      gradY[i] += error(x, i) - y[i] / 2;
    },
  };
  const unconstrained = (x) => rows.map((_, i) => 2 * error(x, i));
  return { problem, respond: (x) => projected(project, unconstrained(x)) };
}

/** y weighs the mean losses of equally large groups, less (μ/2)‖y‖². `loss` adds `weight` times its gradient. */
export function worstGroup({ rows, groups, loss, dimX, mu, decay }) {
  const problem = {
    dimX,
    dimY: groups,
    size: rows.length,
    project: onSimplex,
    value: (x, y, i) =>
      groups * y[rows[i].group] * loss(x, rows[i]) - (mu / 2) * dot(y, y) + (decay / 2) * dot(x, x),
    addGradient(x, y, i, gradX, gradY) {
      const { group } = rows[i];
      gradY[group] += groups * loss(x, rows[i], groups * y[group], gradX);
      add(gradX, decay, x);
      add(gradY, -mu, y);
    },
  };
  const respond = (x) => {
    const y = new Float64Array(groups);
    for (const row of rows) y[row.group] += (groups * loss(x, row)) / rows.length / mu;
    return projected(onSimplex, y);
  };
  return { problem, respond: mu > 0 ? respond : undefined };
}

/** Group DRO of Sagawa, Koh, Hashimoto and Liang (2020), with a logistic model. Each group shifts one column. */
export function groupLogistic(count, columns, mu, high = 1) {
  const rows = generatedRows(count, columns, high).map((row, i) => ({ ...row, group: i % 4 }));
  for (const { input, group, label } of rows) input[group] += (label * (group - 1.5)) / high;
  const loss = (x, { input, label }, weight, gradX) => {
    const margin = label * dot(input, x);
    if (gradX) add(gradX, -weight * label * sigmoid(-margin), input);
    return softplus(-margin);
  };
  return worstGroup({ rows, groups: 4, loss, dimX: columns, mu, decay: 1e-3 });
}

/** The Wasserstein GAN of Loizou et al. (2020) that learns N(0, 0.1²), with the penalty (μ/2)‖y‖². */
export function wgan(mu, pairs = undefined) {
  const random = generator(5);
  const draws = pairs ?? range(500).map(() => normals(random, 2));
  const gaps = (x, [a, z]) => [0.1 * a - (x[0] + x[1] * z), (0.1 * a) ** 2 - (x[0] + x[1] * z) ** 2];
  const value = (x, y, draw) => dot(y, gaps(x, draw)) - (mu / 2) * dot(y, y);
  const addGradient = (x, y, draw, gradX, gradY) => {
    const [real, fake] = [0.1 * draw[0], x[0] + x[1] * draw[1]];
    const slope = -y[0] - 2 * y[1] * fake;
    gradX[0] += slope;
    gradX[1] += slope * draw[1];
    gradY[0] += real - fake - mu * y[0];
    gradY[1] += real * real - fake * fake - mu * y[1];
  };
  const problem = {
    dimX: 2,
    dimY: 2,
    size: draws.length,
    value: (x, y, i) => value(x, y, draws[i]),
    addGradient: (x, y, i, gradX, gradY) => addGradient(x, y, draws[i], gradX, gradY),
  };
  const respond = (x) => [0, 1].map((j) => sum(draws.map((draw) => gaps(x, draw)[j])) / draws.length / mu);
  const stream = {
    dimX: 2,
    dimY: 2,
    sample: (random) => [normal(random), normal(random)],
    value,
    addGradient,
  };
  return { problem, stream, respond, x0: [1, 1] };
}

/** The same on fresh Gaussian draws. Two pairs of signs have their first two moments, which are all that f reads. */
export function wganStream(mu, tolerance) {
  const signs = [-1, 1].map((sign) => [sign, sign]);
  const { problem, stream, respond, x0 } = wgan(mu, signs);
  return { problem: stream, mean: problem, respond, x0, tolerance };
}
