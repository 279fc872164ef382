// A file or a pipe as a stream of bytes, unpacked if it is gzip.
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { HEAD_BYTES } from "../data/formats/file-kind.ts";
import { SredaError } from "../errors.ts";

export const STANDARD_INPUT = "/dev/stdin";
/** The size of the parsers' window, so that one chunk is one scan. */
const CHUNK_BYTES = 2 ** 18;

export interface Peeked {
  /** The first HEAD_BYTES or more, unless the stream is shorter. */
  head: Buffer;
  /** The whole stream, head included. */
  chunks: AsyncIterable<Buffer>;
  /** Its length in bytes, where that is known beforehand. */
  size?: number;
}

async function peek(source: AsyncIterable<Buffer>): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]();
  const first: Buffer[] = [];
  for (let size = 0; size < HEAD_BYTES; ) {
    const { done, value } = await iterator.next();
    if (done) break;
    first.push(value);
    size += value.length;
  }
  const head = Buffer.concat(first);
  async function* chunks() {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, chunks: chunks() };
}

/** Hands the bytes to `read`, and closes the file whatever comes of it. */
export async function withChunks<T>(path: string | URL, read: (file: Peeked) => Promise<T>): Promise<T> {
  // The path of standard input cannot be opened on Windows, nor when the parent process gave a socket.
  const stream =
    path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    const raw = await peek(stream);
    if (raw.head[0] !== 0x1f || raw.head[1] !== 0x8b) {
      const size = path === STANDARD_INPUT ? undefined : statSync(path, { throwIfNoEntry: false })?.size;
      return await read({ ...raw, size });
    }
    // An error anywhere in the pipeline reaches whoever reads its end.
    return await read(await peek(pipeline(raw.chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})));
  } finally {
    stream.destroy();
  }
}

/** The whole stream, for a format that cannot be read in parts. `checkSize` throws to refuse it early. */
export async function readWhole(
  { chunks, size = 0 }: Peeked,
  checkSize: (bytes: number) => void,
): Promise<ArrayBuffer> {
  checkSize(size);
  let whole = Buffer.alloc(size);
  let length = 0;
  for await (const chunk of chunks) {
    checkSize(length + chunk.length);
    if (length + chunk.length > whole.length) whole = Buffer.concat([whole], 2 * length + chunk.length);
    length += chunk.copy(whole, length);
  }
  const { buffer, byteOffset } = whole;
  return length === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + length);
}

/** Puts the file's name on an error, in plain words where it came from the system. */
export function aboutFile(path: string | URL, error: unknown): unknown {
  const name = path === STANDARD_INPUT ? "standard input" : path;
  if (error instanceof SredaError) return new SredaError(error.code, `${name}: ${error.message}`);
  const { code, message } = error as NodeJS.ErrnoException;
  if (typeof code !== "string") return error;
  let reason = /^\w+: (.*?), /.exec(message)?.[1] ?? message;
  if (code === "EISDIR") reason = "this is a folder, not a file";
  if (code.startsWith("Z_")) reason = `the gzip data is ${code === "Z_BUF_ERROR" ? "cut off" : "damaged"}`;
  return new SredaError("FILE_ERROR", `${name}: ${reason}`, { cause: error });
}
