// Forms that several problems share. A case is { problem, respond, x0, y0, tolerance, mean }: see `trueNorm`.
import { add, dot, normal, normals, projected, range, sum } from "../support.mjs";

/**
 * f = g(x) + y·r(x) − (μ/2)‖y‖², as a sum of one term. `terms(x)` lists each r_i with its gradient, and `own(x)`
 * gives g with its gradient. With μ = 1/2 and y free, Φ = g + ‖r‖².
 */
export function weighted({ terms, own, mu, x0, project, projectX }) {
  const values = (x) => terms(x).map(([value]) => value);
  const problem = {
    dimX: x0.length,
    dimY: terms(x0).length,
    size: 1,
    project,
    projectX,
    value: (x, y) => (own?.(x)[0] ?? 0) + dot(y, values(x)) - (mu / 2) * dot(y, y),
    addGradient(x, y, _, gradX, gradY) {
      if (own) add(gradX, 1, own(x)[1]);
      terms(x).forEach(([value, gradient], i) => {
        add(gradX, y[i], gradient);
        gradY[i] += value - mu * y[i];
      });
    },
  };
  const unconstrained = (x) => values(x).map((value) => value / mu);
  return { problem, x0, respond: mu > 0 ? (x) => projected(project, unconstrained(x)) : undefined };
}

/** f = Σ −a_j·x_j²/4 + √(a_j·m_j)·x_j·y_j − m_j·y_j²/2, which is concave in x. Φ = Σ a_j·x_j²/4. */
export function separable(a, m) {
  const b = a.map((entry, j) => Math.sqrt(entry * m[j]));
  const term = (x, y, j) => (-a[j] * x[j] ** 2) / 4 + b[j] * x[j] * y[j] - (m[j] * y[j] ** 2) / 2;
  const problem = {
    dimX: a.length,
    dimY: a.length,
    size: 1,
    value: (x, y) => sum(a.map((_, j) => term(x, y, j))),
    addGradient(x, y, _, gradX, gradY) {
      for (let j = 0; j < a.length; j++) {
        gradX[j] += b[j] * y[j] - (a[j] * x[j]) / 2;
        gradY[j] += b[j] * x[j] - m[j] * y[j];
      }
    },
  };
  return { problem, x0: a.map(() => 1), respond: (x) => b.map((entry, j) => (entry * x[j]) / m[j]) };
}

/** The same case after a random rotation of each player, so that no step for each entry can undo its spread. */
export function rotated({ problem, x0, respond }, random) {
  const basis = (length) => {
    const rows = [];
    for (const row of range(length).map(() => normals(random, length))) {
      for (const earlier of rows) add(row, -dot(row, earlier), earlier);
      rows.push(row.map((entry) => entry / Math.sqrt(dot(row, row))));
    }
    return rows;
  };
  const [p, q] = [basis(problem.dimX), basis(problem.dimY)];
  const turn = (rows, v) => rows.map((row) => dot(row, v));
  const addBack = (out, rows, v) => {
    for (let i = 0; i < rows.length; i++) add(out, v[i], rows[i]);
    return out;
  };
  const addGradient = (x, y, i, gradX, gradY) => {
    const [inX, inY] = [p.map(() => 0), q.map(() => 0)];
    problem.addGradient(turn(p, x), turn(q, y), i, inX, inY);
    addBack(gradX, p, inX);
    addBack(gradY, q, inY);
  };
  return {
    problem: { ...problem, addGradient, value: (x, y, i) => problem.value(turn(p, x), turn(q, y), i) },
    x0,
    respond: (x) => addBack(new Float64Array(q.length), q, respond(turn(p, x))),
  };
}

/** A stream from a sum of one term, with Gaussian noise on each entry of the gradient. */
export function withNoise({ problem, ...rest }, sigma, tolerance) {
  const { dimX, dimY, project, projectX } = problem;
  const sample = (random) => [normals(random, dimX, sigma), normals(random, dimY, sigma)];
  const addGradient = (x, y, noise, gradX, gradY) => {
    problem.addGradient(x, y, 0, gradX, gradY);
    add(gradX, 1, noise[0]);
    add(gradY, 1, noise[1]);
  };
  const value = (x, y, noise) => problem.value(x, y, 0) + dot(x, noise[0]) + dot(y, noise[1]);
  const stream = { dimX, dimY, project, projectX, sample, addGradient, value };
  return { ...rest, problem: stream, mean: problem, tolerance };
}

/** A stream that draws the terms of a finite sum. */
export function drawnFrom({ problem, ...rest }, tolerance) {
  const sample = (random) => Math.floor(random() * problem.size);
  return { ...rest, problem: { ...problem, size: undefined, sample }, mean: problem, tolerance };
}

/** Rows with correlated columns of the given scales, and labels ±1 from a noisy linear rule. */
export function labelledRows(random, count, scales, offset = 0) {
  const rule = normals(random, scales.length, 2 / Math.sqrt(scales.length));
  return range(count).map(() => {
    const common = normal(random);
    const plain = scales.map(() => normal(random) + 0.7 * common);
    const target = dot(rule, plain) + 0.7 * normal(random);
    return {
      input: Float64Array.from(plain, (entry, j) => entry * scales[j]),
      target,
      label: target > offset ? 1 : -1,
    };
  });
}
