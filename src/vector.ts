/** Made by a problem, and only good for that problem: it may be a view of Wasm memory. */
export type Vector = Float64Array;

/** A point (x, y), or a gradient (v, u) in the paper's letters. */
export interface Pair {
  readonly x: Vector;
  readonly y: Vector;
}

export function copyPair(from: Pair, to: Pair): void {
  to.x.set(from.x);
  to.y.set(from.y);
}

/** The index of the first of the largest. */
export function argmax(row: number[]): number {
  return row.reduce((best, score, k) => (score > row[best] ? k : best), 0);
}
