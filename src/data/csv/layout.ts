// Finds the table among a file's first rows: titles, a header, a row of units.
import { show } from "../../errors.ts";
import { cellKey, isGap } from "../table/cells.ts";
import { isSpelledNumber } from "../table/spelled-numbers.ts";
import { nameFinder } from "../table/table.ts";
import { malformed, type Row, usualWidth } from "./lines.ts";

/** Titles and headers are looked for among this many rows. */
const TOP_ROWS = 30;

export interface Layout {
  header?: Row;
  /** The rows before the data that are not the header. */
  skipped: Row[];
  /** Every row has this many fields, not counting empty ones past them. */
  width: number;
}

/** The number of fields up to the last that is not empty. */
export function extent({ fields }: Row): number {
  let end = fields.length;
  while (end > 0 && fields[end - 1] === "") end--;
  return end;
}

function filled({ fields }: Row): string[] {
  return fields.filter(Boolean);
}

/** Dashes alone, which under a header are an underline or say that the columns have no units. */
function isRule(row: Row | undefined): boolean {
  return row !== undefined && filled(row).every((field) => /^[-=]+$/.test(field));
}

/** How a row compares with the rows below it, as counts of its fields. */
interface Evidence {
  numbers: number;
  /** Text above a column of numbers: the mark of a header. */
  captions: number;
  /** Text that recurs in its column: the mark of data. */
  recurring: number;
  /** Text that does not recur, in a column where all else does. */
  odd: number;
  texts: number;
}

/** Compares the rows of a sample. A cell is kept as its key if text, as 0 if a number, and as "" if a gap. */
function examiner(sample: Row[], width: number): (index: number) => Evidence {
  const cells = sample.map(({ fields }) =>
    fields.map((field) => (isSpelledNumber(field) ? 0 : isGap(field) ? "" : cellKey(field))),
  );
  return (index) => {
    const own = cells[index];
    const copy = (row: typeof own) => !own.includes(0) && row.every((cell, j) => cell === own[j]);
    // A copy of the row may be a repeated header, and a row with no number another heading.
    const below = cells.slice(index + 1).filter((row) => row.length >= width && !copy(row));
    const numbered = below.filter((row) => row.includes(0));
    const evidence = { numbers: 0, captions: 0, recurring: 0, odd: 0, texts: 0 };
    own.forEach((cell, j) => {
      if (cell === 0) evidence.numbers++;
      if (!cell) return;
      evidence.texts++;
      const present = numbered.filter((row) => row[j] !== "");
      const numbers = present.filter((row) => row[j] === 0).length;
      const column = (numbered.length > below.length / 2 ? numbered : below).map((row) => row[j]);
      if (column.includes(cell)) evidence.recurring++;
      else if (numbers > 0.85 * present.length) evidence.captions++;
      else if (new Set(column).size < column.length / 10) evidence.odd++;
    });
    return evidence;
  };
}

/** Whether the row's numbers are 0, 1, 2, … or successive years, as names of columns often are. */
function countsUp(row: Row | undefined): boolean {
  const numbers = row?.fields.filter(isSpelledNumber).map(Number) ?? [];
  const [first] = numbers;
  const starts = first >= 1900 && first <= 2100 ? numbers.length > 1 : first === 0 && numbers.length > 2;
  return starts && numbers.every((value, j) => value === first + j);
}

function namesLabel({ fields }: Row, label: unknown): boolean {
  return typeof label === "string" && !isSpelledNumber(label) && nameFinder(fields)(label) >= 0;
}

/** For a first row that is not plainly a header, being all text above numbers. */
function isHeader(row: Row, next: Row | undefined, evidence: Evidence, label: unknown): boolean {
  const { numbers, captions, recurring, odd, texts } = evidence;
  if (numbers === 0 && recurring === 0) return texts > extent(row) / 2;
  if (numbers === 0 && recurring >= texts / 2) return false;
  if (namesLabel(row, label)) return true;
  if (numbers > 0) {
    if (recurring > 0 && recurring >= captions) return false;
    if (captions > numbers || (next && countsUp(row) && !countsUp(next))) return true;
    if (captions + odd === 0) return false;
  }
  const start = show(row.fields.join(", "));
  throw malformed(row.line, `${start} could be a header or data; set the option header to true or false`);
}

