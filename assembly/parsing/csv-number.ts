// A field as a number, where the number and one byte give its text back exactly.
import {
  byte,
  COMMA,
  countDigits,
  digit,
  everyByte,
  joinDigits,
  LOWER_E,
  MINUS,
  PLUS,
  POINT,
  ZERO,
} from "./bytes";
import { Limit, scale } from "./decimal";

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

const MAX_PLACES = 31;
/** Longer whole numbers may be codes. */
const MAX_WHOLE_DIGITS = 14;
/** Any number of 15 digits survives a double. */
const SHORT_MANTISSA: u64 = 1000000000000000;
/** Every number of 19 digits fits in 64 bits. */
const MAX_DIGITS = 19;

/**
 * Reads the text from `start` to `end`, and stores its digits or its value at `out`. Returns its form, which is
 * `Listed` if it is not such a number. Eight bytes past `end` must be readable.
 */
// @inline
export function packNumber(powers: usize, start: usize, end: usize, out: usize): i32 {
  const negative = byte(start) == MINUS;
  const first = start + usize(negative);
  let p = first;
  let mantissa: u64 = 0;
  for (; p < end && digit(p) <= 9; p++) mantissa = 10 * mantissa + digit(p);
  const whole = (p - first) as i32;
  if (whole == 0 || whole > MAX_WHOLE_DIGITS || (whole > 1 && byte(first) == ZERO)) return Notation.Listed;

  const mark = p < end ? byte(p) : 0;
  let places = 0;
  if (mark == POINT || mark == COMMA) {
    const fraction = ++p;
    if (mantissa == 0) while (p < end && byte(p) == ZERO) p++;
    const zeros = byte(first) == ZERO ? 1 + ((p - fraction) as i32) : 0;
    for (; p + 8 <= end; p += 8) {
      const digits = load<u64>(p) ^ everyByte(ZERO);
      if (countDigits(digits) < 8) break;
      mantissa = 100000000 * mantissa + joinDigits(digits);
    }
    for (; p < end && digit(p) <= 9; p++) mantissa = 10 * mantissa + digit(p);
    places = (p - fraction) as i32;
    if (places == 0 || places > MAX_PLACES || whole + places - zeros > MAX_DIGITS) return Notation.Listed;
  }
  // An integer array has no −0.
  if (negative && mantissa == 0) return Notation.Listed;

  let notation: i32 = mark == COMMA ? Notation.Comma : Notation.Point;
  let exponent = -places;
  if (p < end) {
    const sign = byte(p + 1);
    const isExponent = p + 4 == end && (byte(p) | 32) == LOWER_E && (sign == MINUS || sign == PLUS);
    if (!isExponent || digit(p + 2) > 9 || digit(p + 3) > 9) return Notation.Listed;
    const size = (10 * digit(p + 2) + digit(p + 3)) as i32;
    if (whole > 1 || byte(first) == ZERO || mark == COMMA || (size == 0 && sign == MINUS))
      return Notation.Listed;
    exponent += sign == MINUS ? -size : size;
    notation = byte(p) == LOWER_E ? Notation.LowerExponent : Notation.UpperExponent;
  } else if (mantissa < SHORT_MANTISSA && places <= Limit.ExactPower) {
    const digits = mantissa as i64;
    store<f64>(out, (negative ? -digits : digits) as f64);
    return notation + places;
  } else notation += Notation.LongPoint;

  const value = scale(powers, mantissa, exponent, false, true);
  store<f64>(out, negative ? -value : value);
  return Number.isNaN(value) ? Notation.Listed : notation + places;
}
