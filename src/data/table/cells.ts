import { show } from "../../errors.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^(|\?|na|#?n\/a|<na>|nan|null|undefined|\\n)$/;
/** These are fair names for a category or a class, so they mean "missing" only among numbers. */
const NO_NUMBER = /^(|none|nil|missing|n\.a|[-.]+|#.+[!?])$/;

/** Text without what people vary freely: letter case, spacing, full-width forms, how accents are composed. */
export function fold(text: string): string {
  return text.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
}

/** The finite number that a cell holds or spells, or else NaN. */
export function cellNumber(cell: unknown): number {
  const converts = typeof cell === "string" ? DECIMAL.test(cell.trim()) : typeof cell === "bigint";
  const value = converts ? Number(cell) : cell;
  return Number.isFinite(value) ? (value as number) : NaN;
}

/** Database clients give a decimal as an object that prints its digits, and a bit as a buffer of one byte. */
export function unbox(cell: object): unknown {
  if ("length" in cell) return cell instanceof Uint8Array && cell.length === 1 ? cell[0] : cell;
  const text = !isDate(cell) && typeof cell.toString === "function" && cell.toString();
  const value = cellNumber(text);
  // A long code keeps its digits as text.
  return Math.abs(value) < 1e15 ? value : value || text === "NaN" ? text : cell;
}

export function isDate(value: unknown): value is Date {
  return typeof (value as Date | null)?.getTime === "function";
}

/** A cell as text. Empty if it has no value. */
export function cellText(cell: unknown): string {
  if (typeof cell === "string") return cell;
  if (isDate(cell)) return cell.toJSON() ?? "";
  return cell == null || Number.isNaN(cell) ? "" : show(cell);
}

/** Equal for cells that mean the same, such as 1 and " +1.0", "Yes" and "yes.", or "1-5" and "1–5". Empty if missing. */
export function cellKey(cell: unknown): string {
  // Dashes, single quotes and double quotes. Patterns stay ASCII, for pages that name no encoding.
  return typographicKey(cell)
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018-\u201b\u2032]/g, "'")
    .replace(/[\u201c-\u201f]/g, '"');
}

/** `cellKey` as formats 1 and 2 had it, with dashes and quotes as they are. */
export function typographicKey(cell: unknown): string {
  const value = cellNumber(cell);
  // Long codes differ in digits that a number does not keep.
  if (Math.abs(value) < 1e15) return String(value);
  const key = fold(cellText(cell)).replace(/\.$/, "");
  return MISSING.test(key) ? "" : key;
}

/** Whether the cell with this key, in a numeric column, stands for a missing value. */
export function isGapKey(key: string): boolean {
  return NO_NUMBER.test(key);
}

export function isGap(cell: unknown): boolean {
  return isGapKey(cellKey(cell));
}
