// Parquet, Arrow and .xlsx files, written here by other libraries than those that read them.
import { gzipSync } from "node:zlib";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { strToU8, zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import lz4 from "lz4js";
import { describe, expect, test } from "vitest";
import { fitSync, parseCsv } from "../../src/index.ts";
import { readDataset } from "../../src/node.ts";
import { scratchFolder } from "../scratch.ts";

const { write } = scratchFolder();
const rows = [...Array(24).keys()];
const columns = {
  size: rows.map((i) => (i === 3 ? null : 1.125 + ((i * 7) % 11))),
  plan: rows.map((i) => ["basic", "pro, yearly", null][i % 3]),
  y: rows.map((i) => ((i * 7) % 11 > 4 ? "hi" : "lo")),
};
const grid = [Object.keys(columns), ...rows.map((i) => Object.values(columns).map((cells) => cells[i]))];
const csv = grid.map((row) => row.map((cell) => JSON.stringify(cell ?? "")).join()).join("\n");

function parquet(named, options = {}) {
  const columnData = Object.entries(named).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
}

function feather(named) {
  const codec = flechette.CompressionType.LZ4_FRAME;
  flechette.setCompressionCodec(codec, { encode: (bytes) => lz4.compress(bytes) });
  const bytes = flechette.tableToIPC(flechette.tableFromArrays(named), { format: "file", codec });
  flechette.setCompressionCodec(codec, null);
  return bytes;
}

/** A cell `{ days }` is a number in a format of dates, and `{ xml }` is written as it is. */
function sheetXml(cells) {
  const cellXml = (cell, address) => {
    if (cell === null) return "";
    if (typeof cell === "string") return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
    return cell.xml ?? `<c r="${address}" s="${+("days" in Object(cell))}"><v>${cell.days ?? cell}</v></c>`;
  };
  const rowXml = (row, i) =>
    `<row>${row.map((cell, j) => cellXml(cell, "ABCDEF"[j] + (i + 1))).join("")}</row>`;
  return `<worksheet><sheetData>${cells.map(rowXml).join("")}</sheetData></worksheet>`;
}

function workbook(sheets, level = 1) {
  const names = Object.keys(sheets);
  const relation = (type, file) =>
    `<Relationship Id="${file}" Target="${file}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}"/>`;
  const parts = {
    "xl/workbook.xml": `<workbook><sheets>${names.map((name) => `<sheet name="${name}" state="${name === "Secret" ? "hidden" : "visible"}" r:id="worksheets/${name}.xml"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((name) => relation("worksheet", `worksheets/${name}.xml`)).join("")}${relation("styles", "styles.xml")}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(names.map((name) => [`xl/worksheets/${name}.xml`, sheetXml(sheets[name])])),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level }),
  );
}

const arrowTable = arrow.tableFromArrays(columns);
const FILES = {
  "Parquet with snappy": () => parquet(columns),
  "Parquet with gzip, in row groups": () =>
    parquet(columns, { codec: "GZIP", compressors: { GZIP: (bytes) => gzipSync(bytes) }, rowGroupSize: 10 }),
  "an Arrow file": () => arrow.tableToIPC(arrowTable, "file"),
  "an Arrow stream": () => arrow.tableToIPC(arrowTable.slice(0, 9).concat(arrowTable.slice(9)), "stream"),
  "compressed Feather": () => feather(columns),
  "a workbook with a hidden first sheet": () => workbook({ Secret: [["a"], [1]], Data: grid }),
  "a workbook": () => workbook({ Data: grid, Other: [["a"], [1]] }),
};

describe.each(Object.entries(FILES))("%s", (_, make) => {
  test("gives the model of the CSV, also gzipped", async () => {
    const expected = fitSync(parseCsv(csv, { label: "y" }));
    for (const bytes of [make(), gzipSync(make())]) {
      const model = fitSync(await readDataset(write("table", bytes), { label: -1 }));
      expect([model.featureNames, model.weights]).toEqual([expected.featureNames, expected.weights]);
    }
  });

  test("is refused where it is cut off, or given to parseCsv", async () => {
    await expect(readDataset(write("cut", make().subarray(0, -60)))).rejects.toMatchObject({
      code: "PARSE_ERROR",
      message: expect.stringMatching(/cut: the file is damaged, cut off/),
    });
    expect(() => parseCsv(make())).toThrow(/open it with readDataset/);
  });
});

const cellsOf = async (bytes, options) => (await readDataset(write("cells", bytes), options)).features.cells;

