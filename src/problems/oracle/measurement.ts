import type { Measurement } from "../problem.ts";
import type { Both } from "../vector-steps.ts";
import type { Conditioning } from "./conditioning.ts";
import type { Snapshot } from "./snapshot.ts";

/** An expectation's gradient norm counts as within tolerance only by this many standard errors, the usual 95%, */
const STANDARD_ERRORS = 2;
/** and only from this many samples, which miss an event of chance 1 in 250 once in 3,000 times. */
export const MIN_SAMPLES = 2048;
/** A mean of fewer values may have missed the rare large ones, and is not compared with others. */
const LEAST_VALUES = MIN_SAMPLES / 4;
/** `value` may be computed in single precision, whose sums are good to about this share. */
export const VALUE_ROUNDING = 1e-6;

export interface MeasurementContext {
  readonly size: number;
  readonly tolerance: number;
  readonly conditioning: Conditioning;
  /** False once `value` has contradicted the gradient. */
  readonly trustsValue: boolean;
}

/**
 * What a snapshot of f says about Φ. Its bounds are worked out anew each time they are read, since a flat entry of y
 * may only come to light later, and an early point must not keep a bound that was too good.
 */
export class OracleMeasurement implements Measurement {
  readonly gradientNorm: number;
  readonly samples: number;
  unproven = false;
  /** ‖∇Φ‖ as found by maximising over y, but for noise. */
  confirmedNorm: number | undefined;
  private readonly squared: Both;
  private readonly variance: Both;
  private readonly ascent: Snapshot["ascent"];
  private readonly valueVariance: number;

  constructor(
    { squared, variance, ascent, count, values }: Snapshot,
    readonly objective: number,
    private readonly known: MeasurementContext,
  ) {
    this.gradientNorm = Math.sqrt(squared.x + squared.y);
    this.samples = count;
    this.squared = { x: squared.x, y: squared.y };
    this.variance = { x: variance.x, y: variance.y };
    this.ascent = ascent;
    this.valueVariance = values.variance;
  }

  get noise(): number {
    const { size, conditioning } = this.known;
    return size < Infinity
      ? 0
      : STANDARD_ERRORS * Math.sqrt(conditioning.combine(this.variance) / this.samples);
  }

  /** Where y is flat, ∇ₓf can be far from ∇Φ although y's gradient is small. */
  get margin(): number {
    const { size, conditioning, tolerance } = this.known;
    const norm = this.confirmedNorm ?? Math.sqrt(conditioning.combine(this.squared));
    const margin = this.noise + Math.max(0, norm - this.gradientNorm);
    return size === Infinity && this.samples < MIN_SAMPLES ? Math.max(margin, 2 * tolerance) : margin;
  }

  /**
   * Strong concavity bounds Φ − f by ∇ᵧf·G times the larger of 1/μ and G's step (Karimi, Nutini and Schmidt 2016).
   * The sampling error is doubled, since it is an estimate.
   */
  get objectiveError(): number {
    const { size, conditioning, trustsValue } = this.known;
    if (!trustsValue || (size === Infinity && this.samples < LEAST_VALUES)) return Infinity;
    const sampling = size < Infinity ? 0 : 2 * STANDARD_ERRORS * Math.sqrt(this.valueVariance / this.samples);
    const { slope, step } = this.ascent;
    const shortfall = slope === 0 ? 0 : slope * Math.max(step, conditioning.inverseConcavity ?? Infinity);
    return shortfall + sampling + VALUE_ROUNDING * Math.abs(this.objective);
  }
}
