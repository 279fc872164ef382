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
