// How the categories of a column were spelt, for the names of classes and for notes.
import { show } from "../../errors.ts";
import type { Categories } from "./categories.ts";
import { cellText } from "./cells.ts";
import { type Column, codesOf, writtenAt } from "./column.ts";
import { listOf } from "./packed-table.ts";

/** A note names this many merged categories, and stays one line. */
const MERGES_SHOWN = 5;

/** Each category's spellings. The most frequent is first. */
export function spellingsOf(column: Column, { codes, keys, texts, hasMerged }: Categories): string[][] {
  const textAt = (row: number) => cellText(writtenAt(column, row));
  if (!hasMerged) return keys.map((key, code) => [key ? texts[code] : textAt(codes.indexOf(code))]);
  const firstRows: number[] = [];
  const cells = codesOf(column, (row) => firstRows.push(row) - 1);
  const counts = new Int32Array(firstRows.length);
  for (let row = 0; row < cells.length; row++) counts[cells[row]]++;

  const tallies = keys.map(() => new Map<string, number>());
  firstRows.forEach((row, k) => {
    const tally = tallies[codes[row]];
    tally.set(textAt(row), (tally.get(textAt(row)) ?? 0) + counts[k]);
  });
  return tallies.map((tally) =>
    [...tally].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? 1 : -1)).map(([text]) => text),
  );
}

/** `"Aa", "aa" as other spellings of "AA"` for the categories that have several, or undefined if none has. */
export function describeMerges(column: Column, categories: Categories): string | undefined {
  if (!categories.hasMerged) return undefined;
  const merges = spellingsOf(column, categories).filter(
    (all, code) => all.length > 1 && categories.keys[code],
  );
  if (merges.length === 0) return undefined;
  const shown = merges
    .slice(0, MERGES_SHOWN)
    .map(([usual, ...others]) => `${listOf(others.sort())} as other spellings of ${show(usual)}`);
  if (merges.length > MERGES_SHOWN) shown.push(`and ${merges.length - MERGES_SHOWN} more like these`);
  return `${shown.join("; ")} (the option verbatim keeps them apart)`;
}

/** A hint where the missing values that are written out are all one word, such as NA, which may be a name. */
export function describeMissingWord(column: Column, categories: Categories): string {
  const written = spellingsOf(column, categories)[categories.keys.indexOf("")]?.filter(Boolean) ?? [];
  const isWord = written.length === 1 && /^\p{L}+$/u.test(written[0]);
  return isWord ? ` ${show(written[0])} counts as missing (the option verbatim keeps it as a value).` : "";
}
