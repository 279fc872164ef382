/** The projection on the unit simplex by sorting (Held, Wolfe and Crowder 1974). */
export function projectBySorting(values) {
  const sorted = Float64Array.from(values).sort().reverse();
  let total = 0;
  let threshold = 0;
  for (let k = 0; k < sorted.length; k++) {
    total += sorted[k];
    if (sorted[k] > (total - 1) / (k + 1)) threshold = (total - 1) / (k + 1);
  }
  return Array.from(values, (value) => Math.max(0, value - threshold));
}
