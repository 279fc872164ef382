// What the passes and the batch updates share: a linear model's data and per-row state.
// Per-row arrays are padded to a multiple of four rows.

import { both, get, getPair, mulAdd, putPair } from "../math/lanes";
import { applyLoss, Loss } from "../objective/losses";
import { Matrix } from "./matrix";
import { margins } from "./products";

@unmanaged
export class Rows {
  matrix: Matrix;
  /** What x is multiplied by: the matrix, or one with no columns where x is only intercepts. */
  scored: Matrix;
  count: i32;
  outputs: i32;
  loss: Loss;
  /** Rows that stay in cache between their margins and their share of a gradient. A multiple of 4. */
  blockRows: i32;
  /** A multiple of 4. */
  chunkRows: i32;
  /** 0, 1, 2, …: the list of rows that a full pass takes. */
  everyRow: usize;
  targets: usize;
  /** Their mean is 1. */
  weights: usize;
  losses: usize;
  slopes: usize;
  ratios: usize;
  sensitivities: usize;
  curvatures: usize;
  /** Rows picked for a Gram matrix, and their scales. */
  picked: usize;
  pickedScales: usize;
  /** Room for dense rows in 64 bits, for each chunk or each part of a Gram matrix, `panelLength` apart. */
  panels: usize;
  panelLength: i32;
  /** A block's worth of margins for each chunk. */
  scratch: usize;
  /** A gradient for each chunk but the first, `partialLength` apart. */
  partials: usize;
  partialLength: i32;
  /** A batch's slopes at each of two points. */
  batchSlopes: usize;
}

/** Writes the listed rows' losses and slopes at x. */
export function evaluate(
  rows: Rows,
  list: usize,
  count: i32,
  x: usize,
  targets: usize,
  losses: usize,
  slopes: usize,
  panel: usize,
): void {
  margins(rows.scored, list, count, x, slopes, panel);
  applyLoss(rows.loss, slopes, targets, count, losses, rows.outputs, rows.matrix.stride);
}

/** out = scale·weight·(ratio·slope + dual·target): each row's multiple in the gradient. */
export function weigh(
  out: usize,
  count: i32,
  stride: i32,
  scale: f64,
  weights: usize,
  ratios: usize,
  slopes: usize,
  dual: f64,
  targets: usize,
): void {
  for (let t = 0; stride == 1 && t < count; t += 2) {
    const slope = mulAdd(getPair(ratios, t), getPair(slopes, t), f64x2.mul(both(dual), getPair(targets, t)));
    putPair(out, t, f64x2.mul(f64x2.mul(getPair(weights, t), both(scale)), slope));
  }
  for (let t = 0; stride > 1 && t < count; t++) {
    const factor = both(scale * get(weights, t) * get(ratios, t));
    for (let k = t * stride; k < (t + 1) * stride; k += 2)
      putPair(out, k, f64x2.mul(factor, getPair(slopes, k)));
  }
}
