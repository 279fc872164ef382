import { sum } from "../../data/dataset.ts";
import { descendingOrder } from "../../sort.ts";

/** The worst `share` of the total weight: each row's part in it, and the row at which it ends. */
export function worstShare(losses: Float64Array, weights: Float64Array, share: number) {
  const parts = new Float64Array(weights.length);
  let left = share * sum(weights);
  let last = 0;
  for (last of descendingOrder(losses)) {
    parts[last] = Math.min(left, weights[last]);
    left -= parts[last];
    if (left <= 0) break;
  }
  return { parts, last };
}

/** ρ·(loss − pivot), where the pivot's row is sure to keep some weight, so that huge losses cancel exactly. */
export function scaledExcesses(losses: Float64Array, pivot: number, robustness: number): Float64Array {
  return losses.map((loss) => robustness * (loss - losses[pivot]));
}
