// What the problems and the baselines share. Nothing here comes from the library, so it can judge the library.

export const range = (length) => Array.from({ length }, (_, i) => i);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const norm = (a) => Math.sqrt(dot(a, a));
export const sigmoid = (z) => 1 / (1 + Math.exp(-z));
export const softplus = (z) => Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));

export function dot(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** out += scale·a */
export function add(out, scale, a) {
  for (let i = 0; i < a.length; i++) out[i] += scale * a[i];
}

/** The mulberry32 generator. */
export function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
export const normals = (random, length, scale = 1) => range(length).map(() => scale * normal(random));

/** `length` numbers from `low` to `high` in geometric progression, visited with a stride that shuffles them. */
export function spread(length, low, high, stride = 1) {
  return range(length).map((j) => low * (high / low) ** (((j * stride) % length) / (length - 1)));
}

/** Michelot's algorithm. */
export function onSimplex(y) {
  const top = y.reduce((most, entry) => Math.max(most, entry));
  let threshold = -1;
  for (let kept = Infinity; ; ) {
    let [count, total] = [0, 0];
    for (let i = 0; i < y.length; i++) {
      if (y[i] - top <= threshold) continue;
      count++;
      total += y[i] - top;
    }
    if (!(count < kept)) break;
    kept = count;
    threshold = (total - 1) / count;
  }
  for (let i = 0; i < y.length; i++) y[i] = Math.max(0, y[i] - top - threshold);
}

export const inBox = (low, high) => (y) => {
  for (let i = 0; i < y.length; i++) y[i] = Math.min(high, Math.max(low, y[i]));
};

export const inBall = (radius) => (y) => {
  const shrink = Math.min(1, radius / norm(y));
  for (let i = 0; i < y.length; i++) y[i] *= shrink;
};

export function projected(project, entries) {
  const copy = Float64Array.from(entries);
  project?.(copy);
  return copy;
}

/** Gauss-Jordan elimination, for a positive definite matrix. */
export function solve(matrix, right) {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  rows.forEach((pivot, i) => {
    for (const row of rows) if (row !== pivot) add(row, -row[i] / pivot[i], pivot);
  });
  return rows.map((row, i) => row.at(-1) / row[i]);
}

/** The gradient of a finite sum. */
export function fullGradient(problem, x, y) {
  const [gradX, gradY] = [new Float64Array(x.length), new Float64Array(y.length)];
  for (let i = 0; i < problem.size; i++) problem.addGradient(x, y, i, gradX, gradY);
  return [gradX, gradY].map((gradient) => gradient.map((entry) => entry / problem.size));
}

/** The length of the gradient mapping at step 1, for a step along `sign`·`gradient`. */
export function mappingNorm(project, point, gradient, sign) {
  if (!project) return norm(gradient);
  const moved = gradient.map((entry, i) => point[i] + sign * entry);
  project(moved);
  add(moved, -1, point);
  return norm(moved);
}

/**
 * ‖∇Φ(x)‖ by Danskin's theorem, from the closed form `respond` of the best y. A stream brings its expectation as
 * the finite sum `mean`. A game with no unique best y is judged by the gradient mappings of both players.
 */
export function trueNorm({ problem, mean = problem, respond }, x, y) {
  const [gradX, gradY] = fullGradient(mean, x, respond ? Float64Array.from(respond(x)) : y);
  const inX = mappingNorm(problem.projectX, x, gradX, -1);
  return respond ? inX : Math.hypot(inX, mappingNorm(problem.project, y, gradY, 1));
}

/** Φ(x), for a case with `respond`. */
export function truePhi({ problem, mean = problem, respond }, x) {
  const y = Float64Array.from(respond(x));
  return sum(range(mean.size).map((i) => mean.value(x, y, i))) / mean.size;
}
