import { sum } from "../../data/dataset.ts";

export function descending(values: number[]): number[] {
  return values.map((_, i) => i).sort((a, b) => values[b] - values[a]);
}

/** The worst `share` of the total weight: each row's part in it, and the row at which it ends. */
export function worstShare(losses: number[], weights: number[], share: number) {
  const parts = weights.map(() => 0);
  let left = share * sum(weights);
  let last = 0;
  for (last of descending(losses)) {
    parts[last] = Math.min(left, weights[last]);
    left -= parts[last];
    if (left <= 0) break;
  }
  return { parts, last };
}

/** ρ·(loss − pivot), where the pivot's row is sure to keep some weight, so that huge losses cancel exactly. */
export function scaledExcesses(losses: number[], pivot: number, robustness: number): number[] {
  return losses.map((loss) => robustness * (loss - losses[pivot]));
}
