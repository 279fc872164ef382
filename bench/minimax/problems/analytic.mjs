// Small problems given by a formula, each strongly concave in y.
import { add, dot, generator, inBall, inBox, normals, onSimplex, range, spread, sum } from "../support.mjs";
import { rotated, separable, weighted } from "./forms.mjs";

/** A convex-concave quadratic with one very flat entry of y. */
export function flatY() {
  const mu = 1e-4;
  const problem = {
    dimX: 1,
    dimY: 2,
    size: 1,
    value: ([x], [a, b]) => (x * x) / 2 + x * (a + b) - (a * a) / 2 - (mu * b * b) / 2 + 5e-5 * b,
    addGradient([x], [a, b], _, gradX, gradY) {
      gradX[0] += x + a + b;
      gradY[0] += x - a;
      gradY[1] += x - mu * b + 5e-5;
    },
  };
  return { problem, x0: [1], respond: ([x]) => [x, (x + 5e-5) / mu] };
}

export const spreadQuadratic = (length, high) =>
  separable(spread(length, 1 / high, high), spread(length, 1 / high, high, 7));
export const rotatedQuadratic = (length, high) => rotated(spreadQuadratic(length, high), generator(1));

/** Li, Yang and He (2023): f = −y²/2 + 2xy − 2x², here with x²/10 added so that Φ has one minimum. */
export function timeScaleQuadratic() {
  const own = ([x]) => [-1.9 * x * x, [-3.8 * x]];
  return { ...weighted({ terms: ([x]) => [[2 * x, [2]]], own, mu: 1, x0: [1] }), y0: [0.01] };
}

/** McCormick's function against y, as in Li, Yang and He (2023). */
export function mcCormick() {
  const own = ([a, b]) => [
    Math.sin(a + b) + (a - b) ** 2 - 1.5 * a + 2.5 * b + 1,
    [Math.cos(a + b) + 2 * (a - b) - 1.5, Math.cos(a + b) - 2 * (a - b) + 2.5],
  ];
  const terms = (x) => [0, 1].map((j) => [x[j], [1 - j, j]]);
  return weighted({ terms, own, mu: 1, x0: [0, 0] });
}

// Sums of squares from Moré, Garbow and Hillstrom (1981), in their dual form.
const squares = (x0, terms, projectX) => weighted({ terms, mu: 0.5, x0, projectX });

export function rosenbrock(length = 2, projectX = undefined) {
  const sparse = (entries) => Object.assign(new Array(length).fill(0), entries);
  const pair = (x, j) => [
    [10 * (x[j + 1] - x[j] ** 2), sparse({ [j]: -20 * x[j], [j + 1]: 10 })],
    [1 - x[j], sparse({ [j]: -1 })],
  ];
  const x0 = range(length).map((j) => (j % 2 ? 1 : -1.2));
  return squares(x0, (x) => range(length - 1).flatMap((j) => pair(x, j)), projectX);
}

export const boxedRosenbrock = () => rosenbrock(10, inBox(-1.5, 0.8));

export function powellSingular() {
  const [p, q] = [Math.sqrt(5), Math.sqrt(10)];
  return squares([3, -1, 0, 1], ([a, b, c, d]) => [
    [a + 10 * b, [1, 10, 0, 0]],
    [p * (c - d), [0, 0, p, -p]],
    [(b - 2 * c) ** 2, [0, 2 * (b - 2 * c), -4 * (b - 2 * c), 0]],
    [q * (a - d) ** 2, [2 * q * (a - d), 0, 0, -2 * q * (a - d)]],
  ]);
}

export function wood() {
  const [p, q] = [Math.sqrt(90), Math.sqrt(10)];
  return squares([-3, -1, -3, -1], ([a, b, c, d]) => [
    [10 * (b - a * a), [-20 * a, 10, 0, 0]],
    [1 - a, [-1, 0, 0, 0]],
    [p * (d - c * c), [0, 0, -2 * p * c, p]],
    [1 - c, [0, 0, -1, 0]],
    [q * (b + d - 2), [0, q, 0, q]],
    [(b - d) / q, [0, 1 / q, 0, -1 / q]],
  ]);
}

export const beale = () =>
  squares([1, 1], ([a, b]) =>
    [1.5, 2.25, 2.625].map((c, i) => [c - a * (1 - b ** (i + 1)), [b ** (i + 1) - 1, a * (i + 1) * b ** i]]),
  );

