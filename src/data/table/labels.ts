// A table's label column.
import { show } from "../../errors.ts";
import { Notation } from "../../wasm/layouts.generated.ts";
import { categorise } from "./categories.ts";
import { cellKey, cellNumber, isGap, isGapKey } from "./cells.ts";
import { type Column, cellsOf, listedCells, numbersOf } from "./column.ts";
import { hasFewValues } from "./column-kinds.ts";
import type { PackedTable } from "./packed-table.ts";
import { kindsOf } from "./roles.ts";
import { spelledNumbersOf } from "./spelled-numbers.ts";
import { describeMerges, describeMissingWord, spellingsOf } from "./spellings.ts";

export type Label = number | string | boolean;

/** Digits that a number would not give back: "007", and whole numbers past 2⁵³. */
function isCode(cell: unknown): boolean {
  if (typeof cell !== "string" && typeof cell !== "bigint") return false;
  const text = String(cell).trim();
  if (Number.isNaN(cellNumber(text))) return false;
  return /^[+-]?0\d/.test(text) || (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text)));
}

function labelColumn({ names, columns, roles }: PackedTable): Column | undefined {
  return columns[names.indexOf(roles?.label as string)];
}

/** Each class in its most frequent spelling, so that "Yes" and "yes " are one. */
function textLabels(column: Column, verbatim: boolean, isMissing = (key: string): boolean => key === "") {
  const categories = categorise(column, verbatim);
  const { codes, keys } = categories;
  const texts = verbatim ? keys : spellingsOf(column, categories).map(([usual]) => usual.trim());
  const classes = texts.map((text, code) => (isMissing(keys[code]) ? null : text));
  const labels = new Array<string | null>(codes.length);
  for (let row = 0; row < codes.length; row++) labels[row] = classes[codes[row]];
  return labels;
}

function numberLabels(values: Float64Array): (number | null)[] {
  const labels = new Array<number | null>(values.length);
  for (let row = 0; row < values.length; row++) labels[row] = Number.isNaN(values[row]) ? null : values[row];
  return labels;
}

/** The label column as labels of one type, with null where a row has none. Undefined if there is no such column. */
export function readLabels(table: PackedTable): (Label | null)[] | undefined {
  const column = labelColumn(table);
  if (!column) return undefined;
  const kind = kindsOf(table).get(table.roles?.label as string);
  if (kind && kind !== "numeric") return textLabels(column, kind === "verbatim");
  const listed = listedCells(column);
  // Not text: booleans stay as they are, and anything else is refused with its row later.
  if (listed.length > 0 && listed.every((cell) => typeof cell !== "string" && typeof cell !== "bigint")) {
    return cellsOf(column).map((cell) => (cell == null || Number.isNaN(cell) ? null : (cell as Label)));
  }
  if (kind) return numberLabels(spelledNumbersOf(column));
  const numbers = numbersOf(column);
  const twoNumbers = !hasFewValues(numbers, 1);
  const isMissing = (cell: unknown) => (twoNumbers ? isGap(cell) : cellKey(cell) === "");
  if (!listed.every((cell) => !Number.isNaN(cellNumber(cell)) || isMissing(cell)))
    return textLabels(column, false);
  // A record says what type its label has, so its "1" stays text.
  const areStrings =
    table.header === "keys" &&
    !column.forms.includes(Notation.Given) &&
    listed.every((cell) => typeof cell !== "bigint");
  return areStrings || listed.some(isCode)
    ? textLabels(column, false, twoNumbers ? isGapKey : undefined)
    : numberLabels(numbers);
}

/** For the note on rows with no label: a hint if what they hold may be a class. */
export function describeMissingLabels(table: PackedTable): string {
  const column = labelColumn(table);
  return column ? describeMissingWord(column, categorise(column)) : "";
}

/** Says where the classes differ from the labels as written. */
export function noteLabelSpellings(table: PackedTable, classes: Label[], notes: string[]): void {
  const column = labelColumn(table);
  if (!column || table.roles?.verbatim?.includes(table.roles.label as string)) return;
  const categories = categorise(column);
  const merges = describeMerges(column, categories);
  if (merges) notes.push(`Read the labels ${merges}.`);
  if (merges || typeof classes[0] !== "number") return;
  const { keys, texts } = categories;
  const placesOf = (text: string) => text.split(".")[1]?.length ?? Infinity;
  const fewestPlaces = texts.reduce((fewest, text) => Math.min(fewest, placesOf(text)), Infinity);
  // "10%" and "2E5" are rewritten, and so is 3.10 beside 3.9, where its last zero is no padding.
  const k = texts.findIndex(
    (text, code) =>
      !isGapKey(keys[code]) &&
      text !== keys[code] &&
      (!/^[+-]?[\d.]+$/.test(text) || (/\.\d*[1-9]0+$/.test(text) && placesOf(text) > fewestPlaces)),
  );
  if (k < 0) return;
  notes.push(
    `Read the label ${show(texts[k])} as the number ${keys[k]} (the option verbatim keeps its text).`,
  );
}
