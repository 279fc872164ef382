// tanh in f32, within 3e-6. Lengths are multiples of 4.
import { atFloat, getFour, mulAddFour, putFour } from "./floats";

/** Lambert's continued fraction for tanh(x/2), cut to degrees 5 and 4 and written in x. It reaches 1 at the limit. */
const NUMERATOR = memory.data<f32>([15120, 420, 1]);
const DENOMINATOR = memory.data<f32>([30240, 3360, 30]);
const LIMITS = memory.data<f32>([-7.29, 7.29]);

// @inline
function entry(table: usize, i: i32): v128 {
  return v128.load32_splat(atFloat(table, i));
}

/** Doubles tanh(x/2) = p/q to 2pq/(p² + q²), which shrinks the error where it is largest and cannot pass ±1. */
export function activate(values: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const x = f32x4.pmin(f32x4.pmax(getFour(values, i), entry(LIMITS, 0)), entry(LIMITS, 1));
    const s = f32x4.mul(x, x);
    const p = f32x4.mul(x, mulAddFour(f32x4.add(s, entry(NUMERATOR, 1)), s, entry(NUMERATOR, 0)));
    const q = mulAddFour(
      mulAddFour(s, entry(DENOMINATOR, 2), entry(DENOMINATOR, 1)),
      s,
      entry(DENOMINATOR, 0),
    );
    putFour(values, i, f32x4.div(f32x4.mul(f32x4.add(p, p), q), mulAddFour(p, p, f32x4.mul(q, q))));
  }
}

/** Multiplies by tanh′, which is 1 − tanh². */
export function multiplyBySlopes(deltas: usize, values: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    const value = getFour(values, i);
    const delta = getFour(deltas, i);
    putFour(deltas, i, f32x4.sub(delta, f32x4.mul(f32x4.mul(value, value), delta)));
  }
}
