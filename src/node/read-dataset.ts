import { expecting, fields, oneOf } from "../checks.ts";
import { type CsvOptions, csvOptionChecks, parseCsv } from "../data/csv/csv.ts";
import type { Dataset } from "../data/dataset.ts";
import { LibsvmParser } from "../data/libsvm/libsvm.ts";
import { looksLikeLibsvm } from "../data/libsvm/sniff.ts";
import { checkTextSize, HEAD_BYTES, inspectHead } from "../data/text.ts";
import { SredaError } from "../errors.ts";
import { aboutFile, type Peeked, withChunks } from "./chunks.ts";

/** All but `format` are those of `parseCsv`. */
export interface ReadOptions extends CsvOptions {
  /** Default: told from the content. "csv" covers every delimiter, tabs included. */
  format?: "libsvm" | "csv";
}

const checkPath = /* @__PURE__ */ expecting(
  "a file's path or URL",
  (path) => (typeof path === "string" && path !== "") || path instanceof URL,
);

async function readLibsvm({ chunks }: Peeked, encoding: string, csv: CsvOptions): Promise<Dataset> {
  const [option] = Object.entries(csv).find(([, value]) => value !== undefined) ?? [];
  if (option) {
    throw new SredaError("INVALID_OPTION", `${option} is for CSV files, but this one is in LIBSVM format`);
  }
  const parser = new LibsvmParser(encoding);
  for await (const chunk of chunks) parser.push(chunk);
  return parser.finish();
}

async function readCsv({ chunks }: Peeked, options: CsvOptions): Promise<Dataset> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkTextSize(size);
    parts.push(chunk);
  }
  return parseCsv(Buffer.concat(parts), options);
}

/** Reads a LIBSVM, CSV or TSV file, gzipped or not. LIBSVM is parsed as it streams in. */
export async function readDataset(path: string | URL, options: ReadOptions = {}): Promise<Dataset> {
  checkPath(path, "path");
  fields({ format: oneOf(["libsvm", "csv"]), ...csvOptionChecks })(options, "options");
  const { format, ...csv } = options;
  try {
    return await withChunks(path, (file) => {
      const encoding = inspectHead(file.head);
      const start = new TextDecoder(encoding).decode(file.head.subarray(0, HEAD_BYTES));
      const isLibsvm = format ? format === "libsvm" : looksLikeLibsvm(start, String(path));
      return isLibsvm ? readLibsvm(file, encoding, csv) : readCsv(file, csv);
    });
  } catch (error) {
    throw aboutFile(path, error);
  }
}
