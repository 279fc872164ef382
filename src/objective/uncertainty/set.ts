import type { Check } from "../../checks.ts";

/** How the best y/p follows the loss: not at all, linearly between 0 and a cap, or exponentially. */
export type Response = { kind: "uniform" } | { kind: "clipped"; cap: number } | { kind: "exponential" };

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
  /** What computes the same on the kernels. It is only named here, so that a model carries none of that code. */
  response(parameters: Parameters): Response;
}
