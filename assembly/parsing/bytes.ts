export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const POINT = 46;
export const ZERO = 48;
export const COLON = 58;
export const LOWER_E = 101;

// @inline
export function byte(address: usize): i32 {
  return load<u8>(address);
}

/** Above 9 for any other byte. */
// @inline
export function digit(address: usize): u32 {
  return byte(address) - ZERO;
}

// @inline
export function everyByte(value: u64): u64 {
  return ((-1 as u64) / 255) * value;
}

/** How many of eight bytes, first to last, are below 10. Numbers vary in length, so a loop would mispredict. */
// @inline
export function countDigits(digits: u64): i32 {
  return (ctz(((digits + everyByte(118)) | digits) & everyByte(128)) as i32) >> 3;
}

/** The number that eight digits spell: neighbours are joined in twos, then fours, then all. */
// @inline
export function joinDigits(digits: u64): u32 {
  const twos = (10 * digits + (digits >> 8)) & ((-1 as u64) / 0x101);
  const fours = (100 * twos + (twos >> 16)) & ((-1 as u64) / 0x10001);
  return (10000 * fours + (fours >> 32)) as u32;
}
