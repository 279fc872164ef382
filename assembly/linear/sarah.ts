// The recursive update on a batch.
import { Batch, gatherBatch, weighBatch } from "../adversary/batch";
import { at } from "../math/lanes";
import { addScaled } from "../math/vectors";
import { addRows } from "./products";
import { evaluate, Rows, weigh } from "./rows";

/** Writes the rows' multiples in scale·∇ₓF to `out`, and adds their part of scale·∇_yF to u. */
function differentiate(
  rows: Rows,
  batch: Batch,
  count: i32,
  scale: f64,
  x: usize,
  y: usize,
  u: usize,
  out: usize,
): void {
  evaluate(rows, batch.list, count, x, batch.targets, batch.losses, out, rows.panels);
  const dual = weighBatch(batch, count, scale, y, u, out);
  weigh(out, count, rows.matrix.stride, scale, batch.weights, batch.ratios, out, dual, batch.targets);
}

/**
 * (v, u) += scale·Σ [∇F(x, y) − ∇F(xBefore, yBefore)] over the first `count` listed rows, in the terms that
 * depend on the data. With xBefore at 0 nothing is subtracted.
 */
export function sarahUpdate(
  rows: Rows,
  batch: Batch,
  count: i32,
  scale: f64,
  x: usize,
  y: usize,
  xBefore: usize,
  yBefore: usize,
  v: usize,
  u: usize,
): void {
  const stride = rows.matrix.stride;
  const multiples = rows.batchSlopes;
  gatherBatch(batch, count);
  differentiate(rows, batch, count, scale, x, y, u, multiples);
  if (xBefore) {
    const before = at(multiples, batch.capacity * stride);
    differentiate(rows, batch, count, -scale, xBefore, yBefore, u, before);
    addScaled(multiples, multiples, 1, before, count * stride);
  }
  addRows(rows.matrix, batch.list, count, multiples, v, rows.panels);
}
