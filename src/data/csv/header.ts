// Decides whether a first row is a header, where it is not simply text above numbers.
import { show } from "../../errors.ts";
import { isSpelledNumber } from "../table/spelled-numbers.ts";
import { nameFinder } from "../table/table.ts";
import { malformed, type Row, usedWidth } from "./lines.ts";
import type { RowProfile } from "./row-profile.ts";

/** The years that a table with one column a year is likely to start from. */
const EARLIEST_YEAR = 1900;
const LATEST_YEAR = 2100;

/** Whether the row's numbers are 0, 1, 2, … or successive years, as names of columns often are. */
function hasConsecutiveNumbers(row: Row): boolean {
  const numbers = row.fields.filter(isSpelledNumber).map(Number);
  const [first] = numbers;
  const areYears = first >= EARLIEST_YEAR && first <= LATEST_YEAR && numbers.length > 1;
  // "0,1" is too common as data to count.
  const arePositions = first === 0 && numbers.length > 2;
  return (areYears || arePositions) && numbers.every((value, j) => value === first + j);
}

/** Whether the row holds the name that the user gave for the label column. */
export function namesLabel({ fields }: Row, label: unknown): boolean {
  return typeof label === "string" && !isSpelledNumber(label) && nameFinder(fields)(label) >= 0;
}

/** Undefined where the signs disagree. */
function judgeTextRow(row: Row, { texts, repeated }: RowProfile, label: unknown): boolean | undefined {
  if (repeated === 0) return texts > usedWidth(row) / 2;
  if (repeated >= texts / 2) return false;
  return namesLabel(row, label) ? true : undefined;
}

/** Undefined where the signs disagree. */
function judgeRowWithNumbers(row: Row, next: Row | undefined, profile: RowProfile, label: unknown) {
  const { numbers, aboveNumbers, repeated, aboveCategories } = profile;
  if (namesLabel(row, label)) return true;
  if (repeated > 0 && repeated >= aboveNumbers) return false;
  if (aboveNumbers > numbers) return true;
  if (next && hasConsecutiveNumbers(row) && !hasConsecutiveNumbers(next)) return true;
  return aboveNumbers + aboveCategories === 0 ? false : undefined;
}

/** Throws if the row could be either. */
export function isHeader(row: Row, next: Row | undefined, profile: RowProfile, label: unknown): boolean {
  const verdict =
    profile.numbers === 0
      ? judgeTextRow(row, profile, label)
      : judgeRowWithNumbers(row, next, profile, label);
  if (verdict !== undefined) return verdict;
  const start = show(row.fields.join(", "));
  throw malformed(row.line, `${start} could be a header or data; set the option header to true or false`);
}
