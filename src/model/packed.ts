// Whole numbers, most of them small or zero, as text that JSON can hold and gzip can shrink.
// A code below MAX_RUN stands for a run of code + 1 zeros, and the later ones for 1, −1, 2, −2 and so on.
// A code is any number of leading characters and then one of the FINALS, so the commonest take one character.

const FIRST = 35;
const FINALS = 64;
const LEADERS = 28;
/** Bounds what a text can unpack to, at the cost of a few repeats that gzip removes. */
const MAX_RUN = 32;

function spell(code: number): string {
  let text = String.fromCharCode(FIRST + (code % FINALS));
  for (let rest = Math.floor(code / FINALS); rest > 0; rest = Math.floor((rest - 1) / LEADERS))
    text = String.fromCharCode(FIRST + FINALS + ((rest - 1) % LEADERS)) + text;
  return text;
}

export function pack(numbers: ArrayLike<number>): string {
  const spellings: string[] = [];
  const parts: string[] = [];
  for (let k = 0; k < numbers.length; ) {
    const value = numbers[k++];
    let code = value === 0 ? 0 : MAX_RUN + 2 * Math.abs(value) - (value > 0 ? 2 : 1);
    for (; code < MAX_RUN - 1 && numbers[k] === 0; k++) code++;
    spellings[code] ??= spell(code);
    parts.push(spellings[code]);
  }
  return parts.join("");
}

/** Throws unless the text holds `length` numbers, and takes no memory for a length that it is too short to hold. */
export function unpack<List extends Int8Array | Int32Array | Float64Array>(
  text: string,
  length: number,
  List: new (length: number) => List,
): List {
  const numbers = new List(length > MAX_RUN * text.length ? 0 : length);
  let count = 0;
  for (let at = 0, leading = 0; at < text.length; at++) {
    const symbol = text.charCodeAt(at) - FIRST;
    if (symbol >= FINALS) leading = leading * LEADERS + symbol - FINALS + 1;
    else {
      const code = leading * FINALS + symbol;
      leading = 0;
      if (code < MAX_RUN) count += code + 1;
      else numbers[count++] = (code & 1 ? -1 : 1) * (((code - MAX_RUN) >> 1) + 1);
    }
  }
  if (count !== length) throw new Error(`its rounded weights have ${count} entries, not ${length}`);
  return numbers;
}
