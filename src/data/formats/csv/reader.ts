// Reads a CSV file from pieces of text: first enough to tell its form, then the rest as it comes.
import { SredaError, show } from "../../../errors.ts";
import {
  type ColumnOptions,
  checkCellCount,
  createTable,
  type PackedTable,
  type TableFields,
  type WithReadonlyArrays,
} from "../../table/packed-table.ts";
import { NO_HEADER, resolveRoles } from "../../table/roles.ts";
import { checkTextSize, looksLikeJson, unreadable } from "../file-kind.ts";
import { BodyReader, type Sizes } from "./body.ts";
import { detectDelimiter } from "./delimiter.ts";
import { findLayout, type Layout } from "./layout.ts";
import { MIN_SAMPLE_ROWS, occurrences, SAMPLE_ROWS, sampleRows } from "./lines.ts";
import { convertNumbers } from "./numbers.ts";

/** The form of the file is detected. These settle it where a message says that it is ambiguous. */
export interface CsvOptions extends ColumnOptions {
  /** One character; " " stands for any run of spaces and tabs. That, comma, semicolon, tab and "|" are detected. */
  delimiter?: string;
  decimal?: "." | ",";
  /** Whether the table starts with a row of column names. */
  header?: boolean;
  /** How many lines at the top to ignore. */
  skip?: number;
  /** False makes the double quote an ordinary character. */
  quotes?: boolean;
}

/** The form is told from this many lines, which hold the sample unless most are empty or within quotes. */
const HEAD_LINES = 4 * SAMPLE_ROWS;
/** Or from this many characters, if they have the lines of the smallest sample. */
const HEAD_LENGTH = 2 ** 20;
/** Each column costs about a kilobyte, whatever its length. */
const MAX_WIDTH = 1_000_000;

/** Blank names are made up from the position, and repeated ones are numbered. */
export function columnNames(header: string[] | undefined, width: number, notes: string[]): string[] {
  /** The last number that each name was given. */
  const copies = new Map<string, number>();
  return Array.from({ length: width }, (_, j) => {
    const given = header?.[j] || `column ${j}`;
    let name = given;
    while (copies.has(name)) {
      copies.set(given, (copies.get(given) as number) + 1);
      name = `${given} (${copies.get(given)})`;
    }
    if (name !== given)
      notes.push(`Two columns are named ${show(given)}; the later is called ${show(name)}.`);
    copies.set(name, 1);
    return name;
  });
}

function refuseOtherFormats(head: string, firstLine: number): void {
  if (looksLikeJson(head))
    throw unreadable("JSON, not CSV: pass the parsed records, or open it with readDataset");
  if (!/^(?:\s|%.*\n)*@relation\s/i.test(head.slice(0, 2 ** 16))) return;
  const data = /^@data\b/im.exec(head);
  const skip = data
    ? `, or set the option skip to ${firstLine + occurrences(head.slice(0, data.index), "\n")}`
    : "";
  throw unreadable(`ARFF (Weka), not CSV: export it as CSV${skip}`);
}

export class CsvReader {
  /** The text after the last line end. */
  private partial = "";
  private endsInCr = false;
  private isStarted = false;
  private isBlank = true;
  private declaredDelimiter: string | undefined;
  private skipped = 0;
  private head = "";
  private headLines = 0;
  private form: { delimiter: string; layout: Layout; body: BodyReader } | undefined;

  /** `length` is that of the whole text, roughly, or 0 if it is not known. */
  constructor(
    private readonly options: WithReadonlyArrays<CsvOptions>,
    private readonly length = 0,
    private readonly sizes?: Sizes,
  ) {}

