// Reads the rows of a table whose layout is known. The kernel takes the regular rows, and Papa Parse the others,
// or all of them where there is no WebAssembly.
import { SredaError } from "../../../errors.ts";
import { CsvScanner, type Dialect } from "../../../wasm/parsing/csv.ts";
import { checkCellCount, MAX_CELLS } from "../../table/packed-table.ts";
import { checkTextSize } from "../file-kind.ts";
import { ColumnBuilder } from "./column-builder.ts";
import { type Body, FOOTER_ROWS, refuseRagged, removeExtraRows } from "./extra-rows.ts";
import type { Layout } from "./layout.ts";
import { eachRow, malformed, occurrences, type Row, usedWidth } from "./lines.ts";

/** How text is divided between the two parsers, in characters. */
export interface Sizes {
  /** The kernel's window. A wide table gets a larger one. */
  window: number;
  /** What Papa Parse takes from a row that the kernel left. Less text than this is not worth starting the kernel. */
  stretch: number;
}

/** With its output the window fills a 512 kB cache, and Papa Parse takes as long to start as to read the stretch. */
const SIZES: Sizes = { window: 2 ** 17, stretch: 2 ** 9 };
/** A window has this many bytes a column, some 60 rows, to repay the calls that each column costs. */
const WINDOW_PER_COLUMN = 256;
const MAX_WINDOW = 2 ** 23;
/** Later rows may be shorter than the first, and so more. Room that is never written costs no memory. */
const SPARE_ROOM = 1.5;

export class BodyReader {
  private readonly builders: ColumnBuilder[];
  private readonly lines: number[] = [];
  private readonly lastHeading: number;
  private readonly window: number;
  private readonly ragged = new Map<number, Row>();
  /** Undefined until it is needed, and null if it cannot be had. */
  private scanner: CsvScanner | null | undefined;
  /** Whole lines that are still to be read, from `line` on. */
  private pending = "";
  private wanted = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly layout: Layout,
    private line: number,
    private readonly sizes = SIZES,
  ) {
    const { header, skipped, width } = layout;
    this.builders = Array.from({ length: width }, () => new ColumnBuilder());
    this.lastHeading = Math.max(header?.line ?? 0, ...skipped.map((row) => row.line));
    this.window =
      sizes === SIZES
        ? Math.min(MAX_WINDOW, Math.max(sizes.window, WINDOW_PER_COLUMN * width))
        : sizes.window;
    if (/[\d-]|\P{ASCII}/u.test(dialect.delimiter)) this.scanner = null;
  }

  /** Makes room for about this many rows. */
  expect(rows: number): void {
    const room = Math.ceil(Math.min(rows * SPARE_ROOM, MAX_CELLS / this.builders.length));
    for (const builder of this.builders) builder.expectedRows = room;
  }

  /** Takes whole lines. */
  push(text: string): void {
    checkTextSize(this.pending.length + text.length);
    this.pending += text;
    if (this.pending.length >= this.wanted) this.read(false);
  }

  /** Reads what is left, and returns the rows that are data. Adds a note for each of the others. */
  finish(notes: string[]): Body {
    this.read(true);
    this.scanner?.close();
    const body = { builders: this.builders, lines: this.lines, ragged: this.ragged };
    removeExtraRows(body, this.layout, this.dialect.delimiter, notes);
    return body;
  }

  /** Papa Parse takes the headings a line at a time, and all the text where there is no kernel to go back to. */
  private get stretch(): number {
    if (this.line <= this.lastHeading) return 1;
    return this.scanner === null ? this.window : this.sizes.stretch;
  }

  private read(isLast: boolean): void {
    let { stretch } = this;
    while (this.pending) {
      const length = this.scan() || this.parse(stretch, isLast);
      if (length === 0 && stretch >= this.pending.length) break;
      // Where nothing was read, a quoted value runs past the stretch.
      stretch = length === 0 ? 2 * stretch : this.stretch;
      this.pending = this.pending.slice(length);
      this.checkRows();
    }
    checkTextSize(this.builders.reduce((length, { textLength }) => length + textLength, 0));
    // Doubling keeps the time linear where a quote stays open.
    this.wanted = Math.max(2 * this.pending.length, this.window >> 2);
  }

  /** Returns the length of the text that the kernel took. */
  private scan(): number {
    if (this.line <= this.lastHeading || (!this.scanner && this.pending.length < this.sizes.stretch))
      return 0;
    if (this.scanner === undefined) this.scanner = this.openScanner();
    if (!this.scanner) return 0;
    const { length, lines, nextLine } = this.scanner.scan(this.pending, this.line);
    for (let i = 0; i < lines.length; i++) this.lines.push(lines[i]);
    this.line = nextLine;
    return length;
  }

  private openScanner(): CsvScanner | null {
    try {
      return new CsvScanner(this.builders, this.dialect, this.window);
    } catch (error) {
      // WebAssembly is absent or forbidden, or the host has no more memories to give.
      if (error instanceof SredaError) return null;
      throw error;
    }
  }

  /** Reads the rows that end within about `stretch` characters, and returns their length. */
  private parse(stretch: number, isLast: boolean): number {
    const text = this.pending.slice(0, this.pending.indexOf("\n", stretch) + 1 || undefined);
    const goesOn = !isLast || text.length < this.pending.length;
    let nextLine = this.line + occurrences(text, "\n");
    eachRow(text, this.dialect, { line: this.line, goesOn }, (row, quoting) => {
      if (quoting === "open" && goesOn) nextLine = row.line;
      else if (quoting !== "good") {
        const fix = "double any quote inside a value, or set the option quotes to false";
        throw malformed(row.line, `a quoted value does not end with a quote; ${fix}`);
      } else if (row.line > this.lastHeading) this.add(row);
      return true;
    });
    let length = 0;
    for (; this.line < nextLine; this.line++) length = text.indexOf("\n", length) + 1;
    return length;
  }

  private add(row: Row): void {
    const { header, width } = this.layout;
    const { fields } = row;
    const isRagged = fields.length < width || usedWidth(row) > width;
    if (isRagged && !header?.fields.every((name, j) => name === (fields[j] ?? ""))) {
      this.ragged.set(this.lines.length, row);
    }
    for (let j = 0; j < width; j++) this.builders[j].add(fields[j] ?? "");
    this.lines.push(row.line);
    this.checkRows();
  }

  /** A row of the wrong width is an error once it is too far from the end to be a footer. */
  private checkRows(): void {
    refuseRagged(this.ragged, this.lines.length - FOOTER_ROWS, this.layout, this.dialect.delimiter);
    checkCellCount(this.lines.length * this.builders.length);
  }
}
