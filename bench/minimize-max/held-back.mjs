// Problems that played no part in choosing the solver's constants. An optimum is a published one or a closed form;
// where there is none, the peer's value stands in.
import { enclosingBall, lowPass, polynomialFit, portfolio, rationalFit } from "./applications.mjs";
import { WONG_START, wong } from "./luksan-vlcek.mjs";
import { dot, filled, grid, penalized, range, sum } from "./support.mjs";

const { abs, atan, cos, exp, hypot, log, PI, sin, sinh, tanh } = Math;

/** The polyhedron normal·x ≤ limit, projected on as a user might: by Hildreth's method, to rounding. */
function within(...faces) {
  function project(x) {
    const pushes = faces.map(() => 0);
    for (let sweep = 0, moved = 1; moved > 1e-15 && sweep < 1e4; sweep++) {
      moved = 0;
      for (const [k, { normal, limit }] of faces.entries()) {
        const push = Math.max(-pushes[k], (dot(normal, x) - limit) / dot(normal, normal));
        for (const [j, entry] of normal.entries()) x[j] -= push * entry;
        pushes[k] += push;
        moved += abs(push);
      }
    }
  }
  return { faces, project };
}

const face = (normal, limit) => ({ normal, limit });
const madsen = ([a, b]) => [a * a + b * b + a * b - 1, sin(a), -cos(b)];
const madsenLog = ([a, b]) => [-exp(a - b), sinh(a - 1) - 1, -log(b) - 1];

/** Wong's problems with their linear constraints as a set, read off the functions. */
function constrainedWong(length, optimum) {
  const linearAt = (x) => wong(x).linear;
  const atZero = linearAt(filled(length, 0));
  const axes = range(length).map((j) => linearAt(range(length).map((i) => +(i === j))));
  return {
    x0: WONG_START.slice(0, length),
    optimum,
    functions: (x) => penalized(wong(x).objective, 10, wong(x).curved),
    ...within(
      ...atZero.map((level, k) =>
        face(
          axes.map((axis) => axis[k] - level),
          -level,
        ),
      ),
    ),
  };
}

function maxquad(x) {
  return range(5).map((piece) => {
    const k = piece + 1;
    const off = (i, j) => (i < j ? exp(i / j) * cos(i * j) * sin(k) : off(j, i));
    const others = (i) =>
      range(10)
        .map((j) => j + 1)
        .filter((j) => j !== i);
    const row = (i) => {
      const diagonal = (i / 10) * abs(sin(k)) + sum(others(i).map((j) => abs(off(i, j))));
      return diagonal * x[i - 1] + sum(others(i).map((j) => off(i, j) * x[j - 1])) - exp(i / k) * sin(i * k);
    };
    return sum(range(10).map((i) => x[i] * row(i + 1)));
  });
}

const chebyshevPoints = (count) => range(count).map((i) => cos((PI * i) / (count - 1)));
const signedRamp = range(20).map((i) => (i < 10 ? i + 1 : -i - 1));

