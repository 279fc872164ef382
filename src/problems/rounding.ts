/** The share of Φ that rounding may move it by in a short sum: a few hundred units in the last place. */
export const ROUNDING = 1e-13;

/** Differences in Φ below this are rounding, which grows with the number of terms in its sum. */
export function roundingError(objective: number, { size }: { size: number }): number {
  return (ROUNDING + (size * Number.EPSILON) / 8) * Math.abs(objective);
}
