import type { Pair } from "../problems/problem.ts";
import type { SmoothProblem } from "../problems/smooth.ts";
import { ConjugateGradient } from "./conjugate-gradient.ts";
import { searchLine } from "./line-search.ts";
import { ROUNDING } from "./run.ts";
import type { Checkpoint, Solver } from "./solver.ts";

/** The share of the gradient that a solve may leave. It tightens as the gradient falls. */
const LOOSEST_SOLVE = 0.3;
const MAX_PRODUCTS = 250;
/** A solve that takes this many Hessian products calls for a better preconditioner. */
const SLOW_SOLVE = 8;
const MAX_IDLE_STEPS = 4;

/**
 * Newton's method on Φ, with a line search. Each Newton system is solved by conjugate gradients, which stop at
 * negative curvature, so a nonconvex Φ is safe. One `step` is one Hessian product.
 *
 * The preconditioner is bought as it proves worth its price: none, then the diagonal, then the formed Hessian
 * once the products since the last one have cost as much as forming it. With few columns that is every time.
 */
export function newton(
  problem: SmoothProblem,
  point: Pair,
  checkpoint: Checkpoint,
  tolerance: number,
): Solver {
  const { envelope, preconditioner, vectors } = problem;
  const solve = new ConjugateGradient(problem);
  const gradient = problem.newPair();
  const trial = problem.newVector();
  let objective = NaN;
  let firstNorm = 0;
  let leastNorm = Infinity;
  let idleSteps = 0;
  let accuracy = 0;
  let solving = false;
  let kind: "none" | "diagonal" | "formed" = "none";
  let fresh = false;
  let products = SLOW_SOLVE / 2;

  function refresh(formed: boolean): void {
    preconditioner.refresh(formed, 0);
    kind = formed ? "formed" : "diagonal";
    fresh = formed;
    if (formed) products = 0;
  }

  function beginSolve(): void {
    envelope.gradient(gradient.x);
    checkpoint(gradient);
    const norm = problem.measure(point, gradient).gradientNorm;
    firstNorm ||= norm;
    if (norm < leastNorm) idleSteps = 0;
    leastNorm = Math.min(norm, leastNorm);
    accuracy = Math.max(Math.min(LOOSEST_SOLVE, Math.sqrt(norm / firstNorm)), (0.3 * tolerance) / norm);
    envelope.curve();
    if (fresh && solve.iterations >= SLOW_SOLVE / 2) preconditioner.sharpen();
    fresh = false;
    if (products + solve.iterations >= preconditioner.formCost) refresh(true);
    else if (kind === "diagonal" || (kind === "none" && problem.unscaled)) refresh(false);
    solve.begin(gradient.x);
  }

  function rescueSlowSolve(): void {
    const formed = solve.iterations >= preconditioner.formCost;
    if (formed ? fresh : kind !== "none") return;
    refresh(formed);
    solve.begin(gradient.x);
  }

  function move(): boolean {
    const before = objective;
    objective = searchLine(problem, point.x, before, vectors.dot(gradient.x, solve.step), solve.step, trial);
    idleSteps = before - objective > ROUNDING * Math.abs(before) ? 0 : idleSteps + 1;
    return !Number.isNaN(objective) && idleSteps <= MAX_IDLE_STEPS;
  }

  return {
    name: "newton",
    start() {
      objective = envelope.value(point.x);
    },
    step() {
      if (!solving) beginSolve();
      else if (solve.iterations >= SLOW_SOLVE) rescueSlowSolve();
      products++;
      solving = solve.iterate() && solve.remaining > accuracy && solve.iterations < MAX_PRODUCTS;
      return solving || move();
    },
  };
}