export const brownBadlyScaled = () =>
  squares([1, 1], ([a, b]) => [
    [a - 1e6, [1, 0]],
    [b - 2e-6, [0, 1]],
    [a * b - 2, [b, a]],
  ]);

export const boxThreeDimensional = () =>
  squares([0, 10, 20], ([a, b, c]) =>
    range(10).map((i) => {
      const t = (i + 1) / 10;
      const [p, q, r] = [Math.exp(-t * a), Math.exp(-t * b), Math.exp(-t) - Math.exp(-10 * t)];
      return [p - q - c * r, [-t * p, t * q, -r]];
    }),
  );

/** The largest of three functions, CB2 of Charalambous and Bandler (1976), smoothed by μ. */
export function cb2(mu) {
  const terms = ([a, b]) => [
    [a * a + b ** 4, [2 * a, 4 * b ** 3]],
    [(2 - a) ** 2 + (2 - b) ** 2, [2 * a - 4, 2 * b - 4]],
    [2 * Math.exp(b - a), [-2 * Math.exp(b - a), 2 * Math.exp(b - a)]],
  ];
  return weighted({ terms, mu, x0: [2, 2], project: onSimplex });
}

/** The largest of five quadratics in ten variables, MAXQUAD of Lemaréchal (1978), smoothed by μ. */
export function maxquad(mu) {
  const ten = range(10).map((i) => i + 1);
  const pieces = [1, 2, 3, 4, 5].map((k) => {
    const off = (i, j) => (i === j ? 0 : Math.exp(Math.min(i / j, j / i)) * Math.cos(i * j) * Math.sin(k));
    const diagonal = (i) => (i / 10) * Math.abs(Math.sin(k)) + sum(ten.map((j) => Math.abs(off(i, j))));
    const matrix = ten.map((i) => ten.map((j) => (i === j ? diagonal(i) : off(i, j))));
    return { matrix, linear: ten.map((i) => Math.exp(i / k) * Math.sin(i * k)) };
  });
  const terms = (x) =>
    pieces.map(({ matrix, linear }) => {
      const product = matrix.map((row) => dot(row, x));
      return [dot(product, x) - dot(linear, x), product.map((entry, j) => 2 * entry - linear[j])];
    });
  return weighted({ terms, mu, x0: ten.map(() => 1), project: onSimplex });
}

/** Goffin's function n·max x_i − Σ x_i, smoothed by μ. A step past one of its kinks climbs at a slight slope. */
export function goffin(length, mu) {
  const slopes = range(length).map((i) => range(length).map((j) => (i === j ? length - 1 : -1)));
  const terms = (x) => slopes.map((row) => [dot(row, x), row]);
  return weighted({ terms, mu, x0: range(length).map((i) => i - (length - 1) / 2), project: onSimplex });
}

const payoffs = (length) => {
  const random = generator(2);
  return range(length).map(() => normals(random, length));
};

/** A Gaussian matrix game with both players on the simplex, smoothed as in Nesterov (2005). */
export function matrixGame(mu, length = 20) {
  const rows = payoffs(length);
  const terms = (x) => rows.map((row) => [dot(row, x), row]);
  return weighted({ terms, mu, x0: rows.map(() => 1 / length), project: onSimplex, projectX: onSimplex });
}

/** The same game with x free, as the logits of a softmax. */
export function softmaxGame() {
  const rows = payoffs(20);
  const terms = (x) => {
    const top = Math.max(...x);
    const powers = Array.from(x, (entry) => Math.exp(entry - top));
    const total = sum(powers);
    const p = powers.map((power) => power / total);
    return rows.map((row) => {
      const payoff = dot(row, p);
      return [payoff, p.map((share, j) => share * (row[j] - payoff))];
    });
  };
  return weighted({ terms, mu: 0.1, x0: rows.map(() => 0), project: onSimplex });
}

/** An indefinite quadratic on a ball, the trust-region subproblem, against a y in a ball. */
export function twoBalls() {
  const rows = payoffs(15);
  const curvatures = spread(15, 0.1, 30).map((entry) => entry - 3);
  const own = (x) => {
    const gradient = curvatures.map((entry, j) => entry * x[j]);
    const value = dot(gradient, x) / 2 + dot(rows[0], x);
    add(gradient, 1, rows[0]);
    return [value, gradient];
  };
  const terms = (x) => rows.slice(1).map((row) => [dot(row, x) - 1, row]);
  return weighted({ terms, own, mu: 0.5, x0: rows.map(() => 0), project: inBall(1), projectX: inBall(2) });
}
