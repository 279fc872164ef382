// Dates as times. `Date.parse` is not used, since hosts differ on every format but one, and on the time zone.
import { cellNumber, fold, isDate } from "./cells.ts";

/** How 03/04/2020 is read. Under "unknown" it is not. */
export type DateOrder = "day-first" | "month-first" | "unknown";

const DATE =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d+|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})(?:[-/., ]+(\d{1,4}))?(?:(?:t|,? )(.*))?$/;
const TIME =
  /^(?:(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?(?: \(.*\))?$/;
const MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
/** Two-digit years from here on are in the 1900s, as in POSIX. */
const FIRST_OLD_YEAR = 69;

function midnight(year: string, month: string, day: string): number {
  const century = year.length === 4 ? 0 : Number(year) < FIRST_OLD_YEAR ? 2000 : 1900;
  const index = /\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3)) / 3;
  const date = new Date(Date.UTC(century + Number(year), index, Number(day)));
  // A day or month out of range moves the date into another month.
  return year.length % 2 === 0 && date.getUTCMonth() === index ? date.getTime() : NaN;
}

function timeOfDay(text = ""): number {
  const parts = TIME.exec(text);
  if (!parts) return NaN;
  const [, hours = 0, minutes = 0, seconds = 0, half, sign, zoneHours = 0, zoneMinutes = 0] = parts;
  if (+hours > 24 || +minutes > 59) return NaN;
  const hour = half ? (+hours % 12) + (half === "pm" ? 12 : 0) : +hours;
  const zone = (sign === "-" ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  return 60_000 * (60 * hour + +minutes - zone) + Math.round(1000 * +seconds);
}

/** Milliseconds since 1970, or NaN. A time with no zone is in UTC, and a number is taken as it is. */
export function cellTime(cell: unknown, order: DateOrder): number {
  if (isDate(cell)) return cell.getTime();
  const number = cellNumber(cell);
  const parts = typeof cell === "string" && Number.isNaN(number) && DATE.exec(fold(cell));
  if (!parts) return number;
  const [, first, second, third, time] = parts;
  if (/^\d{4}$/.test(first)) return midnight(first, second, third ?? "1") + timeOfDay(time);
  if (!third) return NaN;
  const dayFirst = midnight(third, second, first);
  const monthFirst = midnight(third, first, second);
  const readings = [dayFirst, monthFirst].filter((day) => !Number.isNaN(day));
  const chosen = order === "day-first" ? dayFirst : order === "month-first" ? monthFirst : NaN;
  return (new Set(readings).size === 1 ? readings[0] : chosen) + timeOfDay(time);
}
