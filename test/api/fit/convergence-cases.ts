// Ways to make an easy data set hard for a test on the gradient alone. `size` runs from 1e3 to 1e9.

const mapRows = (data, change) => ({ ...data, features: data.features.map(change) });
const isRegression = (data) => !Number.isInteger(data.labels[1]);

export const disguises = {
  "as it is": (data) => data,
  "a column far from 0": (data, size) => mapRows(data, ([a, ...rest]) => [size + 3 * a, ...rest]),
  "every column far from 0": (data, size) => mapRows(data, (row) => row.map((a, j) => (j - 0.5) * size + a)),
  timestamps: (data, size) => mapRows(data, ([a, ...rest]) => [1.7e12 + Math.round(size * a), ...rest]),
  "timestamps, with 0 for missing": (data, size) =>
    mapRows(data, ([a, ...rest], i) => [i % 9 ? size + 60 * a : 0, +!(i % 9), ...rest]),
  "columns in different units": (data, size) =>
    mapRows(data, (row) => row.map((a, j) => a * [size, 1, 1e-3][j % 3])),
  "large units throughout": (data, size) => mapRows(data, (row) => row.map((a) => a * size)),
  "a start and an end, whose difference counts": (data, size) =>
    mapRows(data, ([a, b, ...rest]) => [size * b, size * b + 5 * a, ...rest]),
  "a column twice": (data, size) => mapRows(data, ([a, ...rest]) => [size * a, size * a, ...rest]),
  "one huge cell": (data, size) => mapRows(data, ([a, ...rest], i) => [i === 5 ? size : a, ...rest]),
  "one huge row": (data, size) => mapRows(data, (row, i) => row.map((a) => (i === 5 ? size * a : a))),
  "a column that gives one class away": (data, size) =>
    mapRows(data, (row, i) => [...row, i % 2 && data.labels[i] === 1 ? size : 0]),
  "rare classes, or labels in small units": (data, size) =>
    isRegression(data)
      ? { ...data, labels: data.labels.map((label) => label / size) }
      : { ...data, weights: data.labels.map((label) => (label === 0 ? size : 1)) },
  "one rare class, or labels far from 0": (data, size) =>
    isRegression(data)
      ? { ...data, labels: data.labels.map((label) => 10 * size + label) }
      : { ...data, weights: data.labels.map((label) => (label === 1 ? 1 : size)) },
  "separable classes, or labels on a line": (data, size) => ({
    ...mapRows(data, ([a, ...rest]) => [size * a, ...rest]),
    labels: data.features.map(([a], i) =>
      isRegression(data) ? 3 * a + 0.1 : a > 0 ? 0 : data.labels[i] || 1,
    ),
  }),
  "weights of all sizes": (data, size) => ({
    ...data,
    weights: data.labels.map((_, i) => size ** ((i % 5) / 4)),
  }),
};

export const lossCases = {
  logistic: { classes: 2, options: {} },
  softmax: { classes: 3, options: {} },
  squared: { classes: 0, options: { loss: "squared" } },
  auc: { classes: 2, options: { loss: "auc" } },
};

export const setCases = {
  default: {},
  uniform: { robustness: 0 },
  cvar: { uncertainty: { kind: "cvar", tail: 0.6 } },
  kl: { uncertainty: { kind: "kl" } },
};
