// exp and log1p on two lanes, from Taylor series on a reduced range. Relative error is under 1e-15.
// Constants are read from memory: V8 rebuilds a vector literal, in three instructions, at every use.
import { at, mulAdd } from "./lanes";

/** 1/k!, from k = 2. */
// biome-ignore format: a table
const EXP_SERIES = memory.data<f64>([
  1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
  1.0 / 39916800, 1.0 / 479001600,
]);
/** 2/(2k + 1) */
// biome-ignore format: a table
const ATANH_SERIES = memory.data<f64>([
  2.0, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19,
]);
export const ONE = memory.data<f64>([1.0]);
const EXP_RANGE = memory.data<f64>([-708.0, 708.0]);
const LOG2E = memory.data<f64>([1.4426950408889634]);
/** ln 2; then in two parts, the first with enough trailing zeros that its multiples are exact. */
const LN2 = memory.data<f64>([0.6931471805599453, 0.6931471803691238, 1.9082149292705877e-10]);
/** Adding 1.5·2^52 rounds to a whole number and leaves it in the low bits; 1023 is the exponent's bias. */
const ROUNDER = memory.data<f64>([6755399441055744.0 + 1023]);
const SQRT2_LESS_ONE = memory.data<f64>([0.41421356237309503]);

// @inline
export function constant(table: usize, i: i32 = 0): v128 {
  return v128.load64_splat(at(table, i));
}

/** Four terms of a series from term i, paired so that they need not wait on each other. */
// @inline
function cubic(series: usize, i: i32, x: v128, square: v128): v128 {
  return mulAdd(line(series, i + 2, x), square, line(series, i, x));
}

// @inline
function line(series: usize, i: i32, x: v128): v128 {
  return mulAdd(x, constant(series, i + 1), constant(series, i));
}

/** exp(x), which is 0 below −708 and level above 708; or exp(x) − 1, exact near 0. */
// @inline
export function exponential(x: v128, lessOne: bool = false): v128 {
  const bounded = f64x2.pmin(x, constant(EXP_RANGE, 1));
  const rounded = mulAdd(bounded, constant(LOG2E), constant(ROUNDER));
  const minusK = f64x2.sub(constant(ROUNDER), rounded);
  const r = mulAdd(minusK, constant(LN2, 2), mulAdd(minusK, constant(LN2, 1), bounded));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const high = mulAdd(constant(EXP_SERIES, 10), r2, line(EXP_SERIES, 8, r));
  const rest = mulAdd(mulAdd(high, r4, cubic(EXP_SERIES, 4, r, r2)), r4, cubic(EXP_SERIES, 0, r, r2));
  const underflow = f64x2.lt(x, constant(EXP_RANGE));
  const series = v128.andnot(mulAdd(rest, r2, r), underflow);
  const power = v128.andnot(i64x2.shl(rounded, 52), underflow);
  return mulAdd(series, power, lessOne ? f64x2.sub(power, constant(ONE)) : power);
}

/** log(1 + e) for e in [0, 1], as 2·atanh(s), halving 1 + e first where it is past √2. */
// @inline
export function log1pOfUnit(e: v128): v128 {
  const halved = f64x2.gt(e, constant(SQRT2_LESS_ONE));
  const shift = v128.and(halved, constant(ONE));
  const s = f64x2.div(f64x2.sub(e, shift), f64x2.add(f64x2.add(e, constant(ATANH_SERIES)), shift));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const high = mulAdd(line(ATANH_SERIES, 8, s2), s8, cubic(ATANH_SERIES, 4, s2, s4));
  return mulAdd(mulAdd(high, s8, cubic(ATANH_SERIES, 0, s2, s4)), s, v128.and(halved, constant(LN2)));
}