export function findLayout(sample: Row[], options: { header?: boolean; label?: unknown }): Layout {
  const [usual] = usualWidth(sample);
  const used = Math.max(...sample.filter((row) => row.fields.length === usual).map(extent));
  const examine = examiner(sample, used);
  const top = sample.slice(0, TOP_ROWS);
  const isShort = (row: Row) => row.fields.length < used;
  const isSparse = (row: Row) => isShort(row) || filled(row).length <= used / 2;
  const withHeader = (at: number, end: number): Layout => ({
    header: sample[at],
    skipped: sample.slice(0, end + Number(isRule(sample[end]))).filter((_, i) => i !== at),
    width: Math.max(extent(sample[at]), Math.min(used, sample[at].fields.length)),
  });

  // Headings are rows of text above numbers: group names, column names, units. They precede the first full row.
  const headings: number[] = [];
  for (let i = 0; i < top.length && options.header !== false; i++) {
    const { numbers, captions, recurring } = examine(i);
    const isRemark = isSparse(top[i]) || top[i].fields[0].startsWith("#");
    if (numbers === 0 && captions > recurring && !isShort(top[i])) headings.push(i);
    else if (headings.some((at) => !isSparse(top[at]))) break;
    else if (!isRemark && filled(top[i]).length > Math.min(2, used - 1)) break;
  }
  const distinct = (i: number) => new Set(filled(top[i])).size;
  // Of equally full rows, a title has more empty lines between itself and the data.
  const emptyLinesAbove = (i: number) => top[i].line - i;
  const names = (i: number) => Number(namesLabel(top[i], options.label));
  const [fullest] = [...headings].sort(
    (a, b) => distinct(b) - distinct(a) || names(b) - names(a) || emptyLinesAbove(b) - emptyLinesAbove(a),
  );
  const first = Math.max(
    0,
    top.findIndex((row) => !isSparse(row)),
  );
  // One caption over the first column is a title, and one over the last a header whose first name is blank.
  if (
    fullest !== undefined &&
    (distinct(fullest) >= used / 2 || fullest >= first) &&
    extent(top[fullest]) > Math.min(1, used - 1)
  ) {
    let end = fullest + 1;
    // Units stand mostly over numbers. A row of data with one mistyped number does not.
    while (headings.includes(end) && examine(end).captions > examine(end).texts / 2) end++;
    return withHeader(fullest, end);
  }

  if (options.header ?? isHeader(top[first], sample[first + 1], examine(first), options.label)) {
    return withHeader(first, first + 1);
  }
  const isTitle = (row: Row, i: number) => {
    const { captions, odd, texts } = examine(i);
    return used > 2 && extent(row) === 1 && (isShort(row) ? texts : captions + odd) > 0;
  };
  const titles = top.findIndex((row, i) => !isTitle(row, i));
  return { skipped: top.slice(0, Math.max(0, titles)), width: usual };
}

/** Whether a last row is a total or a remark, given the row before it. */
export function isFooter(row: Row, before: Row, width: number): boolean {
  const [first, ...rest] = filled(row);
  if (/^(grand )?(totals?|sum|summe|gesamt|totale|totaal):?$/i.test(first)) {
    // Unless it opens the row, the word may be a label or a category.
    const opens = row.fields[0] === first && before.fields[0] !== first;
    return opens && rest.length > 0 && rest.every(isSpelledNumber);
  }
  if (first === "```") return true;
  // A short row right after the data may be a download that was cut off, which must not pass.
  const standsApart = row.line > before.line + 1 || before.fields.length < width || first.startsWith("#");
  return row.fields.length < width && rest.length === 0 && standsApart && !isSpelledNumber(first);
}
