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
}

/** g(x) = Σ scale·x²/(1 + alpha·x²), which is L2 at an `alpha` of 0. */
export interface PenaltyTerms {
  scale: number;
  alpha: number;
}

/** The penalty on the first `length` entries of x, which leaves out the intercepts. */
export class Penalty {
  /** It changes along a regularisation path. */
  scale: number;
  readonly convex: boolean;
  /** g″ at the last `storeCurvature`. */
  readonly curvature: Float64Array;
  /** A bound above it that is never negative. */
  readonly curvatureBound: Float64Array;
  private readonly alpha: number;
  private readonly wasm: Exports;

  constructor(
    arena: Arena,
    { scale, alpha }: PenaltyTerms,
    private readonly length: number,
    lengthOfX: number,
  ) {
    this.scale = scale;
    this.alpha = alpha;
    this.convex = alpha === 0 || scale === 0;
    this.curvature = arena.floats(lengthOfX);
    this.curvatureBound = arena.floats(lengthOfX);
    this.wasm = arena.exports as Exports;
  }

  value(x: Float64Array): number {
    return this.wasm.penalty(x.byteOffset, this.length, this.scale, this.alpha);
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
