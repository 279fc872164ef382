// Finds where the table starts among a file's first rows. In full, the top of a file may read:
//
//   Field survey, 2024           a title
//   ,bill,,body                  names of groups of columns  ┐
//   species,length,depth,mass    the header                  ├ headings: rows of text above numbers
//   ,mm,mm,g                     units                       ┘
//   -------,------,-----,----    an underline
//   Adelie,39.1,18.7,3750        data
import { isAboveRowNames, judgeHeader, namesLabel, refuseAmbiguousHeader } from "./header.ts";
import { filledFields, type Row, usedWidth, usualWidth } from "./lines.ts";
import { type RowProfile, rowProfiler } from "./row-profile.ts";

/** Titles and headers are looked for among this many rows, which leaves most of the sample to compare them with. */
const TOP_ROWS = 30;

export interface Layout {
  header?: Row;
  /** The rows before the data that are not the header. */
  skipped: Row[];
  /** Every row has this many fields, not counting empty ones past them. */
  width: number;
  /** The header lacked a name for the first column, and has been given a blank one. */
  hasRowNames?: boolean;
}

/** The first rows of a file. The functions below refer to them by index. */
interface Top {
  rows: Row[];
  /** The number of columns that hold anything. */
  columns: number;
  profile(index: number): RowProfile;
}

function isShort({ rows, columns }: Top, i: number): boolean {
  return rows[i].fields.length < columns;
}

/** A full row has a field for every column, and fills over half of them. Titles and remarks do not. */
function isFull(top: Top, i: number): boolean {
  return !isShort(top, i) && filledFields(top.rows[i]).length > top.columns / 2;
}

/** Dashes alone, which under a header are an underline or say that the columns have no units. */
function isUnderline(row: Row | undefined): boolean {
  return row !== undefined && filledFields(row).every((field) => /^[-=]+$/.test(field));
}

function looksLikeData(top: Top, i: number): boolean {
  const row = top.rows[i];
  // In a table of three columns or more, two fields may be a remark such as "Date:,2024-05-01".
  const longestRemark = Math.min(2, top.columns - 1);
  return isFull(top, i) && !row.fields[0].startsWith("#") && filledFields(row).length > longestRemark;
}

/** The rows of text above numbers that come before the data. */
function findHeadings(top: Top): number[] {
  const headings: number[] = [];
  for (let i = 0; i < top.rows.length; i++) {
    const { numbers, aboveNumbers, repeated } = top.profile(i);
    if (numbers === 0 && aboveNumbers > repeated && !isShort(top, i)) headings.push(i);
    else if (headings.some((heading) => isFull(top, heading)) || looksLikeData(top, i)) break;
  }
  return headings;
}

/** The heading that names the columns, if any does. */
function chooseHeader(top: Top, headings: number[], firstFull: number, label: unknown): number | undefined {
  const { rows, columns } = top;
  const distinctNames = (i: number) => new Set(filledFields(rows[i])).size;
  const hasLabel = (i: number) => Number(namesLabel(rows[i], label));
  // Of equally full rows, a title has more empty lines between itself and the data.
  const emptyLinesAbove = (i: number) => rows[i].line - i;
  const [best] = [...headings].sort(
    (a, b) =>
      distinctNames(b) - distinctNames(a) ||
      hasLabel(b) - hasLabel(a) ||
      emptyLinesAbove(b) - emptyLinesAbove(a),
  );
  if (best === undefined) return undefined;
  const namesTooFew = distinctNames(best) < columns / 2 && best < firstFull;
  // One text over the first column is a title, and one over the last a header whose first name is blank.
  const onlyFirstColumn = usedWidth(rows[best]) <= Math.min(1, columns - 1);
  return namesTooFew || onlyFirstColumn ? undefined : best;
}

/** Units stand mostly over numbers. A row of data with one mistyped number does not. */
function isUnits({ aboveNumbers, texts }: RowProfile): boolean {
  return aboveNumbers > texts / 2;
}

/** For a table with no header: one text at the start of a row, which is no value of the first column. */
function isTitle(top: Top, i: number): boolean {
  if (top.columns <= 2 || usedWidth(top.rows[i]) !== 1) return false;
  const { texts, aboveNumbers, aboveCategories } = top.profile(i);
  return isShort(top, i) ? texts > 0 : aboveNumbers + aboveCategories > 0;
}

function layoutWithHeader(sample: Row[], columns: number, at: number, headingsEnd: number): Layout {
  const header = sample[at];
  const dataStart = isUnderline(sample[headingsEnd]) ? headingsEnd + 1 : headingsEnd;
  return {
    header,
    skipped: sample.slice(0, dataStart).filter((row) => row !== header),
    // Blank names at the end count where there is data below them.
    width: Math.max(usedWidth(header), Math.min(columns, header.fields.length)),
  };
}

export function findLayout(sample: Row[], options: { header?: boolean; label?: unknown }): Layout {
  const [usual] = usualWidth(sample);
  const columns = Math.max(...sample.filter((row) => row.fields.length === usual).map(usedWidth));
  const top: Top = { rows: sample.slice(0, TOP_ROWS), columns, profile: rowProfiler(sample, columns) };
  const indices = top.rows.map((_, i) => i);
  const firstFull = indices.find((i) => isFull(top, i)) ?? 0;

  // The usual case: the header is text above numbers.
  const headings = options.header === false ? [] : findHeadings(top);
  const header = chooseHeader(top, headings, firstFull, options.label);
  if (header !== undefined) {
    let end = header + 1;
    while (headings.includes(end) && isUnits(top.profile(end))) end++;
    return layoutWithHeader(sample, columns, header, end);
  }

  // Otherwise the table is all text, or has numbers for names, or has no header.
  const first = sample[firstFull];
  const verdict = judgeHeader(first, sample[firstFull + 1], top.profile(firstFull), options.label);
  const above = sample[firstFull - 1];
  if (above && options.header !== false && isAboveRowNames(above, sample.slice(firstFull))) {
    // Unless the first full row is a header below a title, which needs a name for its first column too.
    if (!verdict || /^\d+$/.test(first.fields[0]) || namesLabel(above, options.label)) {
      const named = { ...above, fields: ["", ...above.fields] };
      return {
        header: named,
        skipped: sample.slice(0, firstFull - 1),
        width: named.fields.length,
        hasRowNames: true,
      };
    }
  }
  const hasHeader = options.header ?? verdict ?? refuseAmbiguousHeader(first);
  if (hasHeader) return layoutWithHeader(sample, columns, firstFull, firstFull + 1);
  const dataStart = indices.find((i) => !isTitle(top, i)) ?? 0;
  return { skipped: sample.slice(0, dataStart), width: usual };
}
