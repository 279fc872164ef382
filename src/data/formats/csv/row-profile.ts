// Compares one of a file's first rows with the rows below it, which is how a header is told from data.
import { cellKey, isGapKey } from "../../table/cells.ts";
import { isSpelledNumber } from "../../table/spelled-numbers.ts";
import type { Row } from "./lines.ts";

/** A column is numeric above this share of numbers. It leaves room for a row of units and a few typing mistakes. */
const NUMERIC_SHARE = 0.85;
/** A column is categorical if each value fills this many rows on average, so that a new value stands out. */
const ROWS_PER_CATEGORY = 10;
/** Long texts are told apart by their start. */
const LENGTH_COMPARED = 200;

/** Counts of a row's fields. Missing values are in none of them. */
export interface RowProfile {
  numbers: number;
  texts: number;
  /** Text above a numeric column: a sign of a header. */
  aboveNumbers: number;
  /** Text that occurs again in its column: a sign of data. */
  repeated: number;
  /** Text that is none of the categories below it: a weaker sign of a header. */
  aboveCategories: number;
}

const NUMBER = Symbol("number");
const MISSING = Symbol("missing");

/** A field with all that the comparison ignores taken out: which number it is, and how text is spelt. */
type Token = typeof NUMBER | typeof MISSING | string;

function tokenOf(field: string): Token {
  if (isSpelledNumber(field)) return NUMBER;
  const key = cellKey(field.slice(0, LENGTH_COMPARED));
  return isGapKey(key) ? MISSING : key;
}

function hasNumber(row: Token[]): boolean {
  return row.includes(NUMBER);
}

function isNumericColumn(rows: Token[][], column: number): boolean {
  const present = rows.filter((row) => row[column] !== MISSING);
  const numbers = present.filter((row) => row[column] === NUMBER);
  return numbers.length > NUMERIC_SHARE * present.length;
}

function profile(row: Token[], rowsBelow: Token[][]): RowProfile {
  // A copy of a row of text may be the header, repeated.
  const isCopy = (other: Token[]) => !hasNumber(row) && other.every((token, j) => token === row[j]);
  const below = rowsBelow.filter((other) => !isCopy(other));
  // Where most rows have a number, those without one may be further headings.
  const withNumbers = below.filter(hasNumber);
  const dataRows = withNumbers.length > below.length / 2 ? withNumbers : below;

  const counts = { numbers: 0, texts: 0, aboveNumbers: 0, repeated: 0, aboveCategories: 0 };
  row.forEach((token, j) => {
    if (token === NUMBER) counts.numbers++;
    if (typeof token !== "string") return;
    counts.texts++;
    const column = dataRows.map((other) => other[j]);
    if (column.includes(token)) counts.repeated++;
    else if (isNumericColumn(withNumbers, j)) counts.aboveNumbers++;
    else if (new Set(column).size < column.length / ROWS_PER_CATEGORY) counts.aboveCategories++;
  });
  return counts;
}

/** Gives the profile of a row of `sample`, by its index, against the later rows that have `width` fields or more. */
export function rowProfiler(sample: Row[], width: number): (index: number) => RowProfile {
  const rows = sample.map(({ fields }) => fields.map(tokenOf));
  return (index) => {
    const below = rows.slice(index + 1).filter((row) => row.length >= width);
    return profile(rows[index], below);
  };
}
