import type { Arena } from "./arena.ts";

interface Exports {
  penalty(w: number, length: number, scale: number, alpha: number): number;
  addPenaltyGradient(out: number, w: number, length: number, scale: number, alpha: number): void;
  penaltyCurvature(
    exact: number,
    upper: number,
    w: number,
    length: number,
    scale: number,
    alpha: number,
  ): void;
  absoluteSum(w: number, length: number): number;
  leastSubgradient(gradient: number, w: number, length: number, l1: number): void;
  proximalMove(move: number, w: number, scales: number, length: number, l1: number): number;
}

/** g(x) = Σ scale·x²/(1 + alpha·x²) + l1·|x|. The smooth term is L2 at an `alpha` of 0. */
export interface PenaltyTerms {
  scale: number;
  alpha?: number;
  l1?: number;
}

/** The penalty on the first `length` entries of x, which leaves out the intercepts. Derivatives are the smooth term's. */
export class Penalty {
  /** It changes along a regularisation path. */
  scale: number;
  l1: number;
  readonly convex: boolean;
  /** g″ at the last `storeCurvature`. */
  readonly curvature: Float64Array;
  /** A bound above it that is never negative. */
  readonly curvatureBound: Float64Array;
  private readonly alpha: number;
  private readonly wasm: Exports;

  constructor(
    arena: Arena,
    { scale, alpha = 0, l1 = 0 }: PenaltyTerms,
    private readonly length: number,
    lengthOfX: number,
  ) {
    this.scale = scale;
    this.alpha = alpha;
    this.l1 = l1;
    this.convex = alpha === 0 || scale === 0;
    this.curvature = arena.floats(lengthOfX);
    this.curvatureBound = arena.floats(lengthOfX);
    this.wasm = arena.exports as Exports;
  }

  value(x: Float64Array): number {
    const { wasm, length, l1 } = this;
    return (
      wasm.penalty(x.byteOffset, length, this.scale, this.alpha) +
      (l1 && l1 * wasm.absoluteSum(x.byteOffset, length))
    );
  }

  /** Turns the gradient of Φ's smooth terms into Φ's least subgradient. */
  addSubgradient(x: Float64Array, gradient: Float64Array): void {
    if (this.l1) this.wasm.leastSubgradient(gradient.byteOffset, x.byteOffset, this.length, this.l1);
  }

  /** Turns step·scales∘gradient, which is to be taken off x, into a proximal move. Returns the L1 term's fall. */
  makeProximal(move: Float64Array, x: Float64Array, scales: Float64Array, step: number): number {
    const { wasm, length, l1 } = this;
    return l1 * wasm.proximalMove(move.byteOffset, x.byteOffset, scales.byteOffset, length, step * l1);
  }

  addGradient(x: Float64Array, sign: number, out: Float64Array): void {
    this.wasm.addPenaltyGradient(out.byteOffset, x.byteOffset, this.length, sign * this.scale, this.alpha);
  }

  storeCurvature(x: Float64Array): void {
    const { curvature, curvatureBound, length, scale, alpha } = this;
    this.wasm.penaltyCurvature(
      curvature.byteOffset,
      curvatureBound.byteOffset,
      x.byteOffset,
      length,
      scale,
      alpha,
    );
  }
}
