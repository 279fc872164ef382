// The known name that a mistyped one was probably meant to be.

/** Only this much of a name is compared, since the comparison is quadratic. */
const MAX_LENGTH = 64;

/** Insertions, deletions, substitutions and swaps of neighbours: the optimal string alignment distance. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substituted = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, substituted, swapped);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** Up to three of the closest names: within one edit for every three letters, or else holding the typed text. */
export function closest(typed: string, names: readonly string[]): string[] {
  const plain = (name: string) =>
    name
      .toLowerCase()
      .replace(/[\s_.-]/g, "")
      .slice(0, MAX_LENGTH);
  const text = plain(typed);
  const distances = names.map((name) => editDistance(text, plain(name)));
  const least = distances.reduce((a, b) => Math.min(a, b), Math.floor(text.length / 3));
  const near = names.filter((_, k) => distances[k] === least);
  const holding = () => names.filter((name) => text.length > 2 && plain(name).includes(text));
  return (near.length > 0 ? near : holding()).slice(0, 3);
}

/** "did you mean a or b? ", or nothing if no name is close. */
export function didYouMean(
  typed: string,
  names: readonly string[],
  shown: (name: string) => string = String,
): string {
  const near = closest(typed, names);
  return near.length > 0 ? `did you mean ${near.map(shown).join(" or ")}? ` : "";
}
