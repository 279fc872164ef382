// A column as categories: which cells count as the same value, and how each value is shown.
import { invalidData, show } from "../../errors.ts";
import { cellText, isDate } from "./cells.ts";
import { type Column, codeReader, columnOf, keyAt, listedCells, writtenAt } from "./column.ts";
import { listOf, type PackedTable } from "./packed-table.ts";
import { positionFinder } from "./roles.ts";

/** A note names this many merged categories, and stays one line. */
const MERGES_SHOWN = 5;

/** The categories that occur, in order of appearance. */
export interface Categories {
  /** Each row's index in `keys`. */
  codes: Int32Array;
  /** Equal for values that mean the same, in this table or another. "" stands for missing. */
  keys: string[];
  /** Each category's most frequent spelling. */
  texts: string[];
  /** All the spellings of the categories that have several, by code. */
  spellings: Map<number, Set<string>>;
}

export function categorise(column: Column, verbatim = false): Categories {
  const codes = new Int32Array(column.forms.length);
  const firstRows: number[] = [];
  codeReader(column, (row) => firstRows.push(row) - 1)(0, codes.length, codes, 0, 1);
  const counts = new Int32Array(firstRows.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;

  const found = new Map<string, number>();
  const texts: string[] = [];
  const textCounts: number[] = [];
  const spellings = new Map<number, Set<string>>();
  const merged = firstRows.map((row, k) => {
    const key = keyAt(column, row, verbatim);
    const text = verbatim ? key : cellText(writtenAt(column, row)).trim();
    const code = found.get(key) ?? found.size;
    if (code === found.size) found.set(key, code);
    else if (text !== texts[code])
      spellings.set(code, (spellings.get(code) ?? new Set([texts[code]])).add(text));
    const lead = counts[k] - (textCounts[code] ?? 0);
    if (lead > 0 || (lead === 0 && text > texts[code])) {
      texts[code] = text;
      textCounts[code] = counts[k];
    }
    return code;
  });
  if (found.size < merged.length)
    for (let row = 0; row < codes.length; row++) codes[row] = merged[codes[row]];
  return { codes, keys: [...found.keys()], texts, spellings };
}

export function holdsObjects(cells: unknown[]): boolean {
  return cells.some((cell) => cell && typeof cell === "object" && !isDate(cell));
}

function shownCategories(column: Column, verbatim: boolean, option: string): Categories {
  if (holdsObjects(listedCells(column))) invalidData(`${option} must be numbers or text, not objects`);
  const categories = categorise(column, verbatim);
  const missing = categories.keys.indexOf("");
  if (missing >= 0) categories.texts[missing] = "(missing)";
  return categories;
}

/** The categories of a list with one value a row, exactly as given. `option` names it in an error. */
export function listCategories(values: ArrayLike<unknown>, option = "groups"): Categories {
  return shownCategories(columnOf(values), true, option);
}

/** The categories of any column, dropped or not. `option` is the one that named it. */
export function columnCategories(table: PackedTable, column: string | number, option = "groups") {
  const position = positionFinder(table)(column, option);
  const name = table.names[position];
  const verbatim = table.roles?.verbatim?.includes(name) ?? false;
  return { ...shownCategories(table.columns[position], verbatim, option), name, verbatim };
}

/** `"Aa", "aa" as other spellings of "AA"` for the categories that have several, or undefined if none has. */
export function describeMerges({ keys, texts, spellings }: Categories): string | undefined {
  const merges = [...spellings].filter(([code]) => keys[code] !== "");
  if (merges.length === 0) return undefined;
  const shown = merges.slice(0, MERGES_SHOWN).map(([code, all]) => {
    const others = [...all].filter((text) => text !== texts[code]);
    return `${listOf(others)} as other spellings of ${show(texts[code])}`;
  });
  if (merges.length > MERGES_SHOWN) shown.push(`and ${merges.length - MERGES_SHOWN} more like these`);
  return `${shown.join("; ")} (the option verbatim keeps them apart)`;
}

/** A hint where the missing values are all one word, such as NA, which may be a name. Otherwise "". */
export function describeMissingWord({ keys, texts, spellings }: Categories): string {
  const code = keys.indexOf("");
  const isWord = code >= 0 && !spellings.has(code) && /^\p{L}+$/u.test(texts[code]);
  return isWord ? ` ${show(texts[code])} counts as missing (the option verbatim keeps it as a value).` : "";
}
