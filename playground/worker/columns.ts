// A rough description of a column, for the preview and for first guesses. The fit makes its own, finer one.

/** Counting stops past this many values, which is more than classes or groups would have. */
export const MANY_VALUES = 50;
const SAMPLE = 200;
const WORD = /[\p{sc=Han}\p{sc=Hira}\p{sc=Thai}]|(?:(?!\p{sc=Han})[\p{L}\p{M}]){2,}/gu;
const GAP = /^(|na|n\/a|nan|null|\?)$/i;

export interface Column {
  name: string;
  /** At most MANY_VALUES + 1. */
  distinct: number;
  numbers: "whole" | "any" | "none";
  /** The share of cells that are empty. */
  gaps: number;
  /** No value repeats, as in an identifier. */
  unique: boolean;
  /** The mean number in a value. Where no spaces set words apart, a character counts as one. */
  words: number;
}

export function textOf(cell: unknown): string {
  return typeof cell === "object" && cell !== null ? JSON.stringify(cell) : String(cell ?? "").trim();
}

export function describeColumn(name: string, cells: unknown[]): Column {
  const counts = new Set(cells);
  const values = [...counts].map(textOf).filter((text) => !GAP.test(text));
  const gaps = new Set([...counts].filter((cell) => GAP.test(textOf(cell))));
  const numbers = values.map((text) => Number(text.replace(",", ".")));
  const isNumeric = numbers.length > 0 && numbers.every(Number.isFinite);
  const sample = values.slice(0, SAMPLE).map((text) => text.slice(0, SAMPLE));
  return {
    name,
    distinct: Math.min(new Set(values).size, MANY_VALUES + 1),
    numbers: isNumeric ? (numbers.every(Number.isInteger) ? "whole" : "any") : "none",
    gaps: cells.filter((cell) => gaps.has(cell)).length / cells.length,
    unique: values.length === cells.length,
    words: (sample.join(" ").match(WORD)?.length ?? 0) / (sample.length || 1),
  };
}
