import { show } from "../errors.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^(|\?|na|#?n\/a|<na>|nan|null|undefined|\\n)$/;
/** These are fair names for a category or a class, so they mean "missing" only among numbers. */
const NO_NUMBER = /^(|none|nil|missing|n\.a\.|[-.–—]+|#.+[!?])$/;

/** Text without what people vary freely: letter case, spacing, and how accents are composed. */
export function fold(text: string): string {
  return text.normalize().replace(/\s+/g, " ").trim().toLowerCase();
}

/** The finite number that a cell holds or spells, or else NaN. */
export function cellNumber(cell: unknown): number {
  const value = typeof cell === "string" && DECIMAL.test(cell.trim()) ? Number(cell) : cell;
  return Number.isFinite(value) ? (value as number) : NaN;
}

/** Equal for cells that mean the same, such as 1, "+1" and " 1.0". Empty for a missing value. */
export function cellKey(cell: unknown): string {
  const value = cellNumber(cell);
  // Long codes differ in digits that a number does not keep.
  if (Math.abs(value) < 1e15) return String(value);
  const key = fold(typeof cell === "string" ? cell : show(cell));
  return MISSING.test(key) ? "" : key;
}

/** Whether a cell of a numeric column stands for a missing value. */
export function isGap(cell: unknown): boolean {
  return NO_NUMBER.test(cellKey(cell));
}
