// Reads the rows of a table whose layout is known. The kernel takes the regular rows, and Papa Parse the others,
// or all of them where there is no WebAssembly.
import { SredaError, show } from "../../errors.ts";
import { CsvScanner, type Dialect } from "../../wasm/parsing/csv.ts";
import { checkTextSize } from "../file-kind.ts";
import { writtenAt } from "../table/column.ts";
import { checkCellCount, MAX_CELLS } from "../table/packed-table.ts";
import { isSpelledNumber } from "../table/spelled-numbers.ts";
import { ColumnBuilder } from "./column-builder.ts";
import { isFooter } from "./footer.ts";
import type { Layout } from "./layout.ts";
import { eachRow, filledFields, malformed, occurrences, type Row, usedWidth } from "./lines.ts";

/** Totals and remarks are looked for among this many last rows, more than exports are seen to add. */
const FOOTER_ROWS = 10;
/** With fewer rows than this, an empty last column may be a column whose values are all missing. */
const ROWS_TO_DROP_EMPTY_COLUMN = 5;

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
  readonly builders: ColumnBuilder[];
  /** Each row's line. */
  lines: number[] = [];
  private readonly lastHeading: number;
  private readonly window: number;
  /** The rows of the wrong width, by index. Each is an error unless it turns out to be a footer. */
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

  /** Reads what is left, and removes the rows that are not data. Adds a note for each. */
  finish(notes: string[]): void {
    this.read(true);
    this.scanner?.close();
    const { header, skipped } = this.layout;
    const note = (row: Row, why: string) =>
      notes.push(`Skipped line ${row.line}, ${why}: ${show(filledFields(row).join(" "))}.`);
    for (const row of skipped) note(row, "above the data");
    const footers = this.removeFooters();
    this.refuseRagged(Infinity);
    for (const line of this.removeRepeatedHeaders())
      note({ ...(header as Row), line }, "which repeats the header");
    for (const row of footers) note(row, "below the data");

    // A delimiter at the end of every row is no column.
    const { column } = this.builders[this.builders.length - 1];
    const isEmpty = () => column.forms.every((_, row) => writtenAt(column, row) === "");
    if (!header && this.lines.length >= ROWS_TO_DROP_EMPTY_COLUMN && isEmpty()) this.builders.pop();
  }

  private read(isLast: boolean): void {
    let stretch = this.sizes.stretch;
    while (this.pending) {
      const length = this.scan() || this.parse(stretch, isLast);
      if (length === 0 && stretch >= this.pending.length) break;
      // A quoted value runs past the stretch, or there is no kernel to go back to.
      stretch = length === 0 ? 2 * stretch : this.scanner === null ? this.window : this.sizes.stretch;
      this.pending = this.pending.slice(length);
      this.refuseRagged(this.lines.length - FOOTER_ROWS);
      checkCellCount(this.lines.length * this.builders.length);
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
    this.refuseRagged(this.lines.length - FOOTER_ROWS);
  }

  /** Throws for the first row of the wrong width, if its index is below `end`. */
  private refuseRagged(end: number): void {
    const { header, width } = this.layout;
    for (const [index, { fields, line }] of this.ragged) {
      if (index >= end) return;
      const hint =
        fields.length > width
          ? `a value that holds ${show(this.dialect.delimiter)} needs quotes`
          : "it may be cut off, or be a title that the option skip can pass over";
      const model = header ? `the header on line ${header.line} has` : "most rows have";
      throw malformed(line, `the row has ${fields.length} fields, but ${model} ${width}; ${hint}`);
    }
  }

  private rowAt(index: number): Row {
    const fields = () => this.builders.map(({ column }) => writtenAt(column, index) as string);
    return this.ragged.get(index) ?? { fields: fields(), line: this.lines[index] };
  }

  private removeFooters(): Row[] {
    const footers: Row[] = [];
    while (footers.length < FOOTER_ROWS - 1 && this.lines.length > 1) {
      const last = this.lines.length - 1;
      const row = this.rowAt(last);
      if (!isFooter(row, this.rowAt(last - 1), this.layout.width)) break;
      footers.push(row);
      this.ragged.delete(last);
      this.lines.pop();
      for (const builder of this.builders) builder.rows--;
    }
    return footers;
  }

  /** Returns their lines. */
  private removeRepeatedHeaders(): number[] {
    const names = this.layout.header?.fields;
    const columns = this.builders.map(({ column }) => column);
    const mayOccur = (name: string, j: number) => columns[j].written.includes(name) || isSpelledNumber(name);
    if (!names || !columns.every((_, j) => mayOccur(names[j], j))) return [];
    const kept: number[] = [];
    const removed: number[] = [];
    this.lines.forEach((line, row) => {
      if (columns.every((column, j) => writtenAt(column, row) === names[j])) removed.push(line);
      else kept.push(row);
    });
    for (const builder of this.builders) builder.keep(kept);
    this.lines = kept.map((row) => this.lines[row]);
    return removed;
  }
}
