// Eight digits at a time, in a 64-bit word. Numbers vary in length, so a loop over single digits would mispredict.
import { ZERO } from "./bytes";

// @inline
function everyByte(value: u64): u64 {
  return ((-1 as u64) / 255) * value;
}

/** Eight bytes as digits. Any other byte comes out above 9. */
// @inline
export function eightDigits(p: usize): u64 {
  return load<u64>(p) ^ everyByte(ZERO);
}

/** How many of the bytes, first to last, are digits. */
// @inline
export function countDigits(digits: u64): i32 {
  return (ctz(((digits + everyByte(118)) | digits) & everyByte(128)) as i32) >> 3;
}

/** The number that the first `count` digits spell, from 1 to 8: neighbours are joined in twos, then fours, then all. */
// @inline
export function joinDigits(digits: u64, count: i32): u32 {
  const twos = (((digits << (64 - 8 * count)) * (10 * 256 + 1)) >> 8) & ((-1 as u64) / 0x101);
  const fours = ((twos * (100 * 65536 + 1)) >> 16) & ((-1 as u64) / 0x10001);
  return (10000 * fours + (fours >> 32)) as u32;
}
