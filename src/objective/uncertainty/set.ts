import type { Check } from "../../checks.ts";

/** A penalty D(y) on the adversary's weights, with any bounds on them. */
export interface UncertaintySet<Parameters = object> {
  checks: Record<keyof Parameters, Check>;
  defaults: Parameters;
  /** The plain form: a multiple of the y that maximises Σ yᵢlᵢ − D(y)/ρ, with D centred on the shares of `weights`. */
  worstCase(
    losses: Float64Array,
    weights: Float64Array,
    robustness: number,
    parameters: Parameters,
  ): Float64Array;
}
