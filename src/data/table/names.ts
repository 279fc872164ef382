// Matching the names of columns.
import { fold } from "./cells.ts";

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
    for (const [k, spell] of SPELLINGS.entries()) {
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
