// The minimum of a convex objective, by a route that shares nothing with the library's: the columns are made
// orthonormal by Gram-Schmidt, and BFGS with an exact line search runs on the result.
import { dot, respond, rowLoss, total } from "./linear.ts";

const axpy = (scale, a, b) => b.map((value, i) => value + scale * a[i]);

function orthonormal(columns) {
  const basis = [];
  for (const column of columns) {
    let rest = column;
    for (const unit of [...basis, ...basis]) rest = axpy(-dot(unit, rest), unit, rest);
    const length = Math.hypot(...rest);
    if (length > 1e-14 * Math.hypot(...column)) basis.push(rest.map((value) => value / length));
  }
  return basis;
}

/** A quarter of the mean of (1 − z₊ + z₋)² over all pairs, and its slope in each score. */
function pairLoss(scores, labels, p, classes) {
  const sides = classes.map((name) => {
    const mass = dot(
      p,
      labels.map((label) => +(label === name)),
    );
    const shares = p.map((share, i) => (labels[i] === name ? share / mass : 0));
    return { shares, mean: dot(shares, scores.flat()) };
  });
  const miss = 1 - sides[1].mean + sides[0].mean;
  let value = miss ** 2 / 4;
  const slopes = scores.map(([score], i) => {
    const side = classes.indexOf(labels[i]);
    const { shares, mean } = sides[side];
    value += (shares[i] * (score - mean) ** 2) / 4;
    return [(shares[i] * (score - mean + (side ? -miss : miss))) / 2];
  });
  return { value, slopes };
}

/** Φ less its penalty, and its slope in each score. With no groups, each row is one. */
export function worstLoss(scores, labels, p, groups, model) {
  const { objective } = model;
  if (objective.loss === "auc") return pairLoss(scores, labels, p, model.classes);
  const rows = scores.map((row, i) => rowLoss(row, labels[i], model));
  const [shares, sums] = [[], []];
  groups.forEach((g, i) => {
    shares[g] = (shares[g] ?? 0) + p[i];
    sums[g] = (sums[g] ?? 0) + p[i] * rows[i].loss;
  });
  const losses = sums.map((sum, g) => sum / shares[g]);
  const { y, divergence } = objective.robustness > 0 ? respond(losses, shares, objective) : { y: shares };
  return {
    value: dot(y, losses) - (divergence ? divergence / objective.robustness : 0),
    slopes: rows.map(({ slopes }, i) =>
      slopes.map((slope) => (slope * p[i] * y[groups[i]]) / shares[groups[i]]),
    ),
  };
}

/** Where the slope along a direction has nearly vanished, by doubling and then bisection. */
function searchLine(evaluate, from, direction) {
  const firstSlope = dot(from.gradient, direction);
  let [low, high, best] = [0, Infinity, from];
  for (let trial = 0, length = 1; trial < 100; trial++) {
    const point = evaluate(axpy(length, direction, from.u));
    const slope = dot(point.gradient, direction);
    if (point.value <= best.value) best = point;
    if (best === point && Math.abs(slope) <= -0.1 * firstSlope) break;
    if (slope < 0) low = length;
    else high = length;
    length = high === Infinity ? 4 * length : low ? (low + high) / 2 : high / 4;
  }
  return best;
}

function bfgs(evaluate, length) {
  const identity = () => Array.from({ length }, (_, i) => Array.from({ length }, (_, j) => +(i === j)));
  let point = evaluate(Array(length).fill(0));
  let inverse = identity();
  for (let step = 0, idle = 0; step < 500 && idle < 3; step++) {
    const next = searchLine(
      evaluate,
      point,
      inverse.map((row) => -dot(row, point.gradient)),
    );
    const [move, change] = [axpy(-1, point.u, next.u), axpy(-1, point.gradient, next.gradient)];
    const curvature = dot(move, change);
    const image = inverse.map((row) => dot(row, change));
    const factor = 1 + dot(change, image) / curvature;
    const update = (i, j) =>
      (factor * move[i] * move[j] - move[i] * image[j] - image[i] * move[j]) / curvature;
    inverse =
      curvature > 0 ? inverse.map((row, i) => row.map((entry, j) => entry + update(i, j))) : identity();
    idle = next.value < point.value * (1 - 1e-10) ? 0 : idle + 1;
    point = next;
  }
  return point.value;
}

/** Φ at the model's coefficients, at zero weights, and at its minimum. `groups` are numbered from 0, with no gaps. */
export function solveIndependently(model, { features, labels: given, weights, groups }) {
  const { objective, classes } = model;
  const { strength } = objective.regularizer;
  const [rows, width, outputs] = [features.length, features[0].length, model.intercepts.length];
  const masses = given.map(
    (label, i) => (weights?.[i] ?? 1) * (objective.classWeights?.[classes.indexOf(label)] ?? 1),
  );
  const p = masses.map((mass) => mass / total(masses));
  const members = groups ?? given.map((_, i) => i);
  const shifts = objective.intercept || objective.loss === "auc";
  const origin = features[0].map((value) => (shifts ? value : 0));
  const level = objective.loss === "squared" && shifts ? dot(p, given) : 0;
  const labels = level ? given.map((label) => label - level) : given;

  // Below the rows come those of the penalty, so that it too is a sum of squares of scores.
  const basis = orthonormal([
    ...(objective.intercept ? [[...p.map(Math.sqrt), ...Array(width).fill(0)]] : []),
    ...origin.map((first, j) => [
      ...features.map((row, i) => Math.sqrt(p[i]) * (row[j] - first)),
      ...origin.map((_, k) => (k === j ? Math.sqrt(strength) : 0)),
    ]),
  ]);
  const design = Array.from({ length: rows + width }, (_, i) =>
    basis.map((unit) => unit[i] / Math.sqrt(p[i] ?? 1)),
  );
  const eachOutput = (make) => Array.from({ length: outputs }, (_, k) => make(k));
  const evaluate = (u) => {
    const parts = eachOutput((k) => u.slice(k * basis.length, (k + 1) * basis.length));
    const scores = design.map((row) => parts.map((part) => dot(row, part)));
    const { value, slopes } = worstLoss(scores.slice(0, rows), labels, p, members, model);
    const all = [...slopes, ...scores.slice(rows)];
    const gradient = eachOutput((k) =>
      basis.map((_, j) => total(design.map((row, i) => row[j] * all[i][k]))),
    );
    return {
      u,
      value:
        value +
        total(
          scores
            .slice(rows)
            .flat()
            .map((z) => z * z),
        ) /
          2,
      gradient: gradient.flat(),
    };
  };

  const scores = features.map((row) =>
    eachOutput((k) => model.intercepts[k] - level + dot(row, model.weights.subarray(k * width))),
  );
  return {
    reached:
      worstLoss(scores, labels, p, members, model).value + (strength * dot(model.weights, model.weights)) / 2,
    start: evaluate(Array(outputs * basis.length).fill(0)).value,
    minimum: bfgs(evaluate, outputs * basis.length),
  };
}
