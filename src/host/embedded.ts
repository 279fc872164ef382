// WebAssembly as text in the source. Base64 would hide its repeats from gzip, and come out a third larger.

/** Written by scripts/embed-wasm.mjs. */
export interface EmbeddedBinary {
  /** The byte that each rank stands for. Both this and `text` are lists of numbers, as `readNumbers` reads them. */
  byRank: string;
  /** The rank of each byte of the binary. */
  text: string;
  limitsFlagAt: number;
}

const FIRST = 35;
const SYMBOLS = 92;
const SINGLES = SYMBOLS - 2;

/** A number below SINGLES is one character, and any other up to 255 is two. */
function readNumbers(text: string, translation?: Uint8Array): Uint8Array<ArrayBuffer> {
  const numbers = new Uint8Array(text.length);
  let count = 0;
  for (let at = 0; at < text.length; ) {
    let value = text.charCodeAt(at++) - FIRST;
    if (value >= SINGLES) value = SINGLES + (value - SINGLES) * SYMBOLS + text.charCodeAt(at++) - FIRST;
    numbers[count++] = translation ? translation[value] : value;
  }
  return numbers.subarray(0, count);
}

export function bytesOf({ byRank, text }: EmbeddedBinary): Uint8Array<ArrayBuffer> {
  return readNumbers(text, readNumbers(byRank));
}
