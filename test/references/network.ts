// A network in plain double precision. A layer is { weights: number[unit][input], biases: number[] }.

/** Each layer's values for one row: the row itself, the hidden activations, and last the scores. */
export function forward(layers, row) {
  const values = [row];
  layers.forEach(({ weights, biases }, k) => {
    const sums = weights.map((unit, j) => unit.reduce((sum, w, i) => sum + w * values[k][i], biases[j]));
    values.push(k < layers.length - 1 ? sums.map(Math.tanh) : sums);
  });
  return values;
}

/** The loss and its derivatives by the scores. Targets are as the kernels take them. */
export function lossAndSlopes(loss, scores, target) {
  if (loss === "Squared") return [(scores[0] - target) ** 2 / 2, [scores[0] - target]];
  if (loss === "Logistic") {
    return [Math.log1p(Math.exp(-target * scores[0])), [-target / (1 + Math.exp(target * scores[0]))]];
  }
  const total = scores.reduce((sum, score) => sum + Math.exp(score), 0);
  const slopes = scores.map((score, k) => Math.exp(score) / total - (k === target ? 1 : 0));
  return [Math.log(total) - scores[target], slopes];
}

/** The gradient of Σ multiplier·loss by backpropagation, in the shape of `layers`. */
export function gradient(layers, loss, rows, targets, multipliers) {
  const sums = layers.map(({ weights, biases }) => ({
    weights: weights.map((unit) => unit.map(() => 0)),
    biases: biases.map(() => 0),
  }));
  rows.forEach((row, r) => {
    const values = forward(layers, row);
    let deltas = lossAndSlopes(loss, values.at(-1), targets[r])[1].map((slope) => slope * multipliers[r]);
    for (let k = layers.length - 1; k >= 0; k--) {
      deltas.forEach((delta, j) => {
        sums[k].biases[j] += delta;
        for (const [i, value] of values[k].entries()) sums[k].weights[j][i] += delta * value;
      });
      deltas = values[k].map(
        (value, i) =>
          (1 - value * value) * deltas.reduce((sum, delta, j) => sum + delta * layers[k].weights[j][i], 0),
      );
    }
  });
  return sums;
}
