import type { Pair } from "../../problems/problem.ts";
import type { SmoothProblem } from "../../problems/smooth.ts";
import { noiseIn } from "../driver/run.ts";
import type { Checkpoint, Solver } from "../solver.ts";
import { ConjugateGradient } from "./conjugate-gradient.ts";
import { LineSearch } from "./line-search.ts";

/** The share of the gradient that a solve may leave. It tightens as the gradient falls. */
const LOOSEST_SOLVE = 0.3;
const MAX_PRODUCTS = 250;
/** A solve that takes this many Hessian products calls for a better preconditioner. */
const SLOW_SOLVE = 8;
const MAX_IDLE_STEPS = 4;
/** Negative curvature cuts a solve short, so after it this many steps use a convex model. */
const CONVEX_STEPS = 3;
/** At the bottom of a parabola a step keeps half of its promised fall; well above that, the bottom lies further on. */
const PLENTY = 0.56;
/** The Hessian misleads once this many products, and this share of all, have gone to steps that overshot. */
const WASTED_PRODUCTS = 30;
const WASTED_SHARE = 1 / 3;

export interface Newton extends Solver {
  /** Whether much of the work goes to steps that overshoot, with no formed Hessian to make them cheap. */
  isMisled(): boolean;
}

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
): Newton {
  const { envelope, preconditioner, vectors } = problem;
  const solve = new ConjugateGradient(problem);
  const gradient = problem.newPair();
  const search = new LineSearch(problem, point.x, PLENTY);
  let firstNorm = 0;
  let leastNorm = Infinity;
  let idleSteps = 0;
  let convexSteps = 0;
  let solved = 0;
  let wasted = 0;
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
    if (norm < 0.9 * leastNorm) idleSteps = 0;
    leastNorm = Math.min(norm, leastNorm);
    accuracy = Math.max(Math.min(LOOSEST_SOLVE, Math.sqrt(norm / firstNorm)), (0.7 * tolerance) / norm);
    if (solve.curvedDown) convexSteps = CONVEX_STEPS;
    envelope.curve(convexSteps-- > 0);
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
    const before = search.objective;
    if (!search.move(solve.step, vectors.dot(gradient.x, solve.step))) return false;
    solved += solve.iterations;
    if (search.length < 1) wasted += solve.iterations;
    idleSteps = before - search.objective > noiseIn(before, problem) ? 0 : idleSteps + 1;
    return idleSteps <= MAX_IDLE_STEPS;
  }

  return {
    name: "newton",
    start: () => search.start(),
    isMisled: () =>
      wasted >= Math.max(WASTED_PRODUCTS, WASTED_SHARE * solved) && preconditioner.formCost === Infinity,
    step() {
      if (!solving) beginSolve();
      else if (solve.iterations >= SLOW_SOLVE) rescueSlowSolve();
      products++;
      solve.iterate();
      solving = !solve.curvedDown && solve.remaining > accuracy && solve.iterations < MAX_PRODUCTS;
      return solving || move();
    },
  };
}
