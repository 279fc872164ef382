import { expecting, fields, oneOf } from "../checks.ts";
import type { Dataset } from "../data/dataset.ts";
import { type CsvOptions, csvOptionChecks, tableDataset } from "../data/formats/csv/csv.ts";
import { CsvReader } from "../data/formats/csv/reader.ts";
import { ChunkDecoder } from "../data/formats/decode.ts";
import {
  binaryKind,
  checkTextSize,
  HEAD_BYTES,
  inspectHead,
  looksLikeJson,
  unreadable,
} from "../data/formats/file-kind.ts";
import { parseJson } from "../data/formats/json.ts";
import { LibsvmParser } from "../data/formats/libsvm/libsvm.ts";
import { looksLikeLibsvm } from "../data/formats/libsvm/sniff.ts";
import type { PackedTable, WithReadonlyArrays } from "../data/table/packed-table.ts";
import { columnChecks, withRoles } from "../data/table/roles.ts";
import { SredaError } from "../errors.ts";
import { textDecoder } from "../host/codecs.ts";
import { readArrow } from "./binary/arrow.ts";
import { readParquet } from "./binary/parquet.ts";
import { checkUnpackedSize } from "./binary/typed-table.ts";
import { readXlsx, type SheetOptions } from "./binary/xlsx.ts";
import { aboutFile, type Peeked, readWhole, withChunks } from "./chunks.ts";

export type Format = "csv" | "json" | "jsonl" | "libsvm" | "parquet" | "arrow" | "xlsx";

/** All but `format` and `sheet` are those of `parseCsv`. */
export interface ReadOptions extends CsvOptions, SheetOptions {
  /** Default: told from the content. "csv" covers every delimiter, tabs included, and "jsonl" is JSON Lines. */
  format?: Format;
}

type Options = WithReadonlyArrays<ReadOptions>;

interface Reader {
  title: string;
  /** The options that apply to the format. */
  takes: string[];
  read(file: Peeked, options: Options): Promise<Dataset>;
}

const COLUMN_OPTIONS = Object.keys(columnChecks);

async function readCsv({ head, chunks, size }: Peeked, options: Options): Promise<Dataset> {
  const reader = new CsvReader(options, size);
  const decoder = new ChunkDecoder(head, (text) => reader.push(text));
  for await (const chunk of chunks) decoder.push(chunk);
  decoder.finish();
  return tableDataset(reader.finish());
}

async function readJson(file: Peeked, { format, ...roles }: Options): Promise<Dataset> {
  return parseJson(await readWhole(file, checkTextSize), roles, format ? format === "jsonl" : undefined);
}

async function readLibsvm({ head, chunks, size }: Peeked): Promise<Dataset> {
  const parser = new LibsvmParser(inspectHead(head), size);
  for await (const chunk of chunks) parser.push(chunk);
  return parser.finish();
}

/** For a format that a library reads whole. The libraries are imported when they are first needed. */
function binaryReader(
  title: string,
  takes: string[],
  read: (file: ArrayBuffer, options: Options) => Promise<PackedTable>,
): Reader {
  return {
    title,
    takes,
    async read(file, options) {
      const bytes = await readWhole(file, checkUnpackedSize);
      const table = await read(bytes, options).catch((error) => {
        if (error instanceof SredaError || /MODULE_NOT_FOUND/.test(error?.code)) throw error;
        throw unreadable(`damaged, cut off or not ${title} that can be read (${error?.message})`);
      });
      return tableDataset(table.roles ? table : withRoles(table, options));
    },
  };
}

const READERS: Record<Format, Reader> = {
  csv: { title: "CSV", takes: Object.keys(csvOptionChecks), read: readCsv },
  json: { title: "JSON", takes: COLUMN_OPTIONS, read: readJson },
  jsonl: { title: "JSON", takes: COLUMN_OPTIONS, read: readJson },
  libsvm: { title: "LIBSVM", takes: [], read: readLibsvm },
  parquet: binaryReader("Parquet", COLUMN_OPTIONS, readParquet),
  arrow: binaryReader("Arrow", COLUMN_OPTIONS, readArrow),
  xlsx: binaryReader(".xlsx", [...COLUMN_OPTIONS, "sheet", "header", "skip", "decimal"], readXlsx),
};

export const FORMATS = Object.keys(READERS) as Format[];

const checkPath = expecting(
  "a file's path or URL",
  (path) => (typeof path === "string" && path !== "") || path instanceof URL,
);
const checkOptions = fields({
  format: oneOf(FORMATS),
  sheet: expecting(
    "a sheet's name or position",
    (sheet) => typeof sheet === "string" || Number.isInteger(sheet),
  ),
  ...csvOptionChecks,
});

function detectFormat(head: Uint8Array, name: string): Format {
  const binary = binaryKind(head)?.format;
  if (binary) return binary;
  const start = textDecoder(inspectHead(head)).decode(head.subarray(0, HEAD_BYTES));
  // With a code fence or a comment at its top it is still meant as JSON, and should get JSON's error.
  const isNamedJson = /\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) && /^\s*[[{`/#]/.test(start);
  if (isNamedJson || looksLikeJson(start)) return "json";
  return looksLikeLibsvm(start, name) ? "libsvm" : "csv";
}

function refuseOtherOptions(options: Options, { title, takes }: Reader): void {
  for (const [option, value] of Object.entries(options)) {
    if (value === undefined || option === "format" || takes.includes(option)) continue;
    const owner = option === "sheet" ? ".xlsx" : "CSV";
    throw new SredaError(
      "INVALID_OPTION",
      `${option} is for ${owner} files, but this one is in ${title} format`,
    );
  }
}

/**
 * Reads a CSV, TSV, JSON, JSON Lines, LIBSVM, Parquet, Arrow IPC or .xlsx file, gzipped or not.
 * CSV and LIBSVM are parsed as they stream in.
 */
export async function readDataset(path: string | URL, options: Options = {}): Promise<Dataset> {
  checkPath(path, "path");
  checkOptions(options, "options");
  try {
    return await withChunks(path, (file) => {
      const reader = READERS[options.format ?? detectFormat(file.head, String(path))];
      refuseOtherOptions(options, reader);
      return reader.read(file, options);
    });
  } catch (error) {
    throw aboutFile(path, error);
  }
}
