import type { SmoothProblem } from "../../problems/smooth.ts";

/** With a good preconditioner a solve takes two or three products. This many call for a better one. */
const SLOW_SOLVE = 8;

/**
 * Chooses the preconditioner of Newton's solves by the rent-or-buy rule: none, then the diagonal, then the formed
 * Hessian once the products since the last one have cost as much as forming it. With few columns that is every time.
 */
export class Preconditioning {
  private kind: "none" | "diagonal" | "formed" = "none";
  /** Whether the Hessian was formed at the current point. */
  isCurrent = false;
  /** It starts at what a first solve without a preconditioner is likely to take. */
  private productsSinceFormed = SLOW_SOLVE / 2;

  constructor(private readonly problem: SmoothProblem) {}

  countProduct(): void {
    this.productsSinceFormed++;
  }

  /** Before a solve at a new point. The last one took `lastProducts`, which is the best guess for this one. */
  prepare(lastProducts: number): void {
    const { preconditioner, unscaled } = this.problem;
    // A solve that was slow under a Hessian formed for it shows that the sample of rows was too small.
    if (this.isCurrent && lastProducts >= SLOW_SOLVE / 2) preconditioner.enlargeSample();
    this.isCurrent = false;
    if (this.productsSinceFormed + lastProducts >= preconditioner.formCost) this.refresh("formed");
    else if (this.kind === "diagonal" || (this.kind === "none" && unscaled)) this.refresh("diagonal");
  }

  /** During a solve that has taken `products` so far. Returns whether there is now a better preconditioner. */
  improveIfSlow(products: number): boolean {
    if (products < SLOW_SOLVE) return false;
    const worthForming = products >= this.problem.preconditioner.formCost;
    if (worthForming ? this.isCurrent : this.kind !== "none") return false;
    this.refresh(worthForming ? "formed" : "diagonal");
    return true;
  }

  private refresh(kind: "diagonal" | "formed"): void {
    const formed = kind === "formed";
    this.problem.preconditioner.refresh(formed, 0);
    this.kind = kind;
    this.isCurrent = formed;
    if (formed) this.productsSinceFormed = 0;
  }
}
