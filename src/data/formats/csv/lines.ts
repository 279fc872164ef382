// Splits delimited text into rows of fields, with Papa Parse.
import Papa from "papaparse";
import { SredaError } from "../../../errors.ts";
import type { Dialect } from "../../../wasm/parsing/csv.ts";

/** This many rows decide the delimiter and where the table starts: enough to outnumber any titles. */
export const SAMPLE_ROWS = 200;
/** A wide table's sample ends at this many cells, once it has rows to spare below the longest heading. */
const SAMPLE_CELLS = 10_000;
export const MIN_SAMPLE_ROWS = 40;

export interface Row {
  /** Trimmed. At least one is not empty. */
  fields: string[];
  line: number;
}

/** "open" is a quoted value that the text ends in. */
type Quoting = "good" | "open" | "bad";

/** The number of fields up to the last that is not empty. */
export function usedWidth({ fields }: Row): number {
  let end = fields.length;
  while (end > 0 && fields[end - 1] === "") end--;
  return end;
}

export function filledFields({ fields }: Row): string[] {
  return fields.filter(Boolean);
}

export function malformed(line: number, problem: string): SredaError {
  return new SredaError("PARSE_ERROR", `line ${line}: ${problem}`);
}

export function occurrences(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}

/** Papa Parse sees a quoted field only if the quote comes first, but people write `a, "b"`. */
function closeUpQuotes(text: string, delimiter: string, goesOn: boolean): string {
  if (!text.includes(' "')) return text;
  const escaped = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  // Where more text follows, a lone quote may yet be closed.
  return text.replace(new RegExp(`(\n|${escaped}) *((?:"[^"]*")+${goesOn ? '|"' : ""})`, "g"), "$1$2");
}

/** Where spaces line the columns up, so do tabs, except within a quoted field. */
function tabsToSpaces(text: string, quotes: boolean): string {
  if (!text.includes("\t")) return text;
  if (!quotes) return text.replace(/\t/g, " ");
  return text.replace(
    /([\n \t])((?:"[^"]*")+)|\t/g,
    (_, before, quoted = "") => (before === "\n" ? before : " ") + quoted,
  );
}

/**
 * Calls `visit` on each row that is not empty, until it returns false. Line ends must be "\n".
 * `line` is that of the text's start, and `goesOn` says that more text follows.
 */
export function eachRow(
  given: string,
  { delimiter, quotes }: Dialect,
  { line: firstLine, goesOn }: { line: number; goesOn: boolean },
  visit: (row: Row, quoting: Quoting) => boolean,
): void {
  // With a line end before it, the first row is read like any other.
  let next = firstLine - 1;
  let text = `\n${given}`;
  if (delimiter === " ") text = tabsToSpaces(text, quotes);
  Papa.parse<string[]>(quotes ? closeUpQuotes(text, delimiter, goesOn) : text, {
    delimiter,
    newline: "\n",
    // Fast mode is the one that ignores quotes.
    fastMode: !quotes,
    step({ data, errors }, parser) {
      const line = next++;
      let fields = data.map((field) => {
        next += occurrences(field, "\n");
        return field.trim();
      });
      // Spaces also line columns up, so a run of them is one delimiter.
      if (delimiter === " ") fields = fields.filter(Boolean);
      if (errors.length === 0 && !fields.some(Boolean)) return;
      const quoting = errors.length === 0 ? "good" : errors[0].code === "MissingQuotes" ? "open" : "bad";
      if (!visit({ fields, line }, quoting)) parser.abort();
    },
  });
}

/** The first rows of a text that starts on `line`. */
export function sampleRows(text: string, dialect: Dialect, line: number): Row[] {
  const rows: Row[] = [];
  let cells = 0;
  eachRow(text, dialect, { line, goesOn: false }, (row) => {
    cells += row.fields.length;
    return rows.push(row) < (cells < SAMPLE_CELLS ? SAMPLE_ROWS : MIN_SAMPLE_ROWS);
  });
  return rows;
}

/** The most common number of fields, the larger of equals, and how many rows have it. */
export function usualWidth(rows: Row[]): [width: number, rows: number] {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}
