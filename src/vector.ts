/** Made by a problem, and only good for that problem: it may be a view of Wasm memory. */
export type Vector = Float64Array;

/** A point (x, y), or a gradient (v, u) in the paper's letters. */
export interface Pair {
  readonly x: Vector;
  readonly y: Vector;
}

export function copyPair(from: Pair, to: Pair): void {
  if (to.x !== from.x) to.x.set(from.x);
  if (to.y !== from.y) to.y.set(from.y);
}

/** Which of the `count` values from `start` is the largest; of equals, the first. */
export function argmax(values: Float64Array, start = 0, count = values.length): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (values[start + k] > values[start + best]) best = k;
  return best;
}

/** The mean of value − `origin`. */
export function weightedMean(values: Float64Array, weights?: Float64Array, origin = 0): number {
  let total = 0;
  let totalWeight = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = weights ? weights[i] : 1;
    total += weight * (values[i] - origin);
    totalWeight += weight;
  }
  return total / totalWeight;
}

/** Measured from the first value, so that constant values give exactly 0. */
export function weightedVariance(values: Float64Array, weights?: Float64Array): number {
  const origin = values[0];
  const mean = weightedMean(values, weights, origin);
  let squares = 0;
  let totalWeight = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = weights ? weights[i] : 1;
    const deviation = values[i] - origin - mean;
    squares += weight * (deviation * deviation);
    totalWeight += weight;
  }
  return squares / totalWeight;
}
