// The recursive update on a batch.
import { exponentialRatios } from "../adversary/ratios";
import { applyThreshold } from "../adversary/simplex";
import { addTo, at, get, getInt, put } from "../math/lanes";
import { addScaled } from "../math/vectors";
import { addRows } from "./products";
import { evaluate, Response, Rows, weigh } from "./rows";

/** Room for up to `capacity` sampled rows, a multiple of 4. */
@unmanaged
export class Batch {
  capacity: i32;
  list: usize;
  targets: usize;
  weights: usize;
  losses: usize;
  ratios: usize;
  /** `capacity` rows of slopes for each of the two points. */
  slopes: usize;
}

function gather(out: usize, source: usize, list: usize, count: i32): void {
  for (let t = 0; t < count; t++) put(out, t, get(source, getInt(list, t)));
}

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
  const tilted = rows.response == Response.Tilt;
  evaluate(rows, batch.list, count, x, batch.targets, batch.losses, out);
  if (y && !tilted) gather(batch.ratios, y, batch.list, count);
  else if (rows.response == Response.Exponential)
    exponentialRatios(rows.threshold, batch.losses, count, batch.ratios);
  else applyThreshold(rows.threshold, batch.losses, count, batch.ratios);
  for (let t = 0; y && t < count; t++) {
    if (tilted) addTo(u, 0, scale * get(batch.weights, t) * get(batch.targets, t) * get(out, t));
    else addTo(u, getInt(batch.list, t), scale * rows.count * get(batch.losses, t));
  }
  weigh(
    out,
    count,
    rows.matrix.stride,
    scale,
    batch.weights,
    batch.ratios,
    out,
    tilted ? get(y, 0) : 0,
    batch.targets,
  );
}

/**
 * (v, u) += scale·Σ [∇F(x, y) − ∇F(xBefore, yBefore)] over the first `count` listed rows, in the terms that
 * depend on the data. With y at 0 the weights come from the threshold and u is left alone.
 * With xBefore at 0 nothing is subtracted.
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
  gather(batch.targets, rows.targets, batch.list, count);
  gather(batch.weights, rows.weights, batch.list, count);
  differentiate(rows, batch, count, scale, x, y, u, batch.slopes);
  if (xBefore) {
    const before = at(batch.slopes, batch.capacity * stride);
    differentiate(rows, batch, count, -scale, xBefore, yBefore, u, before);
    addScaled(batch.slopes, batch.slopes, 1, before, count * stride);
  }
  addRows(rows.matrix, batch.list, count, batch.slopes, v);
}
