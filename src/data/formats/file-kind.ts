// What a file's bytes are: text in which encoding, or something else altogether.

import { SredaError, show } from "../../errors.ts";
import { textDecoder } from "../../host/codecs.ts";

/** The content of a file, as the parsers take it. */
export type TextSource = string | Uint8Array | ArrayBuffer;

/** How much of a file's start is enough to tell what it is. */
export const HEAD_BYTES = 65536;
/** About the longest string that V8 allows. */
const MAX_TEXT_BYTES = 500 * 2 ** 20;

interface BinaryKind {
  /** Matched against the first bytes, read as Latin-1. */
  start: RegExp;
  /** What the file is, and what to do with it where text was expected. */
  advice: string;
  /** Present if `readDataset` reads it. */
  format?: "parquet" | "arrow" | "xlsx";
}

const USE_READ_DATASET = 'open it with readDataset from "sreda/node"';

const BINARY_KINDS: BinaryKind[] = [
  { start: /^BZh[1-9]/, advice: "a bzip2 (.bz2) file: unpack it first, with bunzip2" },
  { start: /^\xfd7zXZ/, advice: "an xz (.xz) file: unpack it first, with unxz" },
  { start: /^\(\xb5\/\xfd/, advice: "a Zstandard (.zst) file: unpack it first, with unzstd" },
  { start: /^7z\xbc\xaf/, advice: "a 7-Zip (.7z) archive: unpack it first" },
  {
    start: /^[^ -\xff]\x8b/,
    advice: `a gzip (.gz) file: unpack it first, or ${USE_READ_DATASET}`,
  },
  {
    start: /^PK[^\t-\xff].*opendocument\.spreadsheet/s,
    advice: "an OpenDocument spreadsheet (.ods): save the sheet as CSV",
  },
  {
    start: /^PK[^\t-\xff].*(xl\/|\[Content_Types\]|docProps\/|_rels\/)/s,
    advice: `an Excel workbook (.xlsx): save the sheet as CSV, or ${USE_READ_DATASET}`,
    format: "xlsx",
  },
  { start: /^PK[^\t-\xff]{2}/, advice: "a zip (.zip) archive: unpack it first" },
  {
    start: /^\xd0\xcf.\xe0/,
    advice: "an Excel workbook (.xls), or one with a password: save the sheet as CSV",
  },
  { start: /^.{256}\0ustar/s, advice: "a tar archive: unpack it first" },
  {
    start: /^PAR1[^ -~]/,
    advice: `a Parquet file: export it as CSV, or ${USE_READ_DATASET}`,
    format: "parquet",
  },
  {
    start: /^(ARROW1\0|\xff{4})/,
    advice: `an Arrow file: export it as CSV, or ${USE_READ_DATASET}`,
    format: "arrow",
  },
  { start: /^FEA1\0/, advice: "a Feather file of version 1: write it again as version 2" },
  { start: /^%PDF-/, advice: "a PDF document, not data" },
  { start: /^(\xff\xfe\0\0|\0\0\xfe\xff)/, advice: "UTF-32 text: save it as UTF-8" },
];

const HTML_START = /^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|!--|html|head|body|meta|title|h1)/i;

export function unreadable(what: string): SredaError {
  return new SredaError("PARSE_ERROR", `the file is ${what}`);
}

/** The bytes of anything but a string, without a copy. */
export function bytesOf(source: Exclude<TextSource, string>): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") return new Uint8Array(source);
  const hint = source && "arrayBuffer" in Object(source) ? "; use await file.arrayBuffer()" : "";
  throw new SredaError(
    "INVALID_DATA",
    `expected a file's content as text or bytes, not ${show(source)}${hint}`,
  );
}

/** Without a mark, UTF-16 shows by its zeros: digits and delimiters have one each, all on the same side. */
function wideEncoding(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  for (let i = head.indexOf(0); i >= 0 && i < head.length; i++) zeros[i & 1] += +(head[i] === 0);
  if (Math.max(...zeros) <= head.length / 20 + 10 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

export function checkStart(text: string): void {
  if (HTML_START.test(text)) throw unreadable("an HTML page, not data: did the download fail?");
  if (text.startsWith("version https://git-lfs")) throw unreadable("a Git LFS pointer: run git lfs pull");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what marks a binary file
  const controls = text.match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > text.length / 50) throw unreadable("binary, not text");
}

export function binaryKind(bytes: Uint8Array): BinaryKind | undefined {
  const latin1 = String.fromCharCode.apply(null, bytes.subarray(0, 4096) as unknown as number[]);
  return BINARY_KINDS.find(({ start }) => start.test(latin1));
}

/**
 * Tells the encoding from the start of a file, and refuses what is not text.
 * "utf-8" stands for Windows-1252 too, since only the whole file tells them apart.
 */
export function inspectHead(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const head = bytes.subarray(0, HEAD_BYTES);
  const binary = binaryKind(head);
  if (binary) throw unreadable(binary.advice);
  const encoding = wideEncoding(head) ?? "utf-8";
  checkStart(textDecoder(encoding).decode(head));
  return encoding;
}

/** For what is held as text: a JSON file, a line or a quoted value, or all the distinct texts of a table. */
export function checkTextSize(length: number): void {
  if (length <= MAX_TEXT_BYTES) return;
  const limit = `${MAX_TEXT_BYTES / 2 ** 20} MiB`;
  throw new SredaError("TOO_LARGE", `the file's text is past the limit of ${limit}`);
}

/** A record, or an array of records or rows. */
const JSON_START = /^\s*(?:(?:\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[\s*[-\d"])/;
/** A whole line that is one array with no brackets inside. */
const JSON_ROW = /^\s*\[ *[-\d"][^[\]\n,]*,[^[\]\n]*\] *[\r\n]/;

export function looksLikeJson(head: string): boolean {
  return JSON_START.test(head) || JSON_ROW.test(head.slice(0, HEAD_BYTES));
}
