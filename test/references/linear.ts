// The objectives in plain JavaScript, straight from their definitions, on arrays of rows.

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const dot = (a, b) => total(Array.from(a, (value, j) => value * b[j]));

/** The standard deviation, which a regression's default tolerance follows. */
export function spread(values) {
  const mean = total(values) / values.length;
  return Math.sqrt(total(values.map((value) => (value - mean) ** 2)) / values.length);
}

export function logisticRow(score, target) {
  const miss = -target * score;
  return {
    loss: Math.max(miss, 0) + Math.log1p(Math.exp(-Math.abs(miss))),
    slope: -target / (1 + Math.exp(-miss)),
  };
}

export function rowLoss(scores, label, { classes, objective }) {
  if (objective.loss === "squared")
    return { loss: (scores[0] - label) ** 2 / 2, slopes: [scores[0] - label] };
  const index = classes.indexOf(label);
  if (classes.length === 2) {
    const { loss, slope } = logisticRow(scores[0], 2 * index - 1);
    return { loss, slopes: [slope] };
  }
  const top = Math.max(...scores);
  const logSum = top + Math.log(total(scores.map((score) => Math.exp(score - top))));
  return {
    loss: logSum - scores[index],
    slopes: scores.map((score, k) => Math.exp(score - logSum) - (k === index ? 1 : 0)),
  };
}

/** The best y and its divergence D(y) from the shares p. */
export function respond(losses, p, { robustness, uncertainty }) {
  const top = Math.max(...losses);
  if (uncertainty.kind === "kl") {
    const raw = losses.map((loss, i) => p[i] * Math.exp(robustness * (loss - top)));
    const mass = total(raw);
    const y = raw.map((value) => value / mass);
    return { y, divergence: total(y.map((value, i) => (value > 0 ? value * Math.log(value / p[i]) : 0))) };
  }
  const cap = uncertainty.kind === "cvar" ? 1 / uncertainty.tail : Infinity;
  const at = (level) => losses.map((loss, i) => p[i] * Math.min(cap, Math.max(0, robustness * loss - level)));
  let [low, high] = [-1, robustness * top];
  for (let round = 0; round < 100; round++) {
    const level = (low + high) / 2;
    if (total(at(level)) > 1) low = level;
    else high = level;
  }
  const y = at(low);
  return { y, divergence: total(y.map((value, i) => (value - p[i]) ** 2 / p[i])) / 2 };
}

function penalty(w, { kind, strength, alpha }) {
  if (kind === "l2") return { value: (strength / 2) * w * w, slope: strength * w };
  const bend = 1 + alpha * w * w;
  return { value: (strength * alpha * w * w) / bend, slope: (2 * strength * alpha * w) / bend ** 2 };
}

/** Φ, ∇Φ (the weights, then the intercepts) and the reported norm at a model's coefficients. */
export function envelope(model, { features, labels, weights: rowWeights }) {
  const { weights, intercepts, objective } = model;
  const columns = features[0].length;
  const centre = labels.map(
    (label, i) => (rowWeights?.[i] ?? 1) * (objective.classWeights?.[model.classes.indexOf(label)] ?? 1),
  );
  const mass = total(centre);
  const p = centre.map((weight) => weight / mass);
  const scoresOf = (row) =>
    Array.from(intercepts, (b, k) => b + dot(row, weights.slice(k * columns, (k + 1) * columns)));
  const rows = features.map((row, i) => rowLoss(scoresOf(row), labels[i], model));
  const losses = rows.map(({ loss }) => loss);
  const { y, divergence } =
    objective.robustness > 0 ? respond(losses, p, objective) : { y: p, divergence: 0 };
  const penalties = Array.from(weights, (w) => penalty(w, objective.regularizer));
  const along = (k, entry) => total(rows.map(({ slopes }, i) => y[i] * slopes[k] * entry(i)));
  const gradient = [
    ...penalties.map(
      ({ slope }, at) => slope + along(Math.floor(at / columns), (i) => features[i][at % columns]),
    ),
    ...Array.from(intercepts, (_, k) => (objective.intercept ? along(k, () => 1) : 0)),
  ];
  const scale = (at) =>
    at < weights.length
      ? Math.max(
          1,
          Math.sqrt(
            dot(
              p,
              features.map((row) => row[at % columns] ** 2),
            ),
          ),
        )
      : 1;
  return {
    value:
      dot(y, losses) -
      (divergence && divergence / objective.robustness) +
      total(penalties.map(({ value }) => value)),
    gradient,
    norm: Math.hypot(...gradient.map((entry, at) => entry / scale(at))),
    y,
  };
}