test.each([parquet, feather])("typed values become the cells of a CSV file, case %#", async (writer) => {
  const typed = {
    single: Float32Array.of(0.1, -1234.567),
    long: BigInt64Array.of(7n, 900000000000000001n),
    day: [new Date("2024-05-31"), new Date("1969-12-31")],
    time: [new Date("2024-05-31"), new Date("2024-05-31T12:30:00.250Z")],
    flag: [true, null],
  };
  expect(await cellsOf(writer(typed))).toEqual([
    [0.1, -1234.567],
    [7, "900000000000000001"],
    ["2024-05-31", "1969-12-31"],
    ["2024-05-31 00:00:00", "2024-05-31 12:30:00.250"],
    [true, null],
  ]);
});

test("a list arrives as an array", async () => {
  const [lists] = await cellsOf(feather({ embedding: [[0.5, 1.5], null, [2.5, 3]] }));
  expect(lists.map((list) => list && [...list])).toEqual([[0.5, 1.5], null, [2.5, 3]]);
});

test("bytes in an Arrow file are text, and no vector", async () => {
  const bytes = [Buffer.from("café"), Buffer.of(255, 1)];
  const table = new arrow.Table({ name: arrow.vectorFromArray(bytes, new arrow.Binary()) });
  expect(await cellsOf(arrow.tableToIPC(table))).toEqual([["café", "ff01"]]);
});

describe("a sheet", () => {
  const book = workbook({
    Cover: [["Read me"], ["See the next"]],
    Sales: [["Sales,\nMay"], [], ...grid.map((row) => [null, ...row])],
  });

  test.each(["Sales", "sales", 1, "1", -1])(
    "goes by name or position, and may have a title: %j",
    async (sheet) => {
      const { features } = await readDataset(write("book", book), { sheet });
      expect(features.names).toEqual(grid[0]);
      expect(features.cells).toEqual(parseCsv(csv).features.cells);
      expect(features.lines).toEqual(rows.map((i) => i + 4));
    },
  );

  test("has dates, durations in seconds, and numbers that no text beside them changes", async () => {
    const cells = [
      ["day", "took", "ratio", "price"],
      [{ days: 45443.520833333328 }, { days: 0.25 }, 1.234, "2,5"],
      [{ days: 45444 }, { days: 1.5 }, 2.345, "1.234"],
    ];
    expect(await cellsOf(workbook({ Data: cells }))).toEqual([
      ["2024-05-31 12:30:00", "2024-06-01 00:00:00"],
      [21600, 129600],
      [1.234, 2.345],
      [2.5, 1234],
    ]);
  });

  test.each([
    [book, { sheet: "Costs" }, /no sheet "Costs"; there are "Cover", "Sales"/],
    [book, { label: "y" }, /no column "y".* first of 2 sheets; the option sheet/],
    [book, { delimiter: ";" }, /delimiter is for CSV files, but this one is in .xlsx format/],
    [csv, { sheet: 0 }, /sheet is for .xlsx files, but this one is in CSV format/],
    [workbook({ Blank: [] }), {}, /sheet 0 is empty/],
  ])("that cannot be read is an error, case %#", async (bytes, options, message) => {
    await expect(cellsOf(bytes, options)).rejects.toThrow(message);
  });
});

/** Changes what the directory of a zip archive says that its last entry unpacks to. */
function withLastEntrySize(zip, size) {
  zip.writeUInt32LE(size, zip.lastIndexOf("PK\x01\x02") + 24);
  return zip;
}

/** The same bytes with each occurrence of one little-endian number replaced by another. */
function withNumber(bytes, from, to) {
  const copy = Buffer.from(bytes);
  const pattern = Buffer.from(Uint32Array.of(from).buffer);
  for (let at = copy.indexOf(pattern); at >= 0; at = copy.indexOf(pattern, at + 4))
    copy.writeUInt32LE(to, at);
  return copy;
}

test.each([
  [
    "a sheet with a cell in its far corner",
    () => workbook({ Data: [["a"], [{ xml: '<c r="XFD1048576"><v>1</v></c>' }]] }),
    /50000000 cells/,
  ],
  ["a sheet that unpacks to 3 GB", () => withLastEntrySize(workbook({ Data: grid }, 0), 3e9), /500 MiB/],
  [
    "a Feather buffer that unpacks to 3 GB",
    () => withNumber(feather({ x: new Float64Array(1001) }), 8008, 3e9),
    /2 GiB/,
  ],
  [
    "Feather with 60 million rows",
    () => withNumber(feather({ x: new Float64Array(1001) }), 1001, 6e7),
    /50000000 cells/,
  ],
])("%s is refused before it is unpacked", async (_, make, message) => {
  await expect(cellsOf(make())).rejects.toMatchObject({
    code: "TOO_LARGE",
    message: expect.stringMatching(message),
  });
});
