import { sum } from "../../data/dataset.ts";
import { worstShare } from "../../model/metrics.ts";
import type { Objective } from "../objective.ts";

/** The y on the simplex that maximises Σ yᵢlᵢ − D(y)/ρ, where D is centred on the shares of `weights`. */
export function worstCase(losses: number[], weights: number[], objective: Objective): number[] {
  const { robustness, uncertainty } = objective;
  const total = sum(weights);
  const tail = uncertainty.kind === "cvar" ? uncertainty.tail : 0;
  // Losses are measured from a row that is sure to keep some weight, so that huge ones cancel exactly.
  const pivot = worstShare(losses, weights, tail).last;
  const gains = losses.map((loss) => robustness * (loss - losses[pivot]));

  let ratio = (i: number) => Math.exp(gains[i]);
  if (uncertainty.kind !== "kl") {
    // yᵢ/pᵢ is gainᵢ + level, clipped to [0, 1/tail]. Bisect for the level at which y sums to 1.
    let low = 0;
    let high = Math.min(1 / tail, total / weights[pivot]);
    let level = high / 2;
    ratio = (i) => Math.max(0, Math.min(1 / tail, gains[i] + level));
    for (; high - low > Number.EPSILON * Math.max(1, high); level = (low + high) / 2) {
      let mass = 0;
      for (let i = 0; i < weights.length; i++) mass += weights[i] * ratio(i);
      if (mass < total) low = level;
      else high = level;
    }
  }
  const y = weights.map((weight, i) => weight * ratio(i));
  const mass = sum(y);
  return y.map((value) => value / mass);
}
