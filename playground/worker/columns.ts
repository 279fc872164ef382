// A rough description of a column, for the preview and for first guesses. The fit makes its own, finer one.

/** Counting stops past this many values, which is more than classes or groups would have. */
export const MANY_VALUES = 50;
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
  return {
    name,
    distinct: Math.min(new Set(values).size, MANY_VALUES + 1),
    numbers: isNumeric ? (numbers.every(Number.isInteger) ? "whole" : "any") : "none",
    gaps: cells.filter((cell) => gaps.has(cell)).length / cells.length,
    unique: values.length === cells.length,
  };
}
