// A polynomial through points, by least squares and by the least largest error.
import { minimizeMaxSync } from "sreda";

const CURVE_STEPS = 200;

/** Both coordinates lie between 0 and 1. */
export interface Point {
  x: number;
  y: number;
}

export interface CurveFit {
  /** At even steps of x from 0 to 1. */
  curve: number[];
  /** Each point's y less the curve's. */
  errors: number[];
}

export interface PolynomialFits {
  /** Lower than was asked for, if the points cannot settle that. */
  degree: number;
  squares: CurveFit;
  minimax: CurveFit;
  /** The adversary's weight on each point. */
  weights: number[];
  calls: number;
  seconds: number;
  advice?: string;
}

const dot = (a: ArrayLike<number>, b: ArrayLike<number>, length = a.length) => {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
};

/** Polynomials of each degree at all of `xs`, made orthonormal over the first `count` by Gram–Schmidt. */
function orthonormalBasis(xs: number[], count: number, degree: number): number[][] {
  const basis: number[][] = [];
  for (let k = 0; k <= degree; k++) {
    let next = xs.map((x, i) => (k === 0 ? 1 : x * basis[k - 1][i]));
    for (const earlier of basis) {
      const overlap = dot(next, earlier, count);
      next = next.map((value, i) => value - overlap * earlier[i]);
    }
    const norm = Math.sqrt(dot(next, next, count));
    if (norm < 1e-6) break;
    basis.push(next.map((value) => value / norm));
  }
  return basis;
}

export function fitPolynomials(points: Point[], degree: number): PolynomialFits {
  const steps = Array.from({ length: CURVE_STEPS + 1 }, (_, k) => k / CURVE_STEPS);
  const xs = [...points.map(({ x }) => x), ...steps];
  const ys = points.map(({ y }) => y);
  const basis = orthonormalBasis(xs, points.length, degree);
  const rows = xs.map((_, i) => basis.map((polynomial) => polynomial[i]));
  const errors = (coefficients: ArrayLike<number>) => ys.map((y, i) => y - dot(rows[i], coefficients));
  const describe = (coefficients: ArrayLike<number>) => ({
    curve: rows.slice(points.length).map((row) => dot(row, coefficients)),
    errors: errors(coefficients),
  });

  // In an orthonormal basis, least squares is a projection.
  const squares = basis.map((polynomial) => dot(ys, polynomial));
  const { x, weights, report } = minimizeMaxSync({ x0: squares, functions: errors, absolute: true });
  return {
    degree: basis.length - 1,
    squares: describe(squares),
    minimax: describe(x),
    weights: [...weights],
    calls: report.evaluations,
    seconds: report.seconds,
    advice: report.advice,
  };
}
