// Decimal digits to the nearest double, as `Number()` gives it.
import { get } from "../math/lanes";

/** The host's table holds 10^e for e up to this size, as the sum of two doubles at pair e + Limit.Power. */
export enum Limit {
  Power = 100,
  ExactPower = 22,
}

// @inline
export function exactPower(powers: usize, exponent: i32): f64 {
  return get(powers, 2 * (Limit.Power + exponent));
}

/** The leading 26 bits, whose products are exact (Dekker). */
// @inline
function upperHalf(a: f64): f64 {
  const spread = 134217729 * a;
  return spread - (spread - a);
}

/**
 * mantissa·10^exponent, rounded once, or NaN where about 100 bits cannot tell which way it rounds.
 * With `reversible`, it is also NaN unless printing the result to as many places gives the same digits.
 */
// @inline
export function scale(
  powers: usize,
  mantissa: u64,
  exponent: i32,
  digitsDropped: bool,
  reversible: bool,
): f64 {
  const size = abs(exponent);
  if (size > Limit.Power) return NaN;
  const a = mantissa as f64;
  // Up to 2⁵² would be exact and reversible, but numbers of 16 and 17 digits come mixed, and should go one way.
  if (mantissa >> 50 == 0 && size <= Limit.ExactPower) {
    const exact = exactPower(powers, size);
    return exponent < 0 ? a / exact : a * exact;
  }
  const pair = 2 * (Limit.Power + exponent);
  const b = get(powers, pair);
  const aUpper = upperHalf(a);
  const bUpper = upperHalf(b);
  const product = a * b;
  let rest = aUpper * bUpper - product + aUpper * (b - bUpper) + (a - aUpper) * bUpper;
  rest += (a - aUpper) * (b - bUpper);
  rest += a * get(powers, pair + 1) + ((mantissa - (a as u64)) as i64 as f64) * b;
  // Dropped digits are under 1e-18 of the mantissa, and the sum above is good to about 1e-30.
  const uncertainty = product * (digitsDropped ? 2e-18 : 1e-27);
  const rounded = product + (rest + uncertainty);
  if (rounded != product + (rest - uncertainty)) return NaN;
  return reversible && abs(product - rounded + rest) + uncertainty >= 0.5 * b ? NaN : rounded;
}
