// Finds the words of an explanation in the text as it was typed.

export interface Piece {
  text: string;
  /** What this occurrence adds to the score. */
  amount: number;
}

/** As the library splits words, but keeping whole what is drawn as one: an emoji with its modifiers, or a letter with its marks. */
const PIECE = new RegExp(
  [
    String.raw`[\p{sc=Katakana}ーｰﾞﾟ]+`,
    String.raw`(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}])[\p{L}\p{Nd}]\p{M}*)+`,
    String.raw`\s+`,
    String.raw`\p{RI}{2}`,
    String.raw`.(?:\p{M}|\p{EMod}|\u200d.)*`,
  ].join("|"),
  "gsu",
);

const fold = (text: string) =>
  text.normalize("NFKC").toUpperCase().toLowerCase().normalize().replaceAll("\u0307", "").replace("’", "'");

/** The pieces join to make the text. A word's amount is shared among its occurrences. */
export function highlight(text: string, amounts: Map<string, number>): Piece[] {
  const pieces = (text.match(PIECE) ?? []).map((piece) => {
    const folded = fold(piece);
    return { text: piece, words: /^[\p{L}\p{Nd}]/u.test(folded) ? [folded] : [...folded] };
  });
  const counts = new Map<string, number>();
  for (const word of pieces.flatMap(({ words }) => words)) counts.set(word, (counts.get(word) ?? 0) + 1);
  const share = (word: string) => (amounts.get(word) ?? 0) / (counts.get(word) as number);
  return pieces.map(({ text, words }) => ({
    text,
    amount: words.reduce((sum, word) => sum + share(word), 0),
  }));
}
