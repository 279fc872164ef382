// Detects the delimiter from a file's first rows.
import { show } from "../../../errors.ts";
import { cellTime } from "../../table/dates.ts";
import { isSpelledNumber } from "../../table/spelled-numbers.ts";
import { namesLabel } from "./header.ts";
import { malformed, type Row, sampleRows, usualWidth } from "./lines.ts";

/** In order of preference: text that splits evenly on both ";" and "," has decimal commas. */
const DELIMITERS = ["\t", ";", "|", ","];
/** Commas are decimal marks if over this share of the fields that hold one are numbers. The rest may be prose. */
const DECIMAL_COMMA_SHARE = 0.75;
/** The start of a long field tells what it holds. */
const WORDS_JUDGED = 20;

/** How a delimiter splits the sample. */
interface Split {
  delimiter: string;
  /** The rows that it splits. */
  rows: Row[];
  /** Their usual number of fields. */
  width: number;
  /** The share of all rows that have that number. */
  even: number;
  /** The first row, split or not. */
  first?: Row;
}

/** Whether the commas in these rows are, as a rule, inside numbers. */
function hasDecimalCommas(rows: Row[]): boolean {
  const cells = rows.flatMap((row) => row.fields.filter((field) => field.includes(",")));
  return cells.filter(isSpelledNumber).length > DECIMAL_COMMA_SHARE * cells.length;
}

/** A name above "1,5" and "2,25" is one column, unless it is a title above two. */
function refuseLoneColumn([first, ...rest]: Row[]): void {
  const split = rest.find((row) => row.fields.length > 1);
  const isNumber = ({ fields }: Row) => fields.length <= 2 && /^-?\d+(,\d+)?$/.test(fields.join());
  if (first?.fields.length !== 1 || !split || !rest.every(isNumber)) return;
  const problem = `${show(split.fields.join())} could be one number or two`;
  throw malformed(split.line, `${problem}; set the option delimiter to ";" for one, or "," for two`);
}

/** Numbers between spaces: not a sentence or a list in brackets, one number such as "1 234", or a date. */
function holdsSeveralNumbers(text: string): boolean {
  const words = text.split(/[ \t]+/, WORDS_JUDGED);
  const numbers = words.filter(isSpelledNumber).length;
  if (numbers < 2 || numbers <= words.length / 2 || /^[[{]/.test(text)) return false;
  return !isSpelledNumber(text) && Number.isNaN(cellTime(text, "day-first"));
}

function inMostRows(rows: Row[], holds: (fields: string[]) => boolean): boolean {
  return rows.filter((row) => holds(row.fields)).length > rows.length / 2;
}

/** Spaces are also in text, so they are the delimiter only where no other reading makes sense of the rows. */
function splitsAtSpaces(best: Split, split: (delimiter: string) => Split, label: unknown): boolean {
  if (best.even >= 0.5) {
    // Tabs among the spaces, and decimal commas, split such rows evenly too.
    if (!inMostRows(best.rows, (fields) => fields.some(holdsSeveralNumbers))) return false;
    const { rows, even } = split(" ");
    const holdsDelimiter = (field: string) => field.includes(best.delimiter) && !isSpelledNumber(field);
    return even >= best.even && !inMostRows(rows, (fields) => fields.some(holdsDelimiter));
  }
  const { rows, width, even, first } = split(" ");
  if (even < 0.5 || !first || namesLabel({ ...first, fields: [first.fields.join(" ")] }, label)) return false;
  const isOneValue = (fields: string[]) => {
    const text = fields.join(" ");
    return isSpelledNumber(text) || !Number.isNaN(cellTime(text, "day-first"));
  };
  // A header of as many names settles what "1 234" is.
  const hasNames = first.fields.length === width && !first.fields.some(isSpelledNumber);
  if (!hasNames && inMostRows(rows, isOneValue)) return false;
  // Under a one-word name, "39.3 mm" and "12 High Street" are single values. Rows of numbers make it a title.
  if (first.fields.length === 1) return inMostRows(rows, (fields) => holdsSeveralNumbers(fields.join(" ")));
  const hasNumbers = inMostRows(rows, (fields) => fields.some(isSpelledNumber));
  return hasNumbers || namesLabel(first, label) || (even === 1 && width > 2 && rows.length > 1);
}

/** Whether it splits only the odd row, as a semicolon does in one column of sentences. Titles split none. */
function isPunctuation({ rows, even }: Split, all: Row[]): boolean {
  return even < 0.5 && rows.length <= Math.max(1, (all.length - all.indexOf(rows[0])) / 2);
}

/** The delimiter that splits most rows evenly. `head` starts on `line`. */
export function detectDelimiter(head: string, line: number, quotes: boolean, label: unknown) {
  const samples = new Map<string, Row[]>();
  const sample = (delimiter: string) => {
    const rows = samples.get(delimiter) ?? sampleRows(head, { delimiter, quotes }, line);
    samples.set(delimiter, rows);
    return rows;
  };
  const split = (delimiter: string): Split => {
    const all = sample(delimiter);
    const rows = all.filter((row) => row.fields.length > 1);
    const [width, count] = usualWidth(rows);
    return { delimiter, rows, width, even: count / all.length || 0, first: all[0] };
  };
  let best: Split = { delimiter: ",", rows: [], width: 0, even: 0 };
  for (const delimiter of DELIMITERS.filter((candidate) => head.includes(candidate))) {
    // Decimal commas split rows evenly too, and titles with commas could tip the count their way.
    if (delimiter === "," && best.even >= 0.5 && hasDecimalCommas(best.rows)) break;
    const candidate = split(delimiter);
    if (candidate.even > best.even && !isPunctuation(candidate, sample(delimiter))) best = candidate;
  }
  const delimiter = head.includes(" ") && splitsAtSpaces(best, split, label) ? " " : best.delimiter;
  if (delimiter === ",") refuseLoneColumn(sample(","));
  return { delimiter, sample: sample(delimiter) };
}
