// LIBSVM text to CSR, a window at a time. A zero byte must follow the window, to end every loop,
// and seven more must be readable.
import { atInt } from "../math/lanes";
import { byte, COLON, CR, digit, HASH, LF, LOWER_E, MINUS, PLUS, POINT, SPACE, TAB } from "./bytes";
import { scale } from "./decimal";
import { countDigits, eightDigits, joinDigits } from "./digits";

@unmanaged
class Scanner {
  /** The next byte to read. */
  position: usize;
  end: usize;
  line: i32;
  /** The last index of the open row, or one of the three states below. */
  previous: i32;
  rowCount: i32;
  entryCount: i32;
  unsortedCount: i32;
  labels: usize;
  /** Each row's first entry, counted within this window. */
  starts: usize;
  /** Less 1, since most files count from 1. */
  indices: usize;
  values: usize;
  /** Pairs of row and line, for the rows whose indices do not ascend. */
  unsorted: usize;
  unsortedLine: i32;
  powers: usize;
  maxIndex: u32;
}

const AFTER_LABEL = -1;
const LINE_START = -2;
const IN_COMMENT = -3;

// @inline
function isSpace(code: i32): bool {
  return code == SPACE || (code >= TAB && code <= CR);
}

/** Writes the number at `start` to `out`. Returns where it ends, or 0 unless it fills the rest of its token. */
// @inline
function readNumber(scanner: Scanner, start: usize, out: usize): usize {
  if (digit(start) <= 9 && byte(start + 1) == SPACE) {
    store<f64>(out, digit(start) as i32 as f64);
    return start + 1;
  }
  const sign = byte(start);
  const first = start + usize(sign == MINUS || sign == PLUS);
  let p = first;
  let mantissa: u64 = 0;
  let exponent = 0;
  let afterPoint = 0;
  let digitsDropped = false;
  for (; ; p++) {
    if (digit(p) > 9) {
      if (afterPoint || byte(p) != POINT) break;
      afterPoint = 1;
    } else if (mantissa < 1000000000000000000) {
      mantissa = 10 * mantissa + digit(p);
      exponent -= afterPoint;
    } else {
      digitsDropped = true;
      exponent += 1 - afterPoint;
    }
  }
  if (p == first + afterPoint) return 0;
  if ((byte(p) | 32) == LOWER_E) {
    const exponentSign = byte(++p);
    p += usize(exponentSign == MINUS || exponentSign == PLUS);
    if (digit(p) > 9) return 0;
    let written = 0;
    for (; digit(p) <= 9; p++) written = min(10 * written + (digit(p) as i32), 100000000);
    exponent += exponentSign == MINUS ? -written : written;
  }
  if (!isSpace(byte(p)) && byte(p) != HASH) return 0;
  const isWhole = exponent == 0 && mantissa >> 53 == 0;
  const size = isWhole
    ? (mantissa as i64 as f64)
    : scale(scanner.powers, mantissa, exponent, digitsDropped, false);
  store<f64>(out, sign == MINUS ? -size : size);
  return p;
}

/**
 * Reads on until a token that is malformed or not all there, and returns 0 with `position` at it.
 * Or stops just after a number that the host must convert, and returns the address to put it at.
 */
export function scanLibsvm(scanner: Scanner): usize {
  let p = scanner.position;
  let previous = scanner.previous;
  let pending: usize = 0;
  while (!pending && p < scanner.end) {
    const first = byte(p);
    if (first == LF || first == CR) {
      if (first == CR && p + 1 == scanner.end) break;
      p += 1 + usize(first == CR && byte(p + 1) == LF);
      scanner.line++;
      previous = LINE_START;
      continue;
    }
    if (first == HASH) previous = IN_COMMENT;
    if (isSpace(first) || previous == IN_COMMENT) {
      p++;
      continue;
    }
    const isLabel = previous == LINE_START;
    const entry = scanner.entryCount;
    let out = scanner.labels + 8 * scanner.rowCount;
    let index: u32 = 0;
    let q = p;
    if (!isLabel) {
      const digits = eightDigits(p);
      const length = countDigits(digits);
      index = joinDigits(digits, length);
      q += length;
      if (q == p || index > scanner.maxIndex || byte(q++) != COLON) break;
      out = scanner.values + 8 * entry;
    }
    q = readNumber(scanner, q, out);
    if (!q) break;
    if (isLabel) store<i32>(atInt(scanner.starts, scanner.rowCount++), entry);
    else {
      store<i32>(atInt(scanner.indices, scanner.entryCount++), index - 1);
      if ((index as i32) <= previous && scanner.unsortedLine != scanner.line) {
        scanner.unsortedLine = scanner.line;
        store<i32>(atInt(scanner.unsorted, scanner.unsortedCount++), scanner.rowCount - 1);
        store<i32>(atInt(scanner.unsorted, scanner.unsortedCount++), scanner.line);
      }
    }
    previous = isLabel ? AFTER_LABEL : index;
    if (Number.isNaN(load<f64>(out))) pending = out;
    p = q + usize(byte(q) == SPACE && !pending);
  }
  scanner.position = p;
  scanner.previous = previous;
  return pending;
}
