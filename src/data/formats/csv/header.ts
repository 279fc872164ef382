// Decides whether a first row is a header, where it is not simply text above numbers.
import { show } from "../../../errors.ts";
import { nameFinder } from "../../table/names.ts";
import { isSpelledNumber } from "../../table/spelled-numbers.ts";
import { malformed, type Row, usedWidth } from "./lines.ts";
import type { RowProfile } from "./row-profile.ts";

/** The years that a table with one column a year is likely to start from. */
const EARLIEST_YEAR = 1900;
const LATEST_YEAR = 2100;
/** Four words, or eight letters of a script that has no spaces. */
const SENTENCE = /^(\S+\s+){3}|\p{Lo}{8}/u;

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
function judgeTextRow(row: Row, next: Row | undefined, { texts, repeated }: RowProfile, label: unknown) {
  // The label's name may be one of its classes too, as "y" is. Then another name must be new to its column.
  if (namesLabel(row, label) && repeated < texts) return true;
  // A text and its label: among many classes, the first row's may not recur in the sample.
  const isProse = (field: string, j: number) => SENTENCE.test(field) && SENTENCE.test(next?.fields[j] ?? "");
  if (row.fields.length === 2 && row.fields.some(isProse)) return false;
  if (repeated === 0) return texts > usedWidth(row) / 2;
  return repeated >= texts / 2 ? false : undefined;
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

/** Whether the row is a header; undefined if it could be either. */
export function judgeHeader(row: Row, next: Row | undefined, profile: RowProfile, label: unknown) {
  return profile.numbers === 0
    ? judgeTextRow(row, next, profile, label)
    : judgeRowWithNumbers(row, next, profile, label);
}

export function refuseAmbiguousHeader({ fields, line }: Row): never {
  const start = show(fields.join(", "));
  throw malformed(line, `${start} could be a header or data; set the option header to true or false`);
}

/** Whether `row` names all but the first column of the rows `below`, whose first column names them, as in R. */
export function isAboveRowNames(row: Row, below: Row[]): boolean {
  const width = row.fields.length + 1;
  if (below[0]?.fields.length !== width || row.fields.some((name) => !name || isSpelledNumber(name)))
    return false;
  const rows = below.filter(({ fields }) => fields.length === width).map(({ fields }) => fields);
  const names = rows.map(([name]) => name);
  if (names.every((name, i) => name === String(i + 1))) return true;
  // One name above two columns is more often a title, and 752,49 one number with a decimal comma.
  if (width === 2 || rows.every(([name, next]) => isSpelledNumber(`${name},${next}`))) return false;
  const isName = (name: string) => /^\d+$/.test(name) || (name !== "" && !isSpelledNumber(name));
  return new Set(names).size === names.length && names.every(isName);
}
