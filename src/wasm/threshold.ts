import type { Arena } from "./arena.ts";
import { ThresholdFields as Field } from "./layouts.generated.ts";

interface Exports {
  findThreshold(threshold: number, values: number, weights: number, length: number, mass: number): void;
  applyThreshold(threshold: number, values: number, length: number, out: number): void;
  guessThreshold(threshold: number, values: number, length: number): void;
  clippedSensitivities(
    threshold: number,
    ratios: number,
    weights: number,
    length: number,
    sensitivities: number,
  ): number;
  chiSquareValue(losses: number, ratios: number, weights: number, length: number, robustness: number): number;
  findExponentialThreshold(threshold: number, losses: number, weights: number, length: number): void;
  exponentialRatios(threshold: number, losses: number, length: number, ratios: number): void;
}

/** The map v ↦ clip(scale·(v − origin) − offset, 0, cap), which remembers where it last stood. */
export class Threshold {
  readonly state: Float64Array;
  private readonly wasm: Exports;

  /** It starts as the map from 0 to 1; at scale 0 it stays the map from everything to 1. */
  constructor(
    arena: Arena,
    readonly scale = 1,
    cap = Infinity,
  ) {
    this.wasm = arena.exports as Exports;
    this.state = arena.floats(4);
    this.state[Field.scale] = scale;
    this.state[Field.cap] = cap;
    this.state[Field.offset] = -1;
  }

  /** The value that maps to 0 under `project`, and to 1 under `exponentiate`. NaN after a NaN value. */
  get level(): number {
    return this.state[Field.origin] + this.state[Field.offset] / this.scale;
  }

  /** Forgets the last position, for a guess from the values that suits the unit simplex. */
  guess(values: Float64Array): void {
    this.wasm.guessThreshold(this.state.byteOffset, values.byteOffset, values.length);
  }

  /** Writes the mapped values, placed so that they sum to `mass` under `weights` (absent: all ones). */
  project(values: Float64Array, weights: Float64Array | undefined, mass: number, out: Float64Array): void {
    const self = this.state.byteOffset;
    if (this.scale > 0)
      this.wasm.findThreshold(self, values.byteOffset, weights?.byteOffset ?? 0, out.length, mass);
    this.wasm.applyThreshold(self, values.byteOffset, out.length, out.byteOffset);
  }

  /** Writes the slope of `project` at each of its results, and returns their weighted sum. */
  sensitivities(results: Float64Array, weights: Float64Array, out: Float64Array): number {
    const self = this.state.byteOffset;
    return this.wasm.clippedSensitivities(
      self,
      results.byteOffset,
      weights.byteOffset,
      out.length,
      out.byteOffset,
    );
  }

  /** The mean of weight·(ratio·loss − (ratio − 1)²/2ρ), where ρ is the scale. */
  chiSquareValue(losses: Float64Array, ratios: Float64Array, weights: Float64Array): number {
    const { length } = losses;
    return (
      this.wasm.chiSquareValue(losses.byteOffset, ratios.byteOffset, weights.byteOffset, length, this.scale) /
      length
    );
  }

  /** `project` with exp in place of the clip, to a weighted mean of 1. */
  exponentiate(values: Float64Array, weights: Float64Array, out: Float64Array): void {
    const self = this.state.byteOffset;
    this.wasm.findExponentialThreshold(self, values.byteOffset, weights.byteOffset, out.length);
    this.wasm.exponentialRatios(self, values.byteOffset, out.length, out.byteOffset);
  }
}