export const heldBack = {
  CB3: {
    x0: [2, 2],
    optimum: 2,
    functions: ([a, b]) => [a ** 4 + b * b, (2 - a) ** 2 + (2 - b) ** 2, 2 * exp(b - a)],
  },
  DEM: { x0: [1, 1], optimum: -3, functions: ([a, b]) => [5 * a + b, b - 5 * a, a * a + b * b + 4 * b] },
  QL: {
    x0: [-1, 5],
    optimum: 7.2,
    functions: ([a, b]) => penalized(a * a + b * b, 10, [4 - 4 * a - b, 6 - a - 2 * b]),
  },
  LQ: {
    x0: [-0.5, -0.5],
    optimum: -Math.SQRT2,
    functions: ([a, b]) => penalized(-a - b, 1, [a * a + b * b - 1]),
  },
  "Mifflin 1": { x0: [0.8, 0.6], optimum: -1, functions: ([a, b]) => penalized(-a, 20, [a * a + b * b - 1]) },
  Crescent: {
    x0: [-1.5, 2],
    optimum: 0,
    functions: ([a, b]) => [a * a + (b - 1) ** 2 + b - 1, b + 1 - a * a - (b - 1) ** 2],
  },
  Rosenbrock: { x0: [-1.2, 1], optimum: 0, absolute: true, functions: ([a, b]) => [10 * (b - a * a), 1 - a] },
  Madsen: {
    x0: [3, 1],
    optimum: 0.61643244,
    absolute: true,
    functions: ([a, b]) => [a * a + b * b + a * b, sin(a), cos(b)],
  },
  "Polak 1": {
    x0: [50, 0.05],
    optimum: Math.E,
    functions: ([a, b]) => [1, -1].map((shift) => exp((a * a) / 1000 + (b + shift) ** 2)),
  },
  "Polak 5": {
    x0: [0.1, 0.1],
    optimum: 50,
    functions: ([a, b]) => [1, -1].map((shift) => 3 * a * a + 50 * (a - b ** 4 + shift) ** 2),
  },
  Maxquad: { x0: filled(10, 1), optimum: -0.84140833, functions: maxquad },
  Maxq: { x0: signedRamp, optimum: 0, functions: (x) => x.map((entry) => entry * entry) },
  Maxl: { x0: signedRamp, optimum: 0, absolute: true, functions: (x) => x },
  Goffin: {
    x0: range(50).map((i) => i - 24.5),
    optimum: 0,
    functions: (x) => x.map((entry) => 50 * entry - sum(x)),
  },
  MAD1: { x0: [1, 2], optimum: -0.38965952, functions: madsen, ...within(face([-1, -1], -0.5)) },
  MAD2: { x0: [-2, -1], optimum: -0.33035714, functions: madsen, ...within(face([3, 1], -2.5)) },
  MAD4: { x0: [-1, 0.01], optimum: -0.44891079, functions: madsenLog, ...within(face([-0.05, 1], 0.5)) },
  MAD5: { x0: [-1, 3], optimum: -0.42928061, functions: madsenLog, ...within(face([0.9, -1], -1)) },
  Pentagon: {
    x0: [-1, 0, 0, -1, 1, 1],
    optimum: -1.8596187,
    functions: (x) => [0, 2, 4].map((k) => -hypot(x[k] - x[(k + 2) % 6], x[k + 1] - x[(k + 3) % 6])),
    ...within(
      ...range(15).map((k) => {
        const angle = (2 * PI * (k % 5)) / 5;
        return face(filled(6, 0).toSpliced(2 * Math.floor(k / 5), 2, cos(angle), sin(angle)), 1);
      }),
    ),
  },
  "Wong 2 on a polyhedron": constrainedWong(10, 24.306209),
  "Wong 3 on a polyhedron": constrainedWong(20, 133.72828),
  "t¹⁰, degree 9, 201 points": {
    ...polynomialFit((t) => t ** 10, 9, chebyshevPoints(201)),
    optimum: 2 ** -9,
  },
  "Runge's function, degree 16, 600 points": polynomialFit((t) => 1 / (1 + 25 * t * t), 16, grid(-1, 1, 600)),
  "atan, rational 3/2, 250 points": rationalFit(atan, [3, 2], grid(0, 3, 250)),
  "tanh, rational 3/3, 200 points": rationalFit(tanh, [3, 3], grid(0, 4, 200)),
  "1/t, three exponentials, 200 points": {
    x0: [1, 1, 1, 0.1, 0.5, 2],
    absolute: true,
    functions: (x) =>
      grid(1, 10, 200).map((t) => sum(range(3).map((k) => x[k] * exp(-x[k + 3] * t))) - 1 / t),
  },
  "low-pass, 51 taps, 600 points": lowPass(26, 0.5, 0.6, 3, 300),
  "ball round 3,000 points in 8 dimensions": enclosingBall(3000, 8, 7),
  "portfolio of 35 with variance, 300 scenarios": portfolio(35, 300, 5, 8),
};
