// Matching the names of columns.
import { SredaError, show } from "../../errors.ts";
import { fold } from "./cells.ts";
import { listOf, type TableFields } from "./packed-table.ts";

/** From strict to loose: as written; "Body Mass" as "body_mass"; "bodyMassG" and "body.mass (g)" as "body_mass_g". */
const SPELLINGS = [
  (name: string) => name,
  (name: string) => fold(name.replace(/_/g, " ")),
  (name: string) => fold(name).replace(/[ _()[\]]|[.-](?=\p{L})/gu, ""),
];

/** Finds a name's position by the strictest spelling that matches; −1 if none does. */
export function nameFinder(names: readonly string[]): (name: string) => number {
  const positions: Map<string, number>[] = [];
  return (name) => {
    for (let k = 0; k < SPELLINGS.length; k++) {
      const spell = SPELLINGS[k];
      positions[k] ??= new Map(names.map((known, j) => [spell(known), j] as const).reverse());
      const position = positions[k].get(spell(name));
      if (position !== undefined) return position;
    }
    return -1;
  };
}

/** Shorter names are often a letter or two apart and unrelated, as "rate" and "race" are. */
const SHORTEST_MISSPELT = 6;

/** Whether two names start alike, and differ in at most two adjacent characters that are not digits. */
export function areNearlyEqual(first: string, second: string): boolean {
  const [a, b] = [first, second].map(SPELLINGS[2]);
  let start = 0;
  let end = 0;
  while (start < a.length && a[start] === b[start]) start++;
  while (start + end < Math.min(a.length, b.length) && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  const isMinor = (name: string) =>
    name.length >= SHORTEST_MISSPELT && /^\D{0,2}$/.test(name.slice(start, name.length - end));
  return start > 0 && isMinor(a) && isMinor(b);
}

/** The position of the column that an option names. `suggest` starts the error with likely names. */
export function findColumn(
  { names, header }: TableFields,
  column: string | number,
  option: string,
  find = nameFinder(names),
  suggest = () => "",
): number {
  let position = typeof column === "string" ? find(column) : -1;
  // Digits that name no column are a position, which is how a command line gives one.
  if (position < 0 && /^-?\d+$/.test(String(column))) {
    position = Number(column) + (Number(column) < 0 ? names.length : 0);
  }
  if (position >= 0 && position < names.length) return position;
  const choices =
    header === "none"
      ? `no header was found, so give a position from 0 to ${names.length - 1}, or set the option header`
      : `${suggest()}there are ${listOf(names)}${header === "line" ? " (if that is a title, set the option skip)" : ""}`;
  throw new SredaError("INVALID_OPTION", `${option}: there is no column ${show(column)}; ${choices}`);
}
