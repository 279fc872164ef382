// A field as a number, where the number and one byte give its text back exactly.
import { byte, COMMA, digit, LOWER_E, MINUS, PLUS, POINT, ZERO } from "./bytes";
import { exactPower, Limit, scale } from "./decimal";
import { countDigits, eightDigits, joinDigits } from "./digits";

/** How a cell is held. A cell's form is its notation plus its number of decimal places, up to 31. */
export enum Notation {
  /** Up to 15 digits, held as a whole number: "3.10" is 310 with two places. */
  Point = 0,
  Comma = 32,
  /** More digits, held as the number itself. So are those below. */
  LongPoint = 64,
  LongComma = 96,
  /** As C writes them: 1.5e-05 and 1.5E-05. */
  LowerExponent = 128,
  UpperExponent = 160,
  /** A number that never was text. */
  Given = 192,
  /** Anything else, held as an index into a dictionary. */
  Listed = 224,
}

/** Longer whole numbers may be codes. */
const MAX_WHOLE_DIGITS = 14;
/** Any number of 15 digits survives a double. */
const SHORT_MANTISSA: u64 = 1000000000000000;
/** Every number of 19 digits fits in 64 bits. */
const MAX_MANTISSA = 1e19;

/** Sixteen bytes as digits. Any other byte comes out above 9. */
// @inline
function digitsAt(p: usize): v128 {
  return i8x16.sub(v128.load(p), i8x16.splat(ZERO as i8));
}

/** A bit for each byte that is a digit. */
// @inline
function digitMask(digits: v128): i32 {
  return i8x16.bitmask(i8x16.eq(digits, i8x16.min_u(digits, i8x16.splat(9))));
}

/** The number that the first `count` digits spell, where a mark after the first `whole` of them is passed over. */
// @inline
function join(digits: v128, count: i32, whole: i32): u64 {
  // The digits move to the end of the vector. A negative index gives a zero.
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const positions = i8x16.add(lanes, i8x16.splat((count - 16) as i8));
  const ones = i8x16.swizzle(
    digits,
    i8x16.sub(positions, i8x16.gt_s(positions, i8x16.splat((whole - 1) as i8))),
  );
  // Neighbours are joined in twos, fours, eights, then all.
  const twos = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat((1 << 16) + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat((1 << 16) + 10000));
  return (i32x4.extract_lane(eights, 0) as u64) * 100000000 + (i32x4.extract_lane(eights, 1) as u64);
}

/** The exponent in "e-05", which must be all that is left; `i32.MAX_VALUE` if it is anything else. */
// @inline
function readExponent(p: usize, end: usize): i32 {
  const sign = byte(p + 1);
  const size = (10 * digit(p + 2) + digit(p + 3)) as i32;
  const isSigned = i32(sign == PLUS) | (i32(sign == MINUS) & i32(size > 0));
  const isExponent = p + 4 == end && (byte(p) | 32) == LOWER_E && digit(p + 2) <= 9 && digit(p + 3) <= 9;
  return isExponent && isSigned ? size * (1 - 2 * i32(sign == MINUS)) : i32.MAX_VALUE;
}

/**
 * Reads the text from `start` to `end`, and stores its digits or its value at `out`. Returns its form, which is
 * `Listed` if it is not such a number. The byte at `end` must be no digit or minus sign, and 32 more be readable.
 * Signs and lengths vary from row to row, so no branch depends on them.
 */
// @inline
export function packNumber(powers: usize, start: usize, end: usize, out: usize): i32 {
  const negative = i32(byte(start) == MINUS);
  const first = start + negative;
  if (digit(first) > 9) return Notation.Listed;
  const length = (end - first) as i32;
  const head = digitsAt(first);
  const others = ~(digitMask(head) | (length > 15 ? digitMask(digitsAt(first + 16)) << 16 : 0));
  const whole = ctz(others);
  const mark = byte(first + whole);
  const hasMark = i32(whole < length) & (i32(mark == POINT) | i32(mark == COMMA));
  const places = hasMark * (ctz(others & (others - 1)) - whole - 1);
  const count = whole + places;
  const startsWithZero = i32(byte(first) == ZERO);
  if (i32(whole > MAX_WHOLE_DIGITS) | (i32(whole > 1) & startsWithZero) | i32(places < hasMark)) {
    return Notation.Listed;
  }

  let mantissa = join(head, min(count, 15), whole);
  if (length > 15) {
    const rest = min(max(count - 15, 0), 16);
    const shift = exactPower(powers, rest);
    if ((mantissa as i64 as f64) * shift >= MAX_MANTISSA) return Notation.Listed;
    mantissa = mantissa * (shift as i64) + join(digitsAt(first + 16), rest, 16);
  }
  // An integer array has no −0.
  if (negative & i32(mantissa == 0)) return Notation.Listed;

  const sign = 1 - 2 * negative;
  let notation = Notation.Comma * (hasMark & i32(mark == COMMA));
  let exponent = 0;
  if (count + hasMark < length) {
    const letter = first + count + hasMark;
    exponent = readExponent(letter, end);
    if (exponent == i32.MAX_VALUE || whole > 1 || startsWithZero || notation) return Notation.Listed;
    // The nearest double to a long 1.000…e+23 may be printed as 9.999…e+22.
    if (mantissa >= SHORT_MANTISSA && (mantissa as f64) == exactPower(powers, places)) return Notation.Listed;
    notation = byte(letter) == LOWER_E ? Notation.LowerExponent : Notation.UpperExponent;
  } else if (mantissa < SHORT_MANTISSA && places <= Limit.ExactPower) {
    store<f64>(out, ((mantissa as i64) * sign) as f64);
    return notation + places;
  } else notation += Notation.LongPoint;

  const value = scale(powers, mantissa, exponent - places, false, true);
  store<f64>(out, value * (sign as f64));
  return Number.isNaN(value) ? Notation.Listed : notation + places;
}

/** `packNumber` for the commonest cells, in a third of the instructions: up to eight digits, and perhaps a point. */
// @inline
export function packShortNumber(start: usize, end: usize, out: usize): i32 {
  // With a sign and a point.
  if (end > start + 10) return Notation.Listed;
  const negative = i32(byte(start) == MINUS);
  const first = start + negative;
  let digits = eightDigits(first);
  const whole = countDigits(digits);
  if (i32(whole == 0) | (i32(whole > 1) & i32(byte(first) == ZERO))) return Notation.Listed;
  let count = whole;
  if (first + whole != end) {
    const fraction = (-1 as u64) << (8 * whole);
    digits = (digits & ~fraction) | (eightDigits(first + 1) & fraction);
    count = countDigits(digits);
    if (byte(first + whole) != POINT || count <= whole || first + count + 1 != end) return Notation.Listed;
  }
  const size = joinDigits(digits, count) as i32;
  if (size < negative) return Notation.Listed;
  store<f64>(out, ((size ^ -negative) + negative) as f64);
  return count - whole;
}
