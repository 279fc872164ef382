// Reads Arrow IPC, as a file (which is Feather) or a stream, with Flechette.
import type * as Flechette from "@uwdata/flechette";
import { checkTextSize } from "../../data/formats/file-kind.ts";
import { checkCellCount, type PackedTable } from "../../data/table/packed-table.ts";
import { bytesText, shortestFloat, TICKS_PER_SECOND } from "./typed-cells.ts";
import { checkUnpackedSize, packCells, typedTable } from "./typed-table.ts";

type Library = typeof Flechette;
type Decode = (input: Uint8Array, length: number) => Uint8Array;

/** In the order of Arrow's codes for them. */
const TIME_UNITS = ["s", "ms", "us", "ns"] as const;

/** Flechette has one set of codecs for the whole program, so what was there is put back. */
function decodeTable(arrow: Library, file: ArrayBuffer, lz4: Decode, zstd: Decode): Flechette.Table {
  const types = [arrow.CompressionType.LZ4_FRAME, arrow.CompressionType.ZSTD];
  const earlier = types.map(arrow.getCompressionCodec);
  [lz4, zstd].forEach((decode, k) => {
    arrow.setCompressionCodec(types[k], { decode } as Flechette.Codec);
  });
  try {
    return arrow.tableFromIPC(file, { useDate: true, useBigInt: true, useDecimalInt: true });
  } finally {
    types.forEach((type, k) => {
      arrow.setCompressionCodec(type, earlier[k] as Flechette.Codec);
    });
  }
}

/** Decodes the file with zeros for whatever is compressed, which gives its size and costs no memory. */
function checkSize(arrow: Library, file: ArrayBuffer): void {
  let bytes = 0;
  const zeros: Decode = (_, length) => {
    bytes += length;
    checkUnpackedSize(bytes);
    return new Uint8Array(length);
  };
  const { numRows, numCols, children } = decodeTable(arrow, file, zeros, zeros);
  checkCellCount(numRows * numCols);
  const textTypes: number[] = [arrow.Type.Utf8, arrow.Type.LargeUtf8];
  const batches = children.flatMap(({ type, data }) => (textTypes.includes(type.typeId) ? data : []));
  checkTextSize(batches.reduce((length, { values }) => length + values.length, 0));
}

/** Converts a value of this type that is not null. Undefined where the values are cells already. */
function converterOf(arrow: Library, type: Flechette.DataType): ((value: unknown) => unknown) | undefined {
  const { Type, Precision } = arrow;
  switch (type.typeId) {
    case Type.Dictionary:
      return converterOf(arrow, type.dictionary);
    case Type.Decimal:
      return (digits) => Number(`${digits}e${-type.scale}`);
    case Type.Time:
    case Type.Duration:
      return (ticks) => Number(ticks) / TICKS_PER_SECOND[TIME_UNITS[type.unit]];
    case Type.Float:
      return type.precision === Precision.SINGLE ? (value) => shortestFloat(value as number) : undefined;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return (bytes) => bytesText(bytes as Uint8Array);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList: {
      const itemType = type.children[0].type;
      // A list of 32-bit numbers stays a view of the file.
      const convert = itemType.typeId === Type.Float ? undefined : converterOf(arrow, itemType);
      return convert && ((list) => convertAll(list as Iterable<unknown>, convert));
    }
    default:
      return undefined;
  }
}

function convertAll(values: Iterable<unknown>, convert?: (value: unknown) => unknown): unknown[] {
  return Array.from(values, (value) => (convert && value != null ? convert(value) : value));
}

export async function readArrow(file: ArrayBuffer): Promise<PackedTable> {
  const [arrow, lz4, zstd] = await Promise.all([
    import("@uwdata/flechette"),
    import("lz4js"),
    import("fzstd"),
  ]);
  checkSize(arrow, file);
  const table = decodeTable(arrow, file, lz4.decompress, (input, length) =>
    zstd.decompress(input, new Uint8Array(length)),
  );
  const columns = table.children.map((column) =>
    packCells(convertAll(column, converterOf(arrow, column.type))),
  );
  const pandas = JSON.parse(table.schema.metadata?.get("pandas") ?? "{}");
  return typedTable(table.names as string[], columns, table.numRows, pandas);
}
