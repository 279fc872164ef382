// The LIBSVM reader. The kernel takes every well-formed token; this file feeds it and explains the rest.

import { SredaError, show } from "../../../errors.ts";
import { textDecoder, textEncoder } from "../../../host/codecs.ts";
import { LibsvmScanner } from "../../../wasm/parsing/libsvm.ts";
import { MAX_COLUMNS } from "../../matrix/matrix.ts";
import { bytesOf, inspectHead, type TextSource } from "../file-kind.ts";
import { LibsvmBuilder, type LibsvmDataset, pastColumnLimit } from "./builder.ts";

/** Small enough to stay in cache with its output. It is also the longest token. */
const WINDOW_BYTES = 2 ** 18;
const LINE_END = /* @__PURE__ */ Uint8Array.of(10);

/** Read as spaces: query ids, an index's padding, byte-order marks, no-break spaces, DOS's end of file. */
const IGNORED = /^qid:\d+(?=\xc2?\xa0|$)|^0+(?=\d+:)|^\xef\xbb\xbf|\xc2?\xa0|\cZ$/;

function endsToken(byte: number): boolean {
  return byte === 32 || (byte >= 9 && byte <= 13) || byte === 35;
}

function whyMalformed(token: string, isLabel: boolean): string {
  if (isLabel) {
    if (/^\d+:/.test(token)) return "comes where the row's label should be";
    if (/^\d+(,\d+)+$/.test(token)) return "is not one number: a row takes one label, with a decimal point";
    return "is not a number, as a LIBSVM label must be";
  }
  if (/^\d+:$/.test(token)) return "has no value: is the file cut off?";
  if (/^\d+:/.test(token)) return "has a value that is not a finite number";
  return token.includes(":") ? "has an index that is negative or not a whole number" : "is not index:value";
}

/** Takes a file's bytes in chunks that may be cut anywhere. */
export class LibsvmParser {
  private readonly scanner: LibsvmScanner;
  private readonly builder: LibsvmBuilder;
  private readonly utf8 = textDecoder();
  private readonly utf16: TextDecoder | undefined;
  private filled = 0;

  /** `length` is that of the file in bytes, or 0 if it is not known. */
  constructor(
    encoding = "utf-8",
    length = 0,
    private readonly windowBytes = WINDOW_BYTES,
  ) {
    this.scanner = new LibsvmScanner(windowBytes, MAX_COLUMNS);
    this.builder = new LibsvmBuilder(length / windowBytes);
    if (encoding !== "utf-8") this.utf16 = textDecoder(encoding);
  }

  push(chunk: Uint8Array): void {
    for (let start = 0; start < chunk.length; start += WINDOW_BYTES) {
      const part = chunk.subarray(start, start + WINDOW_BYTES);
      this.fill(this.utf16 ? textEncoder().encode(this.utf16.decode(part, { stream: true })) : part);
    }
  }

  finish(): LibsvmDataset {
    if (this.utf16) this.fill(textEncoder().encode(this.utf16.decode()));
    this.fill(LINE_END);
    this.drain();
    return this.builder.build();
  }

  private fill(bytes: Uint8Array): void {
    for (let start = 0; start < bytes.length; ) {
      const part = bytes.subarray(start, start + this.windowBytes - this.filled);
      this.scanner.window.set(part, this.filled);
      this.filled += part.length;
      start += part.length;
      if (this.filled === this.windowBytes) this.drain();
    }
  }

  /** Scans the window, and moves a last token that may go on to its front. */
  private drain(): void {
    const { scanner, filled } = this;
    const { window } = scanner;
    let start = 0;
    for (;;) {
      start = scanner.scan(start, filled, (end) => this.convert(end));
      // A last CR is left too, since LF may follow.
      let end = start + 1;
      while (end < filled && !endsToken(window[end])) end++;
      if (end >= filled) break;
      this.blankOrRefuse(window.subarray(start, end));
    }
    if (filled - start === this.windowBytes) {
      throw this.error(
        this.utf8.decode(window.subarray(0, filled)),
        `goes on for over ${this.windowBytes} bytes without a space`,
      );
    }
    this.builder.append(scanner.take());
    window.copyWithin(0, start, filled);
    this.filled = filled - start;
  }

  private convert(end: number): number {
    const { window } = this.scanner;
    let start = end;
    while (start > 0 && !endsToken(window[start - 1])) start--;
    const token = this.utf8.decode(window.subarray(start, end));
    const value = Number(token.slice(token.indexOf(":") + 1));
    if (!Number.isFinite(value)) throw this.error(token, "is too large for a 64-bit number");
    return value;
  }

  private blankOrRefuse(bytes: Uint8Array): void {
    let latin1 = "";
    for (const byte of bytes) latin1 += String.fromCharCode(byte);
    const ignored = IGNORED.exec(latin1);
    if (ignored) {
      bytes.fill(32, ignored.index, ignored.index + ignored[0].length);
      return;
    }
    const token = this.utf8.decode(bytes);
    const { expectsLabel, line } = this.scanner;
    if (!expectsLabel && Number(/^(\d+):/.exec(token)?.[1]) > MAX_COLUMNS) {
      throw pastColumnLimit(`line ${line}: ${show(token)}`);
    }
    throw this.error(token, whyMalformed(token, expectsLabel));
  }

  private error(token: string, problem: string): SredaError {
    return new SredaError("PARSE_ERROR", `line ${this.scanner.line}: ${show(token)} ${problem}`);
  }
}

/** Reads LIBSVM (SVMlight) text into CSR features and numeric labels. */
export function parseLibsvm(source: TextSource): LibsvmDataset {
  const bytes = typeof source === "string" ? textEncoder().encode(source) : bytesOf(source);
  const parser = new LibsvmParser(inspectHead(bytes), bytes.length);
  parser.push(bytes);
  return parser.finish();
}
