import { SredaError } from "../../errors.ts";
import { ConjugateGradient } from "../../problems/robust/conjugate-gradient.ts";
import { roundingError } from "../../problems/rounding.ts";
import type { Hessian, SmoothProblem } from "../../problems/smooth.ts";
import type { Pair } from "../../vector.ts";
import { ITERATION, measure, type Solver, type Steps } from "../driver/solver.ts";
import { Preconditioning } from "../parts/preconditioning.ts";
import { Slowdown } from "../parts/slowdown.ts";
import { ValueSearch } from "../parts/value-search.ts";

/** The cap on the forcing term. Nocedal and Wright use 0.5; times were flat between 0.1 and that. */
const LOOSEST_SOLVE = 0.3;
/** A solve aims no lower than this share of the tolerance, which leaves room for the model's own error. */
const TOLERANCE_SHARE = 0.7;
/** Where a small gradient hides a gap, that lies in the directions which a solve reaches last. */
const UNPROVEN_SOLVE = 0.1;
/** If even that gains nothing, the gap lies beneath the rounding error in the other directions. */
const HIDDEN_SOLVE = 1e-10;
/** About the error of a step by a Hessian that was formed from a sample of rows. */
const DIRECT_ACCURACY = 0.02;
/** To spare a product or two is worth that error only where a new Hessian costs fewer than this. */
const DIRECT_FORM_COST = 4;
/** Such a step must bring the gradient down to this share, or no more are taken. */
const DIRECT_GAIN = 0.5;
/** The products that such a step stands for, when the next Hessian is weighed against its price. */
const DIRECT_WORTH = 2;
/** Keeps one solve to an eighth of the default budget. */
const MAX_PRODUCTS = 250;
/** Negative curvature cuts a solve short, so after it this many steps use a convex model. Chosen by trial. */
const CONVEX_STEPS = 3;
/** A Newton step should remove all of the slope. If it removes less than this, the bottom lies further on. */
const SLOPE_REMOVED = 0.88;
/** Newton's method doubles its digits at each step, so this many steps without a gain mean that none are left. */
const MAX_IDLE_STEPS = 4;
/** A gradient cut by this factor is a gain, even if Φ's fall is lost in rounding. */
const GRADIENT_GAIN = 1.11;

/**
 * Newton's method on Φ, with a line search. Each Newton system is solved by conjugate gradients, which stop at
 * negative curvature, so a nonconvex Φ is safe. An iteration is one Hessian product.
 */
export class Newton implements Solver {
  readonly name = "newton";
  private readonly hessian: Hessian;
  private readonly system: ConjugateGradient;
  private readonly preconditioning: Preconditioning;
  private readonly search: ValueSearch;
  private readonly stall = new Slowdown(GRADIENT_GAIN);
  private readonly gradient: Pair;
  /** Whether steps by the formed Hessian alone, with no product to correct them, have served so far. */
  private trustsFormed: boolean;
  private wasDirect = false;

  constructor(
    private readonly problem: SmoothProblem,
    private readonly point: Pair,
    private readonly tolerance: number,
  ) {
    const { hessian } = problem;
    if (!hessian)
      throw new SredaError(
        "UNSUPPORTED",
        'the method "newton" needs Hessian products, which this model lacks',
      );
    this.hessian = hessian;
    this.system = new ConjugateGradient(problem, hessian, problem.preconditioner);
    this.preconditioning = new Preconditioning(problem);
    this.search = new ValueSearch(problem, point.x, SLOPE_REMOVED);
    this.gradient = problem.newPair();
    this.trustsFormed = problem.convex;
  }

  *iterate(): Steps {
    const { problem, gradient, system, search } = this;
    let firstNorm = 0;
    let lastNorm = 0;
    let convexStepsLeft = 0;
    let objective = problem.envelope.value(this.point.x);
    let hasFallen = true;
    for (;;) {
      problem.envelope.gradient(gradient.x);
      yield measure(gradient);
      const norm = problem.scaledNorm(gradient.x);
      firstNorm ||= norm;
      if (this.wasDirect && !(norm < DIRECT_GAIN * lastNorm)) this.trustsFormed = false;
      lastNorm = norm;
      if (this.stall.observe(norm, hasFallen) > MAX_IDLE_STEPS) return;

      if (system.metNegativeCurvature) convexStepsLeft = CONVEX_STEPS;
      this.hessian.update(convexStepsLeft-- > 0);
      yield* this.solve(norm, firstNorm);

      const step = search.move(objective, system.step, problem.vectors.dot(gradient.x, system.step));
      if (step.length === 0) return;
      hasFallen = objective - step.objective > roundingError(objective, problem);
      objective = step.objective;
      yield ITERATION;
    }
  }

  /** The share of the gradient that a solve may leave. The square root gives superlinear convergence. */
  private forcingTerm(norm: number, firstNorm: number): number {
    const superlinear = Math.min(LOOSEST_SOLVE, Math.sqrt(norm / firstNorm));
    // The run goes on past the tolerance only while Φ is not proven to be near its minimum.
    if (norm <= this.tolerance)
      return Math.min(superlinear, this.stall.count ? HIDDEN_SOLVE : UNPROVEN_SOLVE);
    return Math.max(superlinear, (TOLERANCE_SHARE * this.tolerance) / norm);
  }

  /** Leaves the Newton step in `system.step`. */
  private *solve(norm: number, firstNorm: number): Steps {
    const forcingTerm = this.forcingTerm(norm, firstNorm);
    const { system, preconditioning, gradient } = this;
    preconditioning.prepare(this.wasDirect ? DIRECT_WORTH : system.iterations);
    system.begin(gradient.x);
    this.wasDirect =
      this.trustsFormed &&
      this.problem.preconditioner.formCost < DIRECT_FORM_COST &&
      norm > this.tolerance &&
      preconditioning.isCurrent &&
      forcingTerm >= DIRECT_ACCURACY;
    if (this.wasDirect) {
      preconditioning.countProduct();
      return system.solveDirectly();
    }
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
