// Splits a text into terms: words, pairs of words, and the character n-grams of each word.
// Saved models depend on every rule here. Characters are told apart by fixed ranges, since `\p{L}` and
// `Intl.Segmenter` follow the host's version of Unicode.

/** All but the blocks where Unicode has added cases or compositions since version 13, which hosts would fold differently. */
const FOLDABLE =
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: these are whole blocks, with their marks
  /[^\u1ab0-\u1aff\u0870-\u08ff\u1c89-\u1c8f\ua7c0-\ua7f4\u{10500}-\u{1d3ff}\u{1d800}-\u{1e8ff}]+/gu;

/** Soft hyphens, joiners, marks of direction, variation selectors, and the dot that "İ" leaves on "i". */
const INVISIBLE = /[\xad\u200c-\u200f\u202a-\u202e\u2060-\u206f]|[\ufe00-\ufe0f]|(?:\u0307)/g;

/**
 * A run of digits, letters and marks of the alphabetic scripts, less the punctuation of Arabic, Devanagari and
 * Ethiopic; or a run of katakana. Any other visible character is a word by itself: a punctuation mark, an emoji, a
 * Chinese character, a syllable of hiragana or Hangul. Their pairs then find the words that no space sets apart.
 */
const WORD =
  /[\da-zß-öø-\u0608\u0620-\u06d3\u06d5-\u0963\u0966-\u135f\u1369-\u1fff\u2c00-\u2dff\ua000-\uabff]+|[ァ-ヺー]+|[^\s\p{Cc}\u200b]/gu;

const SHORTEST_GRAM = 3;
const LONGEST_GRAM = 4;

/** By way of upper case, so that "ß" meets "SS". */
function fold(text: string): string {
  return text.normalize("NFKC").toUpperCase().toLowerCase().normalize();
}

export function splitWords(text: string): string[] {
  return text.replace(FOLDABLE, fold).replace(INVISIBLE, "").replaceAll("’", "'").match(WORD) ?? [];
}

export function pairOf(first: string, second: string): string {
  return `${first} ${second}`;
}

/**
 * The word, then its n-grams, in which its start and its end count as characters. They are written as patterns:
 * "card" gives "ca*", "*car*", "*ard*", "*rd", "car*", "*card*" and "*ard".
 */
export function termsOf(word: string): string[] {
  const terms = [word];
  // Half of a surrogate pair is no character.
  if (word >= "\ud800") return terms;
  for (let size = SHORTEST_GRAM; size <= LONGEST_GRAM && size < word.length + 2; size++) {
    terms.push(`${word.slice(0, size - 1)}*`, `*${word.slice(1 - size)}`);
    for (let start = 0; start + size <= word.length; start++)
      terms.push(`*${word.slice(start, start + size)}*`);
  }
  return terms;
}

export function isGram(term: string): boolean {
  return term.length > 1 && term.includes("*") && !term.includes(" ");
}
