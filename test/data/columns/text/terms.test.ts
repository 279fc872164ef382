import { expect, test } from "vitest";
import { splitWords } from "../../../../src/data/columns/text/terms.ts";

// Saved models hold terms, so these may never change.
test.each([
  ["English", "Where's my card?! £20.50", "where ' s my card ? ! £ 20 . 50"],
  ["Chinese", "很快，好吃 wifi好", "很 快 , 好 吃 wifi 好"],
  ["Japanese", "ｺｰﾋｰを飲む。", "コーヒー を 飲 む 。"],
  ["Korean", "좋은 영화", "좋 은 영 화"],
  ["Thai", "อร่อยมาก\u200bครับ ดี", "อร่อยมาก ครับ ดี"],
  ["Russian", "Ещё «Раз»", "ещё « раз »"],
  ["Arabic", "أين بطاقتي؟ شكرًا،", "أين بطاقتي ؟ شكرًا ،"],
  ["Hindi", "मेरा कार्ड कहाँ है।", "मेरा कार्ड कहाँ है ।"],
  ["Tamil", "நன்றி நண்பா", "நன்றி நண்பா"],
  ["emoji", "ok👍🏽❤️👩‍💻", "ok 👍 🏽 ❤ 👩 💻"],
  ["control characters", "a\0b\x1b[1m\tc\x85d", "a b [ 1m c d"],
])("the words of %s", (_, text, words) => {
  expect(splitWords(text).join(" ")).toBe(words);
});

test.each([
  ["café", "cafe\u0301"],
  ["CAFÉ 12", "ｃａｆé　１２"],
  ["Straße", "STRASSE"],
  ["İstanbul ılık", "istanbul ILIK"],
  ["οδός", "ΟΔΌΣ"],
  ["한국", "한국".normalize("NFD")],
  ["don’t", "don't"],
  ["𝐛𝐨𝐥𝐝 ﬁne", "bold fine"],
  ["co\u00adoperate", "\u200ecooperate\ufeff"],
])("%s and %s agree", (a, b) => {
  expect(splitWords(a)).toEqual(splitWords(b));
});

test("characters that only a newer Unicode folds are left as they are, as an older host must leave them", () => {
  // Capitals of versions 14 and 16, a modifier letter of 14, an outlined letter of 16 and a Garay capital of 16.
  for (const character of ["\u2c2f", "\ua7cb", "\ua7f2", "\u{1ccd6}", "\u{10d50}"]) {
    expect(splitWords(character)).toEqual([character]);
  }
});

test("a pile of marks is dropped, and a few are kept", () => {
  expect(splitWords(`a${"\u0301\u0323".repeat(2 ** 18)} e\u0302\u0323`)).toEqual(["a", "ệ"]);
});
