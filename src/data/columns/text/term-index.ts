// Numbers the terms that `forEachTerm` visits, for a fit. A term is hashed as three integers, and spelt out only on
// request, which is several times as fast as a string for each occurrence.
import { withRoom } from "./text.ts";

/** A word is its last character after a shorter word, as in a trie. A pair is two words, and a gram two halves. */
export const WORD = 0;
const PAIR = 1;
const GRAM = 2;

/** Terms that first occur after this many are not told apart. A common term has occurred long before. */
const MAX_IDS = 2 ** 22;
/** The id of every term that there is no room for. */
export const UNKNOWN = 0;
const NO_WORD = -1;
const SPACE = 32;

export class TermIndex {
  /** The kind and the two parts of each id. */
  readonly keys = [WORD, NO_WORD, 0];
  size = 1;
  /** The ids of the terms that have been read, with repeats, up to `end`. */
  found = new Int32Array(0);
  end = 0;
  /** Ids by hash, with linear probing. At most half full. */
  private slots = new Int32Array(256);

  /** Adds to `found` each word's grams, the word, and its pair with the word before. */
  read(words: string[]): void {
    let { found, end } = this;
    let previous = NO_WORD;
    for (const word of words) {
      const { length } = word;
      found = withRoom(found, end + length + 2);
      let id = NO_WORD;
      // The last four characters, in two halves. The word's start and end count as spaces.
      let left = 0;
      let right = SPACE;
      for (let i = 0; i <= length; i++) {
        const code = i < length ? word.charCodeAt(i) : SPACE;
        if (i < length) id = this.id(WORD, id, code);
        left = (left << 16) | (right >>> 16);
        right = (right << 16) | code;
        if (i > 1 && length > 2) found[end++] = this.id(GRAM, left, right);
      }
      found[end++] = id;
      if (previous !== NO_WORD) found[end++] = this.id(PAIR, previous, id);
      previous = id;
    }
    this.found = found;
    this.end = end;
  }

  spell(id: number): string {
    const { keys } = this;
    const first = keys[3 * id + 1];
    const second = keys[3 * id + 2];
    if (keys[3 * id] === PAIR) return `${this.spell(first)} ${this.spell(second)}`;
    if (keys[3 * id] === GRAM) {
      const gram = String.fromCharCode(first >>> 16, first, second >>> 16, second);
      return gram[0] === " " ? `${gram.slice(1)}*` : gram[3] === " " ? `*${gram.slice(0, 3)}` : `*${gram}*`;
    }
    let word = "";
    for (let at = id; at !== NO_WORD; at = keys[3 * at + 1])
      word = String.fromCharCode(keys[3 * at + 2]) + word;
    return word;
  }

  private id(kind: number, first: number, second: number): number {
    const { slots, keys, size } = this;
    const slot = this.slotOf(kind, first, second);
    if (slots[slot] || size >= MAX_IDS) return slots[slot];
    slots[slot] = this.size++;
    keys.push(kind, first, second);
    if (2 * size >= slots.length) {
      this.slots = new Int32Array(4 * slots.length);
      for (let id = 1; id <= size; id++)
        this.slots[this.slotOf(keys[3 * id], keys[3 * id + 1], keys[3 * id + 2])] = id;
    }
    return size;
  }

  /** The slot that holds the term, or else the empty one where it belongs. */
  private slotOf(kind: number, first: number, second: number): number {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    // Multiplicative hashing: the high bits of the product depend on all of the key's.
    let slot = Math.imul(Math.imul(first, 0x85ebca6b) + second + kind, 0x9e3779b1) >>> Math.clz32(mask);
    for (; slots[slot]; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot];
      if (keys[at + 2] === second && keys[at + 1] === first && keys[at] === kind) break;
    }
    return slot;
  }
}
