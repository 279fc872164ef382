// Delimited text to packed columns, a window at a time. It takes the regular rows, and stops at any other for
// the host to read. Line ends are LF alone. An LF must follow the window, and 32 more bytes be readable.
import { atInt } from "../math/lanes";
import { byte, LF, QUOTE, SPACE, TAB } from "./bytes";
import { Notation, packNumber, packShortNumber } from "./csv-number";

@unmanaged
class CsvScanner {
  /** The start of the next row. */
  position: usize;
  end: usize;
  line: i32;
  /** A space stands for any run of spaces and tabs. */
  delimiter: i32;
  quotes: i32;
  width: i32;
  rowCount: i32;
  /** The length of each column in `forms` and `data`. */
  maxRows: i32;
  forms: usize;
  data: usize;
  lines: usize;
  /** The data of the column last resolved, as 32-bit integers, and all the bits set in its numbers' forms. */
  integers: usize;
  formBits: i32;
  /** The distinct texts of each column in this window, as `CsvText` structs. */
  texts: usize;
  textCount: i32;
  maxTexts: i32;
  /** Their bytes, each followed by a zero. */
  pool: usize;
  poolEnd: usize;
  /** A hash table of 1 + each text's index. Its length is a power of two. */
  slots: usize;
  slotCount: i32;
  powers: usize;
}

@unmanaged
class CsvText {
  column: i32;
  /** Whether its quotes are doubled. */
  escaped: i32;
  start: usize;
  length: i32;
  /** Its index in the column's dictionary, which the host fills in. */
  code: i32;
}

/** 2⁶⁴ over the golden ratio, for Fibonacci hashing. */
const GOLDEN: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;
/** 1.5·2⁵². Adding it leaves a whole number in the low bits, at less cost than a checked conversion. */
const ROUNDER: f64 = 6755399441055744;

// @inline
function textAt(scanner: CsvScanner, index: i32): CsvText {
  return changetype<CsvText>(scanner.texts + index * offsetof<CsvText>());
}

/** The first of three bytes from `p` on, sixteen at a time. */
// @inline
function find(p: usize, a: v128, b: v128, c: v128): usize {
  let found = 0;
  for (; !found; p += 16) {
    const bytes = v128.load(p);
    found = i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c)));
  }
  return p - 16 + ctz(found);
}

/** Up to eight of the `left` bytes at `p`, in the high end of a word. */
// @inline
function word(p: usize, left: i32): u64 {
  return load<u64>(p) << (8 * max(0, 8 - left));
}

/** The index of this text of this column, which is added if it is new. */
// @inline
function intern(scanner: CsvScanner, column: i32, escaped: i32, start: usize, length: i32): i32 {
  let hash = (column as u64) * GOLDEN;
  for (let k = 0; k < length; k += 8) hash = (rotl(hash, 29) ^ word(start + k, length - k)) * GOLDEN;
  let slot = (hash >> (33 + clz(scanner.slotCount))) as i32;
  for (; load<i32>(atInt(scanner.slots, slot)); slot = (slot + 1) & (scanner.slotCount - 1)) {
    const index = load<i32>(atInt(scanner.slots, slot)) - 1;
    const known = textAt(scanner, index);
    if (known.length != length || known.column != column || known.escaped != escaped) continue;
    let k = 0;
    while (k < length && word(start + k, length - k) == word(known.start + k, length - k)) k += 8;
    if (k >= length) return index;
  }
  const text = textAt(scanner, scanner.textCount++);
  text.column = column;
  text.escaped = escaped;
  text.start = scanner.poolEnd;
  text.length = length;
  memory.copy(text.start, start, length);
  store<u8>(text.start + length, 0);
  scanner.poolEnd += length + 1;
  store<i32>(atInt(scanner.slots, slot), scanner.textCount);
  return scanner.textCount - 1;
}

// @inline
function isPadding(code: i32): bool {
  return code == SPACE || code == TAB;
}

/** Whether a character that starts with this byte may be white space, which only the host can trim. */
// @inline
function mayBeSpace(code: i32): bool {
  return code < SPACE || code == 0xc2 || (code >= 0xe1 && code <= 0xe3) || code == 0xef;
}

