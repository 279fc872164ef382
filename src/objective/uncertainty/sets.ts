import { sum } from "../../data/dataset.ts";
import { lookUp } from "../descriptor.ts";
import { chi2 } from "./chi2.ts";
import { cvar } from "./cvar.ts";
import { kl } from "./kl.ts";
import type { UncertaintySet } from "./set.ts";

export const uncertaintySets = { chi2, cvar, kl };

export type Uncertainty = { kind: "chi2" } | { kind: "cvar"; tail?: number } | { kind: "kl" };

export function uncertaintySetOf({ kind }: Uncertainty): UncertaintySet {
  return lookUp<UncertaintySet>(uncertaintySets, kind, "uncertainty.kind");
}

/** The adversary's y on the simplex, without WebAssembly. */
export function worstCase(
  losses: Float64Array,
  weights: Float64Array,
  robustness: number,
  uncertainty: Required<Uncertainty>,
): Float64Array {
  const y = uncertaintySetOf(uncertainty).worstCase(losses, weights, robustness, uncertainty);
  const mass = sum(y);
  return y.map((value) => value / mass);
}
