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

/** g(x) = Σ scale·x²/(1 + alpha·x²) over the first `length` entries, which leaves out the intercepts. */
export class Penalty {
  private readonly wasm: Exports;

  constructor(
    arena: Arena,
    private readonly length: number,
    readonly scale: number,
    readonly alpha: number,
  ) {
    this.wasm = arena.exports as Exports;
  }

  value(x: Float64Array): number {
    return this.wasm.penalty(x.byteOffset, this.length, this.scale, this.alpha);
  }

  addGradient(x: Float64Array, sign: number, out: Float64Array): void {
    this.wasm.addPenaltyGradient(out.byteOffset, x.byteOffset, this.length, sign * this.scale, this.alpha);
  }

  /** Writes g″, and a bound above it that is never negative. */
  curvature(x: Float64Array, exact: Float64Array, upper: Float64Array): void {
    const { length, scale, alpha } = this;
    this.wasm.penaltyCurvature(exact.byteOffset, upper.byteOffset, x.byteOffset, length, scale, alpha);
  }
}
