// Numbers, tables and users' text, as a terminal should show them.

const escaped = (character: string) =>
  character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Controls, line separators, and the marks that reverse the rest of a line. */
const CONTROLS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Escapes control characters but those `allowed`, so that a label or a name cannot break a line or steer a terminal. */
export function plainText(value: unknown, allowed = ""): string {
  return String(value).replace(CONTROLS, (character) =>
    allowed.includes(character) ? character : escaped(character),
  );
}

export function titled(title: string, subject: string): string {
  return subject ? `${title}: ${subject}` : title;
}

export function fileSize(bytes: number): string {
  if (bytes < 999.5) return `${bytes} bytes`;
  return bytes < 999_500 ? `${short(bytes / 1e3, 3)} kB` : `${short(bytes / 1e6, 3)} MB`;
}

/** At most `digits` significant digits, with an exponent when very large or small. */
export function short(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size > 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}

export function decimals(value: number): string {
  return Math.abs(value) >= 0.01 && Math.abs(value) < 1e5 ? value.toFixed(4) : short(value);
}

export function percent(share: number, places = 2): string {
  return `${(100 * share).toFixed(places)}%`;
}

/** Aligns cells. The first `textColumns` go left, and the rest, being numbers, go right. */
export function columns(rows: unknown[][], textColumns = 1): string[] {
  const cells = rows.map((row) => row.map((cell) => plainText(cell)));
  const widths = cells[0].map((_, j) => cells.reduce((width, row) => Math.max(width, row[j].length), 0));
  const pad = (cell: string, j: number) =>
    j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Blocks of lines with a blank line between them. Empty and absent ones are passed over. */
export function paragraphs(blocks: (string[] | undefined)[]): string {
  return blocks.flatMap((lines) => (lines?.length ? lines.join("\n") : [])).join("\n\n");
}
