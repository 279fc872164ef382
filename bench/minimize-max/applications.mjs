// Fits, filters, an enclosing ball and portfolios. `bounds`, `sumsToOne` and `radius` describe the set of x.
import { dot, filled, grid, polynomial, range, sum } from "./support.mjs";

const { abs, cos, exp, log, PI, sin, sqrt } = Math;

/** Park and Miller's generator, so that the problems are the same everywhere. */
export function uniforms(seed) {
  let state = 12345 + 7919 * seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

export const normals = (random, count) =>
  range(count).map(() => sqrt(-2 * log(random())) * cos(2 * PI * random()));

export function polynomialFit(target, degree, points) {
  const targets = points.map(target);
  const functions = (x) => points.map((t, i) => polynomial(x, t) - targets[i]);
  return { x0: filled(degree + 1, 0), absolute: true, functions };
}

export function rationalFit(target, [above, below], points) {
  const targets = points.map(target);
  function functions(x) {
    const [numerator, denominator] = [x.slice(0, above + 1), [1, ...x.slice(above + 1)]];
    return points.map((t, i) => polynomial(numerator, t) / polynomial(denominator, t) - targets[i]);
  }
  return { x0: [0.5, ...filled(above + below, 0)], absolute: true, functions };
}

/** A linear-phase low-pass filter of 2·`terms` − 1 taps. The edges are shares of the Nyquist frequency. */
export function lowPass(terms, pass, stop, stopWeight, count = 200) {
  const band = (from, to, gain, weight) =>
    grid(from, to, count).map((t) => ({ gain, weight, basis: range(terms).map((k) => cos(PI * k * t)) }));
  const points = [...band(0, pass, 1, 1), ...band(stop, 1, 0, stopWeight)];
  const functions = (x) => points.map(({ gain, weight, basis }) => weight * (dot(basis, x) - gain));
  return { x0: filled(terms, 0), absolute: true, functions };
}

export function enclosingBall(count, dimension, seed) {
  const random = uniforms(seed);
  const points = range(count).map(() =>
    normals(random, dimension).map((entry, j) => entry * (1 + j / 4) + 3),
  );
  const distance = (x, point) => sqrt(sum(point.map((entry, j) => (entry - x[j]) ** 2)));
  return { x0: filled(dimension, 0), functions: (x) => points.map((point) => distance(x, point)) };
}

/** The worst loss over scenarios, with `aversion` times a variance added. */
export function portfolio(assets, scenarios, aversion, seed) {
  const random = uniforms(seed);
  const risks = range(assets).map(() => 0.02 + 0.1 * random());
  const losses = range(scenarios).map(() => {
    const [market, ...own] = normals(random, assets + 1);
    return risks.map((risk, j) => risk * (0.5 * market + own[j] - 0.2));
  });
  function functions(x) {
    const variance = sum(risks.map((risk, j) => (risk * x[j]) ** 2));
    return losses.map((loss) => dot(loss, x) + aversion * variance);
  }
  return { x0: filled(assets, 1 / assets), sumsToOne: true, functions };
}

/** The same problem with x in `units`, taken in turn, and its values times `factor`. */
export function inUnits({ x0, functions, optimum, ...rest }, units, factor) {
  const unit = (j) => units[j % units.length];
  return {
    ...rest,
    x0: x0.map((entry, j) => entry * unit(j)),
    optimum: optimum && optimum * factor,
    functions: (x) => functions(x.map((entry, j) => entry / unit(j))).map((value) => value * factor),
  };
}

export const applications = {
  "exp, degree 5, 501 points": polynomialFit(exp, 5, grid(-1, 1, 501)),
  "|t|, degree 12, 401 points": polynomialFit(abs, 12, grid(-1, 1, 401)),
  "log(1 + t), degree 7, 300 points": polynomialFit((t) => log(1 + t), 7, grid(0, 1, 300)),
  "sin, degree 6 on [0, 6], 200 points": polynomialFit(sin, 6, grid(0, 6, 200)),
  "exp, rational 2/2, 301 points": rationalFit(exp, [2, 2], grid(-1, 1, 301)),
  "√t, rational 3/3, 400 points": rationalFit(sqrt, [3, 3], grid(0.05, 1, 400)),
  "low-pass, 31 taps, 400 points": lowPass(16, 0.3, 0.4, 1),
  "low-pass, 81 taps, 800 points": lowPass(41, 0.2, 0.28, 10, 400),
  "low-pass with taps in a box": { ...lowPass(16, 0.3, 0.4, 1), bounds: [-0.05, 0.45] },
  "low-pass with taps in a ball": { ...lowPass(16, 0.3, 0.4, 1), radius: 0.6 },
  "ball round 5,000 points in 3 dimensions": enclosingBall(5000, 3, 1),
  "ball round 2,000 points in 20 dimensions": enclosingBall(2000, 20, 2),
  "portfolio of 20, 250 scenarios": portfolio(20, 250, 0, 3),
  "portfolio of 60 with variance, 100 scenarios": portfolio(60, 100, 20, 4),
};
