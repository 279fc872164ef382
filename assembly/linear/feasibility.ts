// Whether the rows' class probabilities, carried along a step to first order, stay positive.
import { addTo, at, atInt, get, put } from "../math/lanes";
import { dot } from "../math/vectors";
import { margins } from "./products";
import { Rows } from "./rows";

/** A probability must keep this share of itself. The proof needs 0, and the rest is room for rounding. */
const LEAST_KEPT = 0.25;

/**
 * Zeroes the slope for each wrong class whose probability would not stay positive, which takes that class out of
 * its row's loss. Returns a bound on the fall in the weighted mean loss, or infinity if a row's own class fails.
 */
export function dropInfeasible(rows: Rows, step: usize): f64 {
  const stride = rows.matrix.stride;
  let lost = 0.0;
  for (let i = 0; i < rows.count; i++) {
    const place = i % rows.blockRows;
    if (!place)
      margins(
        rows.matrix,
        atInt(rows.everyRow, i),
        min(rows.blockRows, rows.count - i),
        step,
        rows.scratch,
        rows.panels,
      );
    const weight = get(rows.weights, i) * get(rows.ratios, i);
    if (weight == 0) continue;
    const moves = at(rows.scratch, place * stride);
    const slopes = at(rows.slopes, i * stride);
    const label = get(rows.targets, i) as i32;
    const rise = dot(slopes, moves, stride);
    if (1 - rise < LEAST_KEPT) return Infinity;
    for (let k = 0; k < rows.outputs; k++) {
      const chance = abs(get(slopes, k));
      const gain = stride == 1 ? -label * get(moves, 0) : get(moves, k) - get(moves, label);
      if (chance == 0 || 1 + gain - rise >= LEAST_KEPT) continue;
      lost += (weight * chance) / (1 - chance);
      put(slopes, k, 0);
      if (stride > 1) addTo(slopes, label, chance);
    }
  }
  return lost / rows.count;
}