  /** Takes text that may be cut anywhere. */
  push(piece: string): void {
    // NULs pad fixed-width exports.
    let text = piece.includes("\0") ? piece.replace(/\0/g, "") : piece;
    if (!this.isStarted && !this.partial) text = text.replace(/^\ufeff+/, "");
    if (!text) return;
    if (this.endsInCr && text[0] === "\n") text = text.slice(1);
    this.endsInCr = text.endsWith("\r");
    if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
    checkTextSize(this.partial.length + text.length);
    const end = text.lastIndexOf("\n") + 1;
    if (end > 0) this.takeLines(this.partial + text.slice(0, end));
    this.partial = end > 0 ? text.slice(end) : this.partial + text;
  }

  finish(): PackedTable {
    // DOS ends a file with Ctrl-Z.
    if (this.partial) this.takeLines(`${this.partial.replace(/\cZ$/, "")}\n`);
    if (this.isBlank) throw unreadable("empty");
    const { options } = this;
    const { delimiter, layout, body } = this.form ?? this.readHead();
    const notes = !layout.header && options.header === undefined ? [NO_HEADER] : [];
    const { builders, lines } = body.finish(notes);
    const headings = layout.header?.fields;
    const names = columnNames(headings, builders.length, notes);
    const fields: TableFields = {
      names,
      rows: lines.length,
      header: headings ? "line" : "none",
      headings,
      lines,
      notes,
    };
    fields.roles = resolveRoles(fields, options);
    if (layout.hasRowNames) {
      const { label, drop = [], numeric = [], categorical = [], verbatim = [] } = fields.roles;
      const isWanted = [label, ...numeric, ...categorical, ...verbatim].includes(names[0]);
      if (!isWanted) fields.roles.drop = [...drop, names[0]];
      notes.push(
        `The header is one name short, as R writes it: read the first column as row names${isWanted ? "" : ", and left it out"}.`,
      );
    }
    return createTable({ ...fields, columns: convertNumbers(fields, builders, delimiter, options.decimal) });
  }

  private takeLines(lines: string): void {
    if (this.form) {
      this.form.body.push(lines);
      return;
    }
    this.isBlank &&= !/\S/.test(lines);
    if (!this.isStarted) this.declaredDelimiter = /^"?sep=(.)"?[,;\t]*\n/i.exec(lines)?.[1];
    this.isStarted = true;
    const skip = Math.max(this.options.skip ?? 0, this.declaredDelimiter ? 1 : 0);
    let start = 0;
    for (; this.skipped < skip && start < lines.length; this.skipped++)
      start = lines.indexOf("\n", start) + 1;
    const text = lines.slice(start);
    checkTextSize(this.head.length + text.length);
    this.head += text;
    this.headLines += text.match(/[\p{L}\d][^\n]*/gu)?.length ?? 0;
    if (this.headLines >= (this.head.length < HEAD_LENGTH ? HEAD_LINES : MIN_SAMPLE_ROWS)) this.readHead();
  }

  private readHead() {
    const { head, options } = this;
    const line = this.skipped + 1;
    refuseOtherFormats(head, line);
    const quotes = options.quotes ?? true;
    const given = options.delimiter ?? this.declaredDelimiter;
    if (head.length > MAX_WIDTH && given !== " ") checkCellCount(occurrences(head, given ?? ","));
    const { delimiter, sample } = given
      ? { delimiter: given, sample: sampleRows(head, { delimiter: given, quotes }, line) }
      : detectDelimiter(head, line, quotes, options.label);
    if (sample.length === 0) throw new SredaError("PARSE_ERROR", "the file has no rows, only empty lines");
    if (sample.some(({ fields }) => fields.length > MAX_WIDTH)) {
      throw new SredaError(
        "TOO_LARGE",
        `the table passes the limit of ${MAX_WIDTH} columns; give it as LIBSVM`,
      );
    }
    const layout = findLayout(sample, options);
    const body = new BodyReader({ delimiter, quotes }, layout, line, this.sizes);
    body.expect((this.headLines * this.length) / head.length);
    this.form = { delimiter, layout, body };
    this.head = "";
    body.push(head);
    return this.form;
  }
}
