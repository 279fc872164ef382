// Problems that are not strongly concave in y, so that Φ has kinks or is infinite.
import { dot, generator, inBox, normals, range, sigmoid, softplus } from "../support.mjs";
import { weighted } from "./forms.mjs";

const lagrangian = (x0, own, terms, project) => weighted({ terms, own, mu: 0, x0, project });

/** A separable quadratic with the given squared, linear and constant coefficients, and its gradient. */
const quadratic = (squared, linear, constant) => (x) => [
  squared.reduce((total, entry, j) => total + (entry * x[j] + linear[j]) * x[j], constant),
  squared.map((entry, j) => 2 * entry * x[j] + linear[j]),
];

/** The Lagrangian of problem 43 of Hock and Schittkowski (1981). The answer is (0, 1, 2, −1). */
export function hockSchittkowski43() {
  const constraints = [
    quadratic([1, 1, 1, 1], [1, -1, 1, -1], -8),
    quadratic([1, 2, 1, 2], [-1, 0, 0, -1], -10),
    quadratic([2, 1, 1, 0], [2, -1, 0, -1], -5),
  ];
  const terms = (x) => constraints.map((constraint) => constraint(x));
  return lagrangian([0, 0, 0, 0], quadratic([1, 1, 2, 1], [-5, -5, -21, 7], 0), terms, inBox(0, Infinity));
}

/** That of their problem 71, which is nonconvex, with x in a box. The answer is (1, 4.743, 3.821, 1.379). */
export function hockSchittkowski71() {
  const own = ([a, b, c, d]) => [
    a * d * (a + b + c) + c,
    [d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)],
  ];
  const terms = ([a, b, c, d]) => [
    [25 - a * b * c * d, [-b * c * d, -a * c * d, -a * b * d, -a * b * c]],
    quadratic([1, 1, 1, 1], [0, 0, 0, 0], -40)([a, b, c, d]),
  ];
  const project = (y) => y.fill(Math.max(0, y[0]), 0, 1);
  return weighted({ terms, own, mu: 0, x0: [1, 5, 5, 1], project, projectX: inBox(1, 5) });
}

export function bilinear() {
  const random = generator(3);
  const rows = range(10).map(() => normals(random, 10));
  const terms = (x) => rows.map((row) => [dot(row, x) - 1, row]);
  return lagrangian(normals(random, 10), undefined, terms);
}

function scalarGame(x0, y0, value, gradient) {
  const addGradient = ([x], [y], _, gradX, gradY) => {
    const [inX, inY] = gradient(x, y);
    gradX[0] += inX;
    gradY[0] += inY;
  };
  return { problem: { dimX: 1, dimY: 1, size: 1, addGradient, value: ([x], [y]) => value(x, y) }, x0, y0 };
}

/** Hsieh, Mertikopoulos and Cevher (2021): a limit cycle surrounds the stationary point (0.078, 0.412). */
export function forsaken() {
  const well = (z) => z ** 2 / 4 - z ** 4 / 2 + z ** 6 / 6;
  const slope = (z) => z / 2 - 2 * z ** 3 + z ** 5;
  const value = (x, y) => x * (y - 0.45) + well(x) - well(y);
  return scalarGame([1], [1], value, (x, y) => [y - 0.45 + slope(x), x - slope(y)]);
}

/** Mescheder, Geiger and Nowozin (2018). */
export function diracGan() {
  const value = (x, y) => -softplus(-x * y);
  return scalarGame([1], [1], value, (x, y) => [y * sigmoid(-x * y), x * sigmoid(-x * y)]);
}