/** Reads one row, or passes an empty one. Returns false, with the position unmoved, if it is not regular. */
// @inline
function scanRow(scanner: CsvScanner): bool {
  const delimiter = scanner.delimiter;
  const aligned = delimiter == SPACE;
  const delimiters = i8x16.splat(delimiter as i8);
  const otherDelimiters = i8x16.splat((aligned ? TAB : delimiter) as i8);
  const lineEnds = i8x16.splat(LF as i8);
  const quotes = i8x16.splat(QUOTE as i8);
  const last = scanner.width - 1;
  const maxRows = scanner.maxRows;
  const data = scanner.data;
  const forms = scanner.forms;
  let p = scanner.position;
  let lines = 1;
  let column = 0;
  let cell = scanner.rowCount;
  let filled = false;
  let surelyFilled = false;
  do {
    // A loop of its own keeps a run of short numbers in registers. The last cell of a row is left for what follows.
    for (; column < last; column++, cell += maxRows) {
      const end = p + ctz(i8x16.bitmask(i8x16.eq(v128.load(p), delimiters)));
      const form = packShortNumber(p, end, data + 8 * cell);
      if (form == Notation.Listed) break;
      store<u8>(forms + cell, form);
      surelyFilled = true;
      p = end + 1;
    }
    while (byte(p) == SPACE || (aligned && byte(p) == TAB)) p++;
    let start = p;
    let end: usize;
    let escaped = 0;
    if (byte(p) == QUOTE && scanner.quotes) {
      start = p + 1;
      for (p = find(start, quotes, lineEnds, lineEnds); ; p = find(p + 1, quotes, lineEnds, lineEnds)) {
        if (p >= scanner.end) return false;
        if (byte(p) == LF) lines++;
        else if (byte(p + 1) != QUOTE) break;
        else {
          escaped = 1;
          p++;
        }
      }
      end = p++;
      while (!aligned && byte(p) != delimiter && isPadding(byte(p))) p++;
      if (byte(p) != delimiter && byte(p) != LF && !(aligned && byte(p) == TAB)) return false;
    } else {
      p = find(p, delimiters, otherDelimiters, lineEnds);
      end = p;
    }
    if (p >= scanner.end) return false;
    while (start < end && isPadding(byte(end - 1))) end--;
    while (start < end && isPadding(byte(start))) start++;

    if (start == end && (aligned || column >= scanner.width)) continue;
    if (column >= scanner.width) return false;
    const out = data + 8 * cell;
    const form = packNumber(scanner.powers, start, end, out);
    store<u8>(forms + cell, form);
    if (form == Notation.Listed) {
      store<f64>(out, intern(scanner, column, escaped, start, (end - start) as i32) as f64);
      if (start < end) {
        filled = true;
        if (!mayBeSpace(byte(start))) surelyFilled = true;
        else if (aligned) return false;
      }
    } else surelyFilled = true;
    column++;
    cell += maxRows;
  } while (byte(p++) != LF);

  if (surelyFilled ? column < scanner.width : filled) return false;
  if (surelyFilled) store<i32>(atInt(scanner.lines, scanner.rowCount++), scanner.line);
  scanner.line += lines;
  scanner.position = p;
  return true;
}

/** Reads rows until the window ends, the output is full, or a row is not regular. */
export function scanCsv(scanner: CsvScanner): void {
  scanner.rowCount = 0;
  scanner.textCount = 0;
  scanner.poolEnd = scanner.pool;
  memory.fill(scanner.slots, 0, 4 * scanner.slotCount);
  while (scanner.rowCount < scanner.maxRows && scanner.textCount + scanner.width <= scanner.maxTexts) {
    if (!scanRow(scanner)) return;
  }
}

/** Gives a column's texts the host's codes. Returns a bound on its data with no more bits, or Infinity for a fraction. */
export function resolveCsvColumn(scanner: CsvScanner, column: i32): f64 {
  const rows = scanner.rowCount;
  const forms = scanner.forms + column * scanner.maxRows;
  const data = scanner.data + 8 * column * scanner.maxRows;
  const integers = scanner.integers;
  let largest: i64 = 0;
  let formBits = 0;
  for (let row = 0; row < rows; row++) {
    const form = byte(forms + row);
    let datum = reinterpret<i64>(load<f64>(data + 8 * row) + ROUNDER) - reinterpret<i64>(ROUNDER);
    if (form == Notation.Listed) {
      datum = textAt(scanner, datum as i32).code;
      store<f64>(data + 8 * row, datum as f64);
    } else formBits |= form;
    store<i32>(atInt(integers, row), datum as i32);
    largest |= abs(datum);
  }
  scanner.formBits = formBits;
  return formBits < Notation.LongPoint ? (largest as f64) : Infinity;
}
