// Splits a text into terms: words, pairs of words, and the character 4-grams of each word.
// Saved models depend on every rule here. Characters are told apart by fixed ranges, since `\p{L}` and
// `Intl.Segmenter` follow the host's version of Unicode.

/** All but the blocks where Unicode has added cases or compositions since version 13, which hosts would fold differently. */
const FOLDABLE =
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: these are whole blocks, with their marks
  /[^\u1ab0-\u1aff\u0870-\u08ff\u1c89-\u1c8f\u2c2f\ua7c0-\ua7f4\u{10500}-\u{1d3ff}\u{1d800}-\u{1e8ff}]+/gu;

/** Soft hyphens, joiners, marks of direction, variation selectors, and the dot that "İ" leaves on "i". */
const INVISIBLE = /[\xad\u200c-\u200f\u202a-\u202e\u2060-\u206f]|[\ufe00-\ufe0f]|(?:\u0307)/g;

/**
 * A run of digits, letters and marks of the alphabetic scripts, less the punctuation of Arabic, Devanagari and
 * Ethiopic; or a run of katakana. Any other visible character is a word by itself: a punctuation mark, an emoji, a
 * Chinese character, a syllable of hiragana or Hangul. Their pairs then find the words that no space sets apart.
 */
const WORD =
  /[\da-z\u00df-\u00f6\u00f8-\u0608\u0620-\u06d3\u06d5-\u0963\u0966-\u135f\u1369-\u1fff\u2c00-\u2dff\ua000-\uabff]+|[\u30a1-\u30fa\u30fc]+|[^\s\p{Cc}\u200b]/gu;

/** No language stacks so many marks, and normalising them takes quadratic time. A short text is not worth searching. */
const PILE_OF_MARKS = /\p{Gr_Ext}{31,}/gu;

/** By way of upper case, so that "ß" meets "SS". */
function fold(text: string): string {
  const plain = text.length > 1000 ? text.replace(PILE_OF_MARKS, "") : text;
  return plain.normalize("NFKC").toUpperCase().toLowerCase().normalize();
}

export function splitWords(text: string): string[] {
  return text.replace(FOLDABLE, fold).replace(INVISIBLE, "").replaceAll("’", "'").match(WORD) ?? [];
}

/**
 * Visits each term with the word that it came from, and a pair with both. A word's start and end count as
 * characters, and its grams are written as patterns: "card" has "car*", "*card*" and "*ard".
 */
export function forEachTerm(words: string[], visit: (term: string, ...sources: string[]) => void): void {
  words.forEach((word, i) => {
    if (word.length > 2) {
      visit(`${word.slice(0, 3)}*`, word);
      for (let end = 4; end <= word.length; end++) visit(`*${word.slice(end - 4, end)}*`, word);
      visit(`*${word.slice(-3)}`, word);
    }
    visit(word, word);
    if (i > 0) visit(`${words[i - 1]} ${word}`, word, words[i - 1]);
  });
}
