// A file's bytes to text, a chunk at a time.
import { textDecoder } from "../../host/codecs.ts";
import {
  bytesOf,
  checkStart,
  checkTextSize,
  HEAD_BYTES,
  inspectHead,
  type TextSource,
  unreadable,
} from "./file-kind.ts";

/** Strings up to this length are young objects to V8, and cheap to collect. */
const PIECE_BYTES = 2 ** 16;
const LF = 10;
const CR = 13;

/** Where to cut a piece: after its last line end, or else before its last character. */
function lastBoundary(bytes: Uint8Array): number {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] !== LF && bytes[end - 1] !== CR) end--;
  if (end > 0) return end;
  end = bytes.length - 1;
  // A UTF-8 character has at most three continuation bytes.
  while (end > bytes.length - 4 && bytes[end] >> 6 === 2) end--;
  return end;
}

/** Takes chunks that may be cut anywhere. What is not UTF-16 or valid UTF-8 is read as Windows-1252. */
export class ChunkDecoder {
  private readonly decoder: TextDecoder;
  private readonly isWide: boolean;
  /** Whether the file says what its encoding is, so that a fault is damage. */
  private readonly isDeclared: boolean;
  private readonly piece = new Uint8Array(PIECE_BYTES);
  private filled = 0;
  /** How far the non-ASCII text so far that is valid UTF-8 outweighs that which is not. */
  private utf8Lead = 0;

  /** `head` is the start of the file, which is to be pushed as well. Refuses what is not text. */
  constructor(
    head: Uint8Array,
    private readonly emit: (text: string) => void,
  ) {
    const encoding = inspectHead(head);
    this.decoder = textDecoder(encoding, { fatal: true, ignoreBOM: true });
    this.isWide = encoding !== "utf-8";
    this.isDeclared = this.isWide || (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf);
  }

  push(chunk: Uint8Array): void {
    const { piece } = this;
    for (let start = 0; start < chunk.length; ) {
      const part = chunk.subarray(start, start + piece.length - this.filled);
      piece.set(part, this.filled);
      this.filled += part.length;
      start += part.length;
      if (this.filled < piece.length) return;
      const end = this.isWide ? piece.length : lastBoundary(piece);
      this.emit(this.decode(piece.subarray(0, end), this.isWide));
      piece.copyWithin(0, end);
      this.filled -= end;
    }
  }

  finish(): void {
    this.emit(this.decode(this.piece.subarray(0, this.filled), false));
  }

  private decode(bytes: Uint8Array, stream: boolean): string {
    try {
      const text = this.decoder.decode(bytes, { stream });
      this.utf8Lead += bytes.length - text.length;
      return text;
    } catch {
      if (!this.isDeclared) return this.decodeMixed(bytes);
      throw unreadable(`${this.decoder.encoding.toUpperCase()} text that is damaged or cut off`);
    }
  }

  /** Windows-1252, less the parts that are UTF-8, as when two programs have written to one file. */
  private decodeMixed(bytes: Uint8Array): string {
    // Unless it is streaming, Node 20 decodes this as Latin-1, which has no € and no curly quotes.
    const legacy = textDecoder("windows-1252").decode(bytes, { stream: true });
    const utf8 = textDecoder();
    const reread = (part: string, at: number) => {
      const text = utf8.decode(bytes.subarray(at, at + part.length));
      return text.includes("\ufffd") ? part : text;
    };
    const nonAscii = /\P{ASCII}+/gu;
    for (const { 0: run, index } of legacy.matchAll(nonAscii))
      this.utf8Lead += reread(run, index) === run ? -1 : 1;
    // A few bytes can be UTF-8 by chance, as "ß“" is. So where it is the exception, only a whole line counts.
    return legacy.replace(this.utf8Lead > 0 ? nonAscii : /[^\r\n]+/g, reread);
  }
}

/** Hands a whole file to `emit` as pieces of text. Refuses a web page and a binary. */
export function eachPiece(source: TextSource, emit: (text: string) => void): void {
  if (typeof source === "string") {
    checkStart(source.slice(0, HEAD_BYTES));
    for (let start = 0; start < source.length; start += PIECE_BYTES)
      emit(source.slice(start, start + PIECE_BYTES));
    return;
  }
  const bytes = bytesOf(source);
  const decoder = new ChunkDecoder(bytes, emit);
  decoder.push(bytes);
  decoder.finish();
}

/** A whole file as a string without a byte-order mark. Refuses an empty file too. */
export function decodeText(source: TextSource): string {
  let text = "";
  eachPiece(source, (piece) => {
    checkTextSize(text.length + piece.length);
    text += piece;
  });
  if (!/\S/.test(text)) throw unreadable("empty");
  return text.replace(/^\ufeff+/, "");
}
