// g(w) = Σ scale·w²/(1 + αw²): the paper's regulariser, and L2 at α = 0. Any length.
import { addTo, both, get, getPair, mulAdd, put, putPair } from "../math/lanes";
import { addScaled, dot } from "../math/vectors";

export function penalty(w: usize, length: i32, scale: f64, alpha: f64): f64 {
  if (alpha == 0) return scale * dot(w, w, length);
  let sum = 0.0;
  for (let j = 0; j < length; j++) {
    const square = get(w, j) * get(w, j);
    sum += square / (1 + alpha * square);
  }
  return scale * sum;
}

export function addPenaltyGradient(out: usize, w: usize, length: i32, scale: f64, alpha: f64): void {
  if (alpha == 0) {
    addScaled(out, out, 2 * scale, w, length);
    return;
  }
  let j = 0;
  for (; j + 2 <= length; j += 2) {
    const pair = getPair(w, j);
    const denominator = mulAdd(f64x2.mul(pair, pair), both(alpha), both(1));
    putPair(
      out,
      j,
      mulAdd(both(2 * scale), f64x2.div(pair, f64x2.mul(denominator, denominator)), getPair(out, j)),
    );
  }
  if (j < length) {
    const denominator = get(w, j) * get(w, j) * alpha + 1;
    addTo(out, j, 2 * scale * (get(w, j) / (denominator * denominator)));
  }
}

/** Writes g″, which may be negative, and g′/w, the positive curvature of a parabola that lies above g. */
export function penaltyCurvature(
  exact: usize,
  upper: usize,
  w: usize,
  length: i32,
  scale: f64,
  alpha: f64,
): void {
  for (let j = 0; j < length; j++) {
    const scaledSquare = alpha * get(w, j) * get(w, j);
    const inverse = 1 / (1 + scaledSquare);
    const bound = 2 * scale * inverse * inverse;
    put(upper, j, bound);
    put(exact, j, bound * (1 - 3 * scaledSquare) * inverse);
  }
}
