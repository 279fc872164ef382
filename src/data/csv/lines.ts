// Splits delimited text into rows of fields.
import Papa from "papaparse";
import { SredaError, show } from "../../errors.ts";
import { isSpelledNumber } from "../table/spelled-numbers.ts";

/** This many rows decide the delimiter and where the table starts: enough to outnumber any titles. */
const SAMPLE_ROWS = 200;
/** The delimiter is detected within this many characters, since a wrong one can make a quote run to the end. */
const SAMPLE_LENGTH = 2 ** 20;
/** Commas are decimal marks if over this share of the fields that hold one are numbers. The rest may be prose. */
const DECIMAL_COMMA_SHARE = 0.75;
/** In order of preference: text that splits evenly on both ";" and "," has decimal commas. */
const DELIMITERS = ["\t", ";", "|", ","];

export interface Row {
  /** Trimmed. At least one is not empty. */
  fields: string[];
  line: number;
}

export interface Dialect {
  delimiter: string;
  quotes: boolean;
}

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

function occurrences(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}

/** The parser sees a quoted field only if the quote comes first, but people write `a, "b"`. */
function closeUpQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const escaped = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(new RegExp(`(^|${escaped}) *((?:"[^"]*")+)`, "gm"), "$1$2");
}

/** Calls `visit` on each row that is not empty, until it returns false. Line ends must be "\n". */
export function eachRow(
  text: string,
  { delimiter, quotes }: Dialect,
  visit: (row: Row, badQuotes: boolean) => boolean,
): void {
  let next = 1;
  Papa.parse<string[]>(quotes ? closeUpQuotes(text, delimiter) : text, {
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
      if (!visit({ fields, line }, errors.length > 0)) parser.abort();
    },
  });
}

export function sampleRows(text: string, dialect: Dialect): Row[] {
  const rows: Row[] = [];
  eachRow(text, dialect, (row) => rows.push(row) < SAMPLE_ROWS);
  return rows;
}

/** The most common number of fields, the larger of equals, and how many rows have it. */
export function usualWidth(rows: Row[]): [width: number, rows: number] {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}

/** Whether the commas in these rows are, as a rule, inside numbers. */
function hasDecimalCommas(rows: Row[]): boolean {
  const cells = rows.flatMap((row) => row.fields.filter((field) => field.includes(",")));
  return cells.filter(isSpelledNumber).length > DECIMAL_COMMA_SHARE * cells.length;
}

/** A name above "1,5" and "2,25" is one column, unless it is a title above two. */
function refuseLoneColumn(head: string, quotes: boolean): void {
  const [first, ...rest] = sampleRows(head, { delimiter: ",", quotes });
  const split = rest.find((row) => row.fields.length > 1);
  const isNumber = ({ fields }: Row) => fields.length <= 2 && /^-?\d+(,\d+)?$/.test(fields.join());
  if (first?.fields.length !== 1 || !split || !rest.every(isNumber)) return;
  const problem = `${show(split.fields.join())} could be one number or two`;
  throw malformed(split.line, `${problem}; set the option delimiter to ";" for one, or "," for two`);
}

/** The delimiter that splits most rows evenly. */
export function detectDelimiter(text: string, quotes: boolean): string {
  const head = text.slice(0, SAMPLE_LENGTH);
  let best = { delimiter: ",", even: 0, rows: [] as Row[] };
  for (const delimiter of DELIMITERS) {
    // Decimal commas split rows evenly too, and titles with commas could tip the count their way.
    if (delimiter === "," && best.even >= 0.5 && hasDecimalCommas(best.rows)) break;
    const rows = sampleRows(head, { delimiter, quotes });
    const split = rows.filter((row) => row.fields.length > 1);
    const even = usualWidth(split)[1] / rows.length;
    if (even > best.even) best = { delimiter, even, rows: split };
  }
  if (best.delimiter === ",") refuseLoneColumn(head, quotes);
  return best.delimiter;
}

/** At least as many as the table has, except where spaces line its columns up. */
export function countCells(text: string, delimiter: string): number {
  return occurrences(text, "\n") + (delimiter === " " ? 0 : occurrences(text, delimiter));
}
