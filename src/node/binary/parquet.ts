// Reads Parquet, with hyparquet.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { Compressors, FileMetaData, SchemaTree } from "hyparquet";
import { checkTextSize } from "../../data/formats/file-kind.ts";
import { checkCellCount, type PackedTable } from "../../data/table/packed-table.ts";
import { shortestFloat, TICKS_PER_SECOND, type TimeUnit } from "./typed-cells.ts";
import { checkUnpackedSize, type PandasMetadata, packCells, typedTable } from "./typed-table.ts";

const TIME_UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;

/** Snappy is built into hyparquet. None of these writes more than the length that the page declares. */
async function loadCompressors(): Promise<Compressors> {
  const [zstd, lz4] = await Promise.all([import("fzstd"), import("lz4js")]);
  return {
    GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
    BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
    ZSTD: (input, length) => zstd.decompress(input, new Uint8Array(length)),
    LZ4_RAW: (input, length) => {
      const output = new Uint8Array(length);
      lz4.decompressBlock(input, output, 0, input.length, 0);
      return output;
    },
  };
}

/** The footer says what the file unpacks to, so a file that is too large is refused before any of it is. */
function checkSize({ row_groups, num_rows }: FileMetaData, width: number): void {
  checkCellCount(Number(num_rows) * width);
  let bytes = 0;
  let textBytes = 0;
  for (const { meta_data: chunk } of row_groups.flatMap(({ columns }) => columns)) {
    if (!chunk) continue;
    // Runs and dictionaries store a long list in a few bytes, but each of its numbers will take four.
    bytes += Math.max(Number(chunk.total_uncompressed_size), 4 * Number(chunk.num_values));
    if (chunk.type === "BYTE_ARRAY") textBytes += Number(chunk.total_uncompressed_size);
  }
  checkUnpackedSize(bytes);
  checkTextSize(textBytes);
}

/** The unit of a time of day, or of a duration, which Parquet has no type for. */
function timeUnitOf({ element }: SchemaTree, pandas: PandasMetadata): TimeUnit | undefined {
  if (element.logical_type?.type === "TIME") return TIME_UNITS[element.logical_type.unit];
  const type = pandas.columns?.find(({ field_name }) => field_name === element.name)?.numpy_type;
  return /^timedelta64\[([mun]?s)\]$/.exec(type ?? "")?.[1] as TimeUnit | undefined;
}

/** The type of a column's values, unless it is a struct or a map. */
function leafType({ element, children }: SchemaTree): string | undefined {
  return children.length === 1 ? leafType(children[0]) : element.type;
}

/** Converts a value of this column that is not null. */
function converterOf(field: SchemaTree, pandas: PandasMetadata): (value: unknown) => unknown {
  const unit = timeUnitOf(field, pandas);
  if (unit) return (ticks) => Number(ticks) / TICKS_PER_SECOND[unit];
  const type = leafType(field);
  if (type !== "FLOAT" && type !== "DOUBLE") return (value) => value;
  const Vector = type === "FLOAT" ? Float32Array : Float64Array;
  return (value) => {
    if (typeof value === "number") return type === "FLOAT" ? shortestFloat(value) : value;
    const isVector = Array.isArray(value) && value.every((item) => typeof item === "number");
    return isVector ? new Vector(value) : value;
  };
}

export async function readParquet(file: ArrayBuffer): Promise<PackedTable> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("hyparquet");
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children;
  checkSize(metadata, fields.length);
  const pandas = JSON.parse(metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value ?? "{}");
  const compressors = await loadCompressors();
  const rows = Number(metadata.num_rows);

  // One column of one row group at a time, so that no more than that is ever held unpacked.
  const readColumn = async (field: SchemaTree) => {
    const convert = converterOf(field, pandas);
    const cells: unknown[] = [];
    const take = ({ columnData }: { columnData: ArrayLike<unknown> }) => {
      for (let i = 0; i < columnData.length; i++)
        cells.push(columnData[i] == null ? null : convert(columnData[i]));
    };
    for (const group of metadata.row_groups) {
      await parquetRead({
        file,
        metadata: { ...metadata, row_groups: [group], num_rows: group.num_rows },
        compressors,
        columns: [field.element.name],
        // A whole group of embeddings, as plain arrays, would overflow the heap. A page has only one field of a struct.
        [leafType(field) ? "onPage" : "onChunk"]: take,
      });
    }
    if (cells.length !== rows) throw new Error(`a column has ${cells.length} of the ${rows} rows`);
    return packCells(cells);
  };
  const columns = [];
  for (const field of fields) columns.push(await readColumn(field));
  return typedTable(
    fields.map(({ element }) => element.name),
    columns,
    rows,
    pandas,
  );
}
