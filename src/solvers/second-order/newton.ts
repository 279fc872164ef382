import { ConjugateGradient } from "../../problems/robust/conjugate-gradient.ts";
import type { Hessian, SmoothProblem } from "../../problems/smooth.ts";
import type { Pair } from "../../vector.ts";
import { ITERATION, measure, type Solver, type Steps } from "../solver.ts";
import { LineSearch } from "./line-search.ts";
import { Preconditioning } from "./preconditioning.ts";
import { StallDetector } from "./stall.ts";

/** The cap on the forcing term. Nocedal and Wright use 0.5; times were flat between 0.1 and that. */
const LOOSEST_SOLVE = 0.3;
/** A solve aims no lower than this share of the tolerance, which leaves room for the model's own error. */
const TOLERANCE_SHARE = 0.7;
/** Where a small gradient hides a gap, that lies in the directions which a solve reaches last. */
const UNPROVEN_SOLVE = 0.1;
/** Keeps one solve to an eighth of the default budget. */
const MAX_PRODUCTS = 250;
/** Negative curvature cuts a solve short, so after it this many steps use a convex model. Chosen by trial. */
const CONVEX_STEPS = 3;
/** At the bottom of a parabola a step keeps half of its predicted fall; well above that, the bottom lies further on. */
const EXTEND_ABOVE = 0.56;
/** L-BFGS was measured to be the faster once this many products, and this share of all, went to steps that overshot. */
const OVERSHOT_PRODUCTS = 30;
const OVERSHOT_SHARE = 1 / 3;

/**
 * Newton's method on Φ, with a line search. Each Newton system is solved by conjugate gradients, which stop at
 * negative curvature, so a nonconvex Φ is safe. An iteration is one Hessian product.
 */
export class Newton implements Solver {
  readonly name = "newton";
  private readonly system: ConjugateGradient;
  private readonly preconditioning: Preconditioning;
  private readonly search: LineSearch;
  private readonly gradient: Pair;
  private products = 0;
  private overshotProducts = 0;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly hessian: Hessian,
    point: Pair,
    private readonly tolerance: number,
  ) {
    this.system = new ConjugateGradient(problem, hessian);
    this.preconditioning = new Preconditioning(problem);
    this.search = new LineSearch(problem, point.x, EXTEND_ABOVE);
    this.gradient = problem.newPair();
  }

  /** Whether much of the work goes to steps that overshoot, with no formed Hessian to make them cheap. */
  keepsOvershooting(): boolean {
    const limit = Math.max(OVERSHOT_PRODUCTS, OVERSHOT_SHARE * this.products);
    return this.overshotProducts >= limit && this.problem.preconditioner.formCost === Infinity;
  }

  *iterate(): Steps {
    const { problem, gradient, system, search } = this;
    const stall = new StallDetector(problem);
    let firstNorm = 0;
    let convexStepsLeft = 0;
    search.start();
    for (;;) {
      problem.envelope.gradient(gradient.x);
      yield measure(gradient);
      const norm = problem.scaledNorm(gradient.x);
      firstNorm ||= norm;
      stall.noteGradient(norm);

      if (system.metNegativeCurvature) convexStepsLeft = CONVEX_STEPS;
      this.hessian.update(convexStepsLeft-- > 0);
      yield* this.solve(this.forcingTerm(norm, firstNorm));

      const objectiveBefore = search.objective;
      if (!search.move(system.step, problem.vectors.dot(gradient.x, system.step))) return;
      this.products += system.iterations;
      if (search.length < 1) this.overshotProducts += system.iterations;
      stall.noteStep(objectiveBefore, search.objective);
      if (stall.stalled) return;
      yield ITERATION;
    }
  }

  /** The share of the gradient that a solve may leave. The square root gives superlinear convergence. */
  private forcingTerm(norm: number, firstNorm: number): number {
    const superlinear = Math.min(LOOSEST_SOLVE, Math.sqrt(norm / firstNorm));
    // The run goes on past the tolerance only while Φ is not proven to be near its minimum.
    if (norm <= this.tolerance) return Math.min(superlinear, UNPROVEN_SOLVE);
    return Math.max(superlinear, (TOLERANCE_SHARE * this.tolerance) / norm);
  }

  /** Leaves the Newton step in `system.step`. */
  private *solve(forcingTerm: number): Steps {
    const { system, preconditioning, gradient } = this;
    preconditioning.prepare(system.iterations);
    system.begin(gradient.x);
    for (;;) {
      preconditioning.countProduct();
      system.iterate();
      const goesOn = system.relativeResidual > forcingTerm && system.iterations < MAX_PRODUCTS;
      if (!goesOn || system.metNegativeCurvature) return;
      yield ITERATION;
      if (preconditioning.improveIfSlow(system.iterations)) system.begin(gradient.x);
    }
  }
}
