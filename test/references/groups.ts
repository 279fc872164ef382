// The objective with groups, from its definition: y by projected or mirror ascent, with no closed form.
import { total } from "./linear.ts";

export function rowLossesOf(model, { features, labels }) {
  if (model.classes.length === 0)
    return model.predict(features).map((score, i) => (score - labels[i]) ** 2 / 2);
  return model.predictProba(features).map((row, i) => -Math.log(row[model.classes.indexOf(labels[i])]));
}

/** Maximises over y by moving weight between pairs of groups, each time to the best split. */
function ascend(losses, p, { robustness, uncertainty }) {
  const isKl = uncertainty.kind === "kl";
  const cap = (g) => (uncertainty.kind === "cvar" ? p[g] / uncertainty.tail : 1);
  const slope = (g, y) => losses[g] - (isKl ? Math.log(y / p[g]) : y / p[g]) / robustness;
  const y = [...p];
  for (let round = 0; round < 60; round++) {
    for (const [a] of y.entries()) {
      for (let b = 0; b < a; b++) {
        const both = y[a] + y[b];
        let [low, high] = [Math.max(0, both - cap(b)), Math.min(both, cap(a))];
        for (let k = 0; k < 55; k++) {
          const middle = (low + high) / 2;
          if (slope(a, middle) > slope(b, both - middle)) low = middle;
          else high = middle;
        }
        [y[a], y[b]] = [low, both - low];
      }
    }
  }
  const divergence = y.map((value, g) =>
    isKl ? value * Math.log(value / p[g]) : (value - p[g]) ** 2 / p[g] / 2,
  );
  return { y, divergence: total(divergence) };
}

/** Φ of a linear model under L2. `keys` has each row's group, and `weights` the rows' final weights. */
export function groupEnvelope(model, data, keys, weights = keys.map(() => 1)) {
  const { objective } = model;
  const losses = rowLossesOf(model, data);
  const names = [...new Set(keys)];
  const sumOver = (name, term) => total(keys.map((key, i) => (key === name ? weights[i] * term(i) : 0)));
  const p = names.map((name) => sumOver(name, () => 1) / total(weights));
  const means = names.map((name) => sumOver(name, (i) => losses[i]) / sumOver(name, () => 1));
  const { y, divergence } = objective.robustness > 0 ? ascend(means, p, objective) : { y: p, divergence: 0 };
  const penalty = (objective.regularizer.strength / 2) * total(Array.from(model.weights, (w) => w * w));
  return {
    value:
      total(y.map((weight, g) => weight * means[g])) -
      (divergence && divergence / objective.robustness) +
      penalty,
    y: Object.fromEntries(names.map((name, g) => [name, y[g]])),
  };
}
