// exp and log1p on two lanes, from Taylor series on a reduced range. Relative error is under 1e-15.
import { both, mulAdd } from "./lanes";

// ln 2 in two parts, the first with enough trailing zeros that k times it is exact.
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
// Adding 1.5·2^52 rounds to a whole number and leaves it in the low bits; 1023 is the exponent's bias.
const ROUNDER = 6755399441055744.0 + 1023;
const EXP_LIMIT = 708.0;

// @inline
function line(x: v128, constant: f64, slope: f64): v128 {
  return mulAdd(x, both(slope), both(constant));
}

/** exp(x) − less, for `less` 0 or 1 (which is expm1). exp is 0 below −708 and level above 708. */
// @inline
export function expLess(x: v128, less: f64): v128 {
  const bounded = f64x2.pmin(x, both(EXP_LIMIT));
  const rounded = mulAdd(bounded, both(Math.LOG2E), both(ROUNDER));
  const k = f64x2.sub(rounded, both(ROUNDER));
  const r = mulAdd(k, both(-LN2_LOW), mulAdd(k, both(-LN2_HIGH), bounded));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = mulAdd(line(r, 1.0 / 24, 1.0 / 120), r2, line(r, 1.0 / 2, 1.0 / 6));
  const middle = mulAdd(line(r, 1.0 / 40320, 1.0 / 362880), r2, line(r, 1.0 / 720, 1.0 / 5040));
  const high = mulAdd(both(1.0 / 479001600), r2, line(r, 1.0 / 3628800, 1.0 / 39916800));
  const series = mulAdd(mulAdd(mulAdd(high, r4, middle), r4, low), r2, r);
  const underflow = f64x2.lt(x, both(-EXP_LIMIT));
  const power = i64x2.shl(rounded, 52);
  const result = mulAdd(series, power, less == 0 ? power : f64x2.sub(power, both(less)));
  return less == 0 ? v128.andnot(result, underflow) : v128.bitselect(both(-less), result, underflow);
}

/** log(1 + e) for e in [0, 1], as 2·atanh(s), halving 1 + e first where it is past √2. */
// @inline
export function log1pOfUnit(e: v128): v128 {
  const halved = f64x2.gt(e, both(Math.SQRT2 - 1));
  const shift = v128.and(halved, both(1));
  const s = f64x2.div(f64x2.sub(e, shift), f64x2.add(f64x2.add(e, shift), both(2)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = mulAdd(line(s2, 2.0 / 5, 2.0 / 7), s4, line(s2, 2, 2.0 / 3));
  const middle = mulAdd(line(s2, 2.0 / 13, 2.0 / 15), s4, line(s2, 2.0 / 9, 2.0 / 11));
  const series = mulAdd(mulAdd(line(s2, 2.0 / 17, 2.0 / 19), s8, middle), s8, low);
  return mulAdd(series, s, v128.and(halved, both(Math.LN2)));
}
