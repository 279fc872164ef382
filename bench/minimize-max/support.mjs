export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const sum = (terms) => terms.reduce((total, term) => total + term, 0);
export const dot = (a, b) => sum(Array.from(a, (entry, j) => entry * b[j]));
export const filled = (count, value) => Array(count).fill(value);
/** Evenly spaced, with both ends. */
export const grid = (from, to, count) => range(count).map((i) => from + ((to - from) * i) / (count - 1));
/** c₀ + c₁t + c₂t² + … */
export const polynomial = (c, t) => c.reduceRight((value, coefficient) => value * t + coefficient, 0);
export const numbers = (text) => text.trim().split(/\s+/).map(Number);
/** The minimax form of a constrained problem: the objective, and the objective plus each weighted constraint. */
export const penalized = (objective, weight, constraints) =>
  [0, ...constraints].map((constraint) => objective + weight * constraint);

/** A problem as `minimizeMax` takes it. `sets` is the package, built or in source. */
export function asProblem({ x0, functions, absolute, bounds, sumsToOne, radius, project }, sets) {
  const projectX =
    project ?? (bounds ? sets.box(...bounds) : sumsToOne ? sets.simplex() : radius && sets.ball(radius));
  return { x0, functions, absolute, projectX };
}
