import { textDecoder, textEncoder } from "../../host/codecs.ts";
import { Arena } from "../arena.ts";
import { CsvScannerFields as Field, CsvTextFields as Text } from "../layouts.generated.ts";
import { parsers } from "../parsers.generated.ts";
import { powersBytes, powersOfTen } from "./powers.ts";

interface Exports {
  scanCsv(scanner: number): void;
  resolveCsvColumn(scanner: number, column: number): number;
}

export interface Dialect {
  delimiter: string;
  quotes: boolean;
}

/** Where the scanner puts a column's cells. */
export interface ColumnSink {
  /** The dictionary index of a trimmed text. */
  codeOf(text: string): number;
  /**
   * The views are good until this returns. `largest` bounds the data, and is Infinity unless all are whole.
   * `formBits` has every bit that is set in the form of a number.
   */
  append(forms: Uint8Array, data: Int32Array | Float64Array, largest: number, formBits: number): void;
}

/** What one scan took. */
export interface Scanned {
  /** The length of the text that it read: whole lines. */
  length: number;
  /** Each row's line. The view is good until the next scan. */
  lines: Int32Array;
  nextLine: number;
}

const LF = 10;
/** The kernel reads past the window's end. */
const PADDING = 48;
/** The output has room for a window of cells this long, delimiter included. Shorter ones take more scans. */
const CELL_BYTES = 4;
/** The same for distinct texts, which are rarer. */
const TEXT_BYTES = 16;

/** The CSV kernel with a window of text, and room for what it finds there. */
export class CsvScanner {
  private readonly arena: Arena;
  private readonly wasm: Exports;
  private readonly state: Int32Array;
  private readonly window: Uint8Array;
  private readonly forms: Uint8Array;
  private readonly data: Float64Array;
  private readonly lines: Int32Array;
  private readonly integers: Int32Array;
  private readonly texts: Int32Array;
  private readonly pool: Uint8Array;
  private readonly textSize = Object.keys(Text).length;
  private readonly encoder = textEncoder();
  private readonly decoder = textDecoder("utf-8", { ignoreBOM: true });

  /** The delimiter must be ASCII, and no digit or minus sign. A row longer than `windowBytes` counts as not regular. */
  constructor(
    private readonly sinks: ColumnSink[],
    { delimiter, quotes }: Dialect,
    windowBytes: number,
  ) {
    const width = sinks.length;
    // An odd length keeps the columns from falling into the same sets of the cache.
    const maxRows = Math.ceil(windowBytes / CELL_BYTES / width) | 1;
    const maxTexts = Math.ceil(windowBytes / TEXT_BYTES) + width;
    const slotCount = 2 << (32 - Math.clz32(maxTexts));
    const bytes =
      2 * (windowBytes + PADDING) + (9 * width + 8) * maxRows + 4 * (this.textSize * maxTexts + slotCount);
    const arena = new Arena(parsers, bytes + powersBytes(), { brief: true });
    this.arena = arena;
    this.wasm = arena.exports as Exports;
    this.window = arena.bytes(windowBytes + PADDING).subarray(0, windowBytes + 1);
    this.forms = arena.bytes(width * maxRows);
    this.data = arena.floats(width * maxRows);
    this.lines = arena.integers(maxRows);
    this.integers = arena.integers(maxRows);
    this.texts = arena.integers(this.textSize * maxTexts);
    this.pool = arena.bytes(windowBytes + PADDING);
    const address = arena.struct(Field, {
      position: 0,
      end: 0,
      line: 0,
      delimiter: delimiter.charCodeAt(0),
      quotes: Number(quotes),
      width,
      rowCount: 0,
      maxRows,
      forms: this.forms,
      data: this.data,
      lines: this.lines,
      integers: this.integers,
      formBits: 0,
      texts: this.texts,
      textCount: 0,
      maxTexts,
      pool: this.pool,
      poolEnd: 0,
      slots: arena.integers(slotCount),
      slotCount,
      powers: powersOfTen(arena),
    });
    this.state = new Int32Array(arena.memory.buffer, address, Object.keys(Field).length);
  }

  /** Appends the regular rows at the start of `text`, which begins on `line`, to the sinks. */
  scan(text: string, line: number): Scanned {
    const { state, window } = this;
    const { read, written } = this.encoder.encodeInto(text.slice(0, window.length), window.subarray(0, -1));
    window[written] = LF;
    state[Field.position] = window.byteOffset;
    state[Field.end] = window.byteOffset + written;
    state[Field.line] = line;
    this.wasm.scanCsv(state.byteOffset);
    const rows = state[Field.rowCount];
    if (rows > 0) this.deliver(rows);

    const nextLine = state[Field.line];
    let length = state[Field.position] - window.byteOffset;
    // Only in ASCII is a byte a character.
    if (read !== written) {
      length = 0;
      for (let passed = line; passed < nextLine; passed++) length = text.indexOf("\n", length) + 1;
    }
    return { length, lines: this.lines.subarray(0, rows), nextLine };
  }

  close(): void {
    this.arena.release();
  }

  private deliver(rows: number): void {
    const { state, texts, pool, sinks } = this;
    const found = this.decoder.decode(pool.subarray(0, state[Field.poolEnd] - pool.byteOffset)).split("\0");
    for (let k = 0, at = 0; k < state[Field.textCount]; k++, at += this.textSize) {
      const text = texts[at + Text.escaped] ? found[k].replace(/""/g, '"') : found[k];
      texts[at + Text.code] = sinks[texts[at + Text.column]].codeOf(text.trim());
    }
    const integers = this.integers.subarray(0, rows);
    for (let j = 0, at = 0; j < sinks.length; j++, at += state[Field.maxRows]) {
      const largest = this.wasm.resolveCsvColumn(state.byteOffset, j);
      const data = largest < 2 ** 31 ? integers : this.data.subarray(at, at + rows);
      sinks[j].append(this.forms.subarray(at, at + rows), data, largest, state[Field.formBits]);
    }
  }
}
