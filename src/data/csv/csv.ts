import { type Check, expecting, fields, flag, numberThat, oneOf } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import type { Dataset, Label } from "../dataset.ts";
import { columnChecks, readLabels, withRoles } from "../table/roles.ts";
import { type ColumnOptions, checkCellCount, type Table } from "../table/table.ts";
import { decodeText, type TextSource, unreadable } from "../text.ts";
import { isFooter } from "./footer.ts";
import { findLayout, type Layout } from "./layout.ts";
import {
  countCells,
  type Dialect,
  detectDelimiter,
  eachRow,
  malformed,
  type Row,
  sampleRows,
  usedWidth,
} from "./lines.ts";
import { ColumnReader, convertNumbers } from "./numbers.ts";

/** The form of the file is detected. These settle it where a message says that it is ambiguous. */
export interface CsvOptions extends ColumnOptions {
  /** One character. Comma, semicolon, tab and "|" are detected. */
  delimiter?: string;
  decimal?: "." | ",";
  /** Whether the table starts with a row of column names. */
  header?: boolean;
  /** How many lines at the top to ignore. */
  skip?: number;
  /** False makes the double quote an ordinary character. */
  quotes?: boolean;
}

export interface TableDataset extends Dataset {
  features: Table;
  /** Present if the option `label` was given; null where a row has none. */
  labels?: (Label | null)[];
}

/** Totals and remarks are looked for among this many last rows, more than exports are seen to add. */
const FOOTER_ROWS = 10;
/** With fewer rows than this, an empty last column may be a column whose values are all missing. */
const ROWS_TO_DROP_EMPTY_COLUMN = 5;
// biome-ignore lint/suspicious/noControlCharactersInRegex: NULs pad fixed-width exports, and DOS ends a file with Ctrl-Z
const FILLER = /\0|\x1a$/g;

export const csvOptionChecks: Record<keyof CsvOptions, Check> = {
  ...columnChecks,
  delimiter: /* @__PURE__ */ expecting(
    "one character",
    (value) => typeof value === "string" && /^[^"\r\n\ufeff]$/.test(value),
  ),
  decimal: /* @__PURE__ */ oneOf([".", ","]),
  header: flag,
  skip: /* @__PURE__ */ numberThat("a whole number from 0", (lines) => Number.isInteger(lines) && lines >= 0),
  quotes: flag,
};

/** The text with "\n" line ends and its skipped lines emptied, so that line numbers hold. */
function prepare(source: TextSource, options: CsvOptions): { text: string; dialect: Dialect } {
  let text = decodeText(source).replace(FILLER, "").replace(/\r\n?/g, "\n");
  // The parser takes spaces after a closing quote before a line end, but not at the end of the text.
  if (/\s/.test(text.slice(-1)) && !text.endsWith("\n")) text += "\n";
  if (/^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(text))
    throw unreadable("JSON, not CSV: pass the parsed records instead");
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(text)?.[1];
  const skip = Math.max(options.skip ?? 0, declared ? 1 : 0);
  if (skip > 0) {
    const skipped = text.split("\n", Math.min(skip, text.length));
    text = "\n".repeat(skipped.length) + text.slice(skipped.join("\n").length + 1);
  }
  const quotes = options.quotes ?? true;
  return {
    text,
    dialect: { delimiter: options.delimiter ?? declared ?? detectDelimiter(text, quotes), quotes },
  };
}

function readBody(text: string, dialect: Dialect, { header, skipped, width }: Layout, notes: string[]) {
  const readers = Array.from({ length: width }, () => new ColumnReader());
  const lines: number[] = [];
  const noteSkipped = ({ line, fields }: Row, why: string) =>
    notes.push(`Skipped line ${line}, ${why}: ${show(fields.filter(Boolean).join(" "))}.`);
  const add = (row: Row) => {
    const { fields, line } = row;
    if (header?.fields.every((name, j) => name === (fields[j] ?? ""))) {
      noteSkipped(row, "which repeats the header");
      return;
    }
    if (fields.length < width || usedWidth(row) > width) {
      const hint =
        fields.length > width
          ? `a value that holds ${show(dialect.delimiter)} needs quotes`
          : "it may be cut off, or be a title that the option skip can pass over";
      const model = header ? `the header on line ${header.line} has` : "most rows have";
      throw malformed(line, `the row has ${fields.length} fields, but ${model} ${width}; ${hint}`);
    }
    for (let j = 0; j < width; j++) readers[j].add(fields[j]);
    lines.push(line);
  };

  for (const row of skipped) noteSkipped(row, "above the data");
  const lastHeading = Math.max(header?.line ?? 0, ...skipped.map((row) => row.line));
  const tail: Row[] = [];
  eachRow(text, dialect, (row, badQuotes) => {
    if (badQuotes) {
      const fix = "double any quote inside a value, or set the option quotes to false";
      throw malformed(row.line, `a quoted value does not end with a quote; ${fix}`);
    }
    if (row.line > lastHeading && tail.push(row) > FOOTER_ROWS) add(tail.shift() as Row);
    return true;
  });
  while (tail.length > 1 && isFooter(tail[tail.length - 1], tail[tail.length - 2], width)) {
    noteSkipped(tail.pop() as Row, "below the data");
  }
  tail.forEach(add);
  // A delimiter at the end of every row is no column.
  if (
    !header &&
    lines.length >= ROWS_TO_DROP_EMPTY_COLUMN &&
    readers[width - 1].cells.every((cell) => cell === "")
  )
    readers.pop();
  return { readers, lines };
}

/** Blank names are made up from the position, and repeated ones are numbered. */
function columnNames(header: Row | undefined, width: number, notes: string[]): string[] {
  const taken = new Set<string>();
  return Array.from({ length: width }, (_, j) => {
    const given = header?.fields[j] || `column ${j}`;
    let name = given;
    if (taken.has(name)) {
      for (let copy = 2; taken.has(name); copy++) name = `${given} (${copy})`;
      notes.push(`Two columns are named ${show(given)}; the later is called ${show(name)}.`);
    }
    taken.add(name);
    return name;
  });
}

/** Reads CSV or TSV. The cells stay raw: `fit` learns how to encode them, and the model remembers it. */
export function parseCsv(source: TextSource, options: CsvOptions = {}): TableDataset {
  fields(csvOptionChecks)(options, "options");
  const { text, dialect } = prepare(source, options);
  checkCellCount(countCells(text, dialect.delimiter));
  const sample = sampleRows(text, dialect);
  if (sample.length === 0) throw new SredaError("PARSE_ERROR", "the file has no rows, only empty lines");
  const layout = findLayout(sample, options);
  const notes: string[] = [];
  if (!layout.header && options.header === undefined) {
    notes.push("Found no header: columns go by position, from 0 (see the option header).");
  }
  const { readers, lines } = readBody(text, dialect, layout, notes);
  const table = withRoles(
    {
      names: columnNames(layout.header, readers.length, notes),
      cells: readers.map((reader) => reader.cells),
      rows: lines.length,
      header: layout.header ? "line" : "none",
      headings: layout.header?.fields,
      lines,
      notes,
    },
    options,
  ) as Required<Table>;
  convertNumbers(table, readers, dialect.delimiter, options.decimal);
  const { label } = table.roles;
  return label === undefined ? { features: table } : { features: table, labels: readLabels(table, label) };
}
