// Values of typed columns as the cells that the CSV of the same table would have.
import { isUtf8 } from "node:buffer";

export type TimeUnit = "s" | "ms" | "us" | "ns";

export const TICKS_PER_SECOND: Record<TimeUnit, number> = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };
export const DAY_MILLISECONDS = 86_400_000;

/** Nine digits always tell 32-bit numbers apart, and six always survive one. */
const FLOAT_DIGITS = { least: 6, most: 9 };

/** The shortest decimal that gives this 32-bit number: 0.1, and not 0.10000000149. */
export function shortestFloat(value: number): number {
  const wholeDigits = Math.floor(Math.log10(Math.abs(value))) + 1;
  for (let digits = FLOAT_DIGITS.least; digits <= FLOAT_DIGITS.most; digits++) {
    const unit = 10 ** Math.max(0, digits - wholeDigits);
    const rounded = Math.round(value * unit) / unit;
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** Bytes are text, or else an identifier, and never a list of numbers. */
export function bytesText(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString(isUtf8(bytes) ? "utf8" : "hex");
}

/** In UTC, as 2024-05-31 or 2024-05-31 12:30:00. Null if it is no time. */
export function dateText(date: Date, withTime: boolean): string | null {
  const [day, time] = date.toJSON()?.split("T") ?? [];
  if (!day) return null;
  return withTime ? `${day} ${time.replace(/(\.000)?Z$/, "")}` : day;
}

export function hasTimeOfDay(cell: unknown): boolean {
  return cell instanceof Date && cell.getTime() % DAY_MILLISECONDS !== 0;
}

/** Dates become text. Whole numbers past 2⁵³ do too, which keeps their digits. */
export function plainCells(cells: unknown[]): unknown[] {
  const withTime = cells.some(hasTimeOfDay);
  return cells.map((cell) => {
    if (typeof cell === "bigint") return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
    if (cell instanceof Date) return dateText(cell, withTime);
    if (cell instanceof BigInt64Array || cell instanceof BigUint64Array) return Array.from(cell, Number);
    return Array.isArray(cell) && cell.some((item) => typeof item === "bigint") ? plainCells(cell) : cell;
  });
}
