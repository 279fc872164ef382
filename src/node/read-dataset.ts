import { buffer } from "node:stream/consumers";
import { expecting, fields, oneOf } from "../checks.ts";
import type { Dataset } from "../data/dataset.ts";
import { type CsvOptions, csvOptionChecks, tableDataset } from "../data/formats/csv/csv.ts";
import { CsvReader } from "../data/formats/csv/reader.ts";
import { ChunkDecoder } from "../data/formats/decode.ts";
import { checkTextSize, HEAD_BYTES, inspectHead, looksLikeJson } from "../data/formats/file-kind.ts";
import { parseJson } from "../data/formats/json.ts";
import { LibsvmParser } from "../data/formats/libsvm/libsvm.ts";
import { looksLikeLibsvm } from "../data/formats/libsvm/sniff.ts";
import type { WithReadonlyArrays } from "../data/table/packed-table.ts";
import { columnChecks } from "../data/table/roles.ts";
import { SredaError } from "../errors.ts";
import { textDecoder } from "../host/codecs.ts";
import { aboutFile, type Peeked, withChunks } from "./chunks.ts";

/** All but `format` are those of `parseCsv`. */
export interface ReadOptions extends CsvOptions {
  /** Default: told from the content. "csv" covers every delimiter, tabs included, and "jsonl" is JSON Lines. */
  format?: "libsvm" | "csv" | "json" | "jsonl";
}

type Options = WithReadonlyArrays<CsvOptions>;

const checkPath = /* @__PURE__ */ expecting(
  "a file's path or URL",
  (path) => (typeof path === "string" && path !== "") || path instanceof URL,
);

function refuseCsvOptions(options: Options, format: string, allowed = {}): void {
  const [option] =
    Object.entries(options).find(([key, value]) => value !== undefined && !(key in allowed)) ?? [];
  if (!option) return;
  throw new SredaError("INVALID_OPTION", `${option} is for CSV files, but this one is in ${format} format`);
}

async function readLibsvm({ chunks }: Peeked, encoding: string, options: Options): Promise<Dataset> {
  refuseCsvOptions(options, "LIBSVM");
  const parser = new LibsvmParser(encoding);
  for await (const chunk of chunks) parser.push(chunk);
  return parser.finish();
}

async function readCsv({ head, chunks, size }: Peeked, options: Options): Promise<Dataset> {
  const reader = new CsvReader(options, size);
  const decoder = new ChunkDecoder(head, (text) => reader.push(text));
  for await (const chunk of chunks) decoder.push(chunk);
  decoder.finish();
  return tableDataset(reader.finish());
}

async function readJson({ chunks }: Peeked, format: "json" | "jsonl" | undefined, options: Options) {
  refuseCsvOptions(options, "JSON", columnChecks);
  async function* withinLimit() {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkTextSize(size);
      yield chunk;
    }
  }
  return parseJson(await buffer(withinLimit()), { ...options, format });
}

/** Reads a CSV, TSV, JSON, JSON Lines or LIBSVM file, gzipped or not. All but JSON are parsed as they stream in. */
export async function readDataset(
  path: string | URL,
  options: WithReadonlyArrays<ReadOptions> = {},
): Promise<Dataset> {
  checkPath(path, "path");
  fields({ format: oneOf(["libsvm", "csv", "json", "jsonl"]), ...csvOptionChecks })(options, "options");
  const { format, ...rest } = options;
  try {
    return await withChunks(path, (file) => {
      const encoding = inspectHead(file.head);
      const start = textDecoder(encoding).decode(file.head.subarray(0, HEAD_BYTES));
      const name = String(path);
      if (format === "json" || format === "jsonl") return readJson(file, format, rest);
      const isNamedJson = /\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) && /^\s*[[{]/.test(start);
      if (!format && (isNamedJson || looksLikeJson(start))) return readJson(file, undefined, rest);
      const isLibsvm = format ? format === "libsvm" : looksLikeLibsvm(start, name);
      return isLibsvm ? readLibsvm(file, encoding, rest) : readCsv(file, rest);
    });
  } catch (error) {
    throw aboutFile(path, error);
  }
}
