// The kernel must read what Papa Parse reads, wherever chunks and windows end.
import fc from "fast-check";
import Papa from "papaparse";
import { afterEach, expect, test, vi } from "vitest";
import { asTable } from "../../../../src/data/features.ts";
import { ColumnBuilder } from "../../../../src/data/formats/csv/column-builder.ts";
import { CsvReader } from "../../../../src/data/formats/csv/reader.ts";
import { cellAt, writtenAt } from "../../../../src/data/table/column.ts";
import { publicTable } from "../../../../src/data/table/public-table.ts";
import { parseCsv, SredaError } from "../../../../src/index.ts";
import { Notation } from "../../../../src/wasm/layouts.generated.ts";
import { CsvScanner } from "../../../../src/wasm/parsing/csv.ts";
import { expectError } from "../../../support.ts";

afterEach(() => vi.restoreAllMocks());

/** A stretch longer than any text here leaves every row to Papa Parse. */
const PAPA_ALONE = { window: 64, stretch: 1e6 };
const sizes = fc.record({ window: fc.constantFrom(24, 100, 4000), stretch: fc.constantFrom(1, 1, 30) });
const cuts = fc.integer({ min: 1, max: 200 });

function read(text, options, given, cut = text.length) {
  const reader = new CsvReader(options, 0, given);
  for (let at = 0; at < text.length; at += cut) reader.push(text.slice(at, at + cut));
  return reader.finish();
}

const written = (table) =>
  Array.from({ length: table.rows }, (_, row) => table.columns.map((column) => writtenAt(column, row)));

function outcome(work) {
  try {
    const table = asTable(work());
    return { ...publicTable(table), written: written(table) };
  } catch (error) {
    if (!(error instanceof SredaError)) throw error;
    return error.message;
  }
}

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(..."00123456789"), minLength, maxLength, size: "max" });
const doubles = fc.tuple(fc.integer(), fc.integer({ min: -18, max: 4 })).map(([n, e]) => (n / 7) * 10 ** e);
const inCStyle = (text) => text.replace(/e([+-])(\d)$/, "e$10$2");
const numbers = fc.oneof(
  fc.integer().map(String),
  doubles.map(String),
  fc.tuple(doubles, fc.nat(24)).map(([value, places]) => value.toFixed(places)),
  fc.tuple(doubles, fc.nat(19)).map(([value, places]) => inCStyle(value.toExponential(places))),
  fc
    .tuple(
      fc.constantFrom("", "-", "+"),
      fc.oneof(digits(0, 2), digits(1, 17)),
      fc.constantFrom("", ".", "."),
      fc.oneof(digits(0, 4), digits(0, 34)),
      fc.constantFrom("", "", "", "e+23", "E-07", "e-00", "e5", "e+", "."),
    )
    .map((parts) => parts.join("")),
  fc.constantFrom("-0", "-0.00", "1.000000000000000e+23", "9007199254740993", "0.0000000000000000000000001"),
);

test("a packed number has the bits of Number(), and gives its text back", () => {
  const texts = fc.sample(numbers, { seed: 1, numRuns: 20_000 }).filter(Boolean);
  const all = [...texts, ...texts.map((text) => text.replace(".", ","))];
  // A row's last cell is read apart from the others.
  const builders = [new ColumnBuilder(), new ColumnBuilder()];
  const scanner = new CsvScanner(builders, { delimiter: ";", quotes: true }, 4096);
  for (let text = `${all.map((cell) => `${cell};${cell}`).join("\n")}\n`; text; )
    text = text.slice(scanner.scan(text, 1).length);

  const [{ column }, last] = builders;
  expect(last.column.forms).toEqual(column.forms);
  expect(last.column.data).toEqual(column.data);
  const isPacked = (row) => column.forms[row] !== Notation.Listed;
  const hasBits = (text, row) => Object.is(cellAt(column, row), Number(text.replace(",", ".")));
  expect(all.filter((text, row) => writtenAt(column, row) !== text)).toEqual([]);
  expect(all.filter((text, row) => isPacked(row) && !hasBits(text, row))).toEqual([]);
  // What programs print must not be left to the dictionary.
  const isPrinted = (text) => /^-?[1-9]\d{0,5}\.\d+$/.test(text) && String(Number(text)) === text;
  expect(all.filter((text, row) => isPrinted(text) && !isPacked(row)).length).toBeLessThan(10);
  expect(new Set(column.forms.map((form) => form >> 5))).toEqual(new Set([0, 1, 2, 3, 4, 5, 7]));
});

const words = fc
  .array(fc.constantFrom(...'abc ,;|\t"\n', "é", "東", "あ", "😀", "\u00a0", "a long stretch of text"), {
    maxLength: 4,
  })
  .map((parts) => parts.join(""));
const grids = fc.integer({ min: 2, max: 5 }).chain((width) =>
  fc.array(fc.array(fc.oneof(numbers, words), { minLength: width, maxLength: width }), {
    minLength: 1,
    maxLength: 30,
  }),
);

test("what Papa Parse writes is read as Papa Parse reads it", () => {
  const scan = vi.spyOn(CsvScanner.prototype, "scan");
  const forms = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|", ".", "§"),
    newline: fc.constantFrom("\n", "\r\n", "\r"),
    quotes: fc.boolean(),
  });
  let total = 0;
  const property = fc.property(grids, forms, sizes, cuts, (grid, form, given, cut) => {
    const text = Papa.unparse(
      [grid[0].map((_, j) => `name ${j}`), grid[0].map((_, j) => j + 1), ...grid],
      form,
    );
    const [, ...expected] = Papa.parse(text, form)
      .data.map((row) => row.map((field) => field.trim()))
      .filter((row) => row.some(Boolean));
    const options = { delimiter: form.delimiter, header: true, decimal: "." };
    expect(written(read(text, options, given, cut))).toEqual(expected);
    total += expected.length;
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
  const scanned = scan.mock.results.reduce((rows, { value }) => rows + value.lines.length, 0);
  expect(scanned).toBeGreaterThan(total / 4);
});

test("damaged text gives the same table or the same error with the kernel as without", () => {
  const debris = fc.constantFrom(
    ...'",; \t\n\r\0\u00a0\u3000\ufeff\v',
    '""',
    ' "',
    "\n\n",
    "Total",
    "a,b,c\n",
    "",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), debris), { maxLength: 3 });
  const options = fc.record({
    delimiter: fc.constantFrom(",", " ", "\t"),
    quotes: fc.constantFrom(true, true, false),
  });
  const kinds = { string: 0, object: 0 };
  const property = fc.property(grids, edits, options, sizes, cuts, (grid, list, form, given, cut) => {
    const rows = [[..."abcde"].slice(0, grid[0].length), ...grid].map((row) =>
      row.map((cell) => cell.trim() || "x"),
    );
    const text = list.reduce(
      (t, [at, length, put]) => t.slice(0, at % t.length) + put + t.slice((at % t.length) + length),
      Papa.unparse(rows, { delimiter: form.delimiter }),
    );
    const whole = text.toWellFormed();
    const expected = outcome(() => read(whole, form, PAPA_ALONE));
    expect(outcome(() => read(whole, form, given, cut))).toEqual(expected);
    kinds[typeof expected]++;
  });
  fc.assert(property, { seed: 3, numRuns: 800 });
  expect(Math.min(kinds.string, kinds.object)).toBeGreaterThan(100);
});

test("any bytes give a table or a SredaError", () => {
  const start = Buffer.from(`a,b\n${"1.5,x\n".repeat(150)}`);
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",\n1.'))), { maxLength: 60 });
  const property = fc.property(bytes, (tail) => {
    const result = outcome(() => parseCsv(Buffer.concat([start, Buffer.from(tail)])).features);
    if (typeof result === "string") expect(result).toMatch(/^line 1[5-9]\d: |binary/);
    else expect(result.written[149]).toEqual(["1.5", "x"]);
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});

/** Long enough for several windows, with columns that outgrow each width of integer late. */
function longFile(rows) {
  const line = (i) => `${i},${(i ** 2.5 / 8).toFixed(1)},"Zürich ${i % 300}",${i % 1000 ? i / 7 : "NA"}`;
  return `n,size,place,share\r\n${Array.from({ length: rows }, (_, i) => line(i)).join("\r\n")}`;
}

test("a long file reads the same as text, as bytes and where WebAssembly is forbidden", async () => {
  const text = longFile(9000);
  const expected = Papa.parse(text, { dynamicTyping: true }).data.slice(1);
  const table = parseCsv(text).features;
  expect(JSON.stringify(table.cells)).toBe(
    JSON.stringify(table.names.map((_, j) => expected.map((row) => row[j]))),
  );
  const others = [Buffer.from(text), Buffer.from(text, "utf16le"), Buffer.from(text, "latin1")].map((bytes) =>
    parseCsv(bytes),
  );
  vi.resetModules();
  vi.spyOn(WebAssembly, "Module").mockImplementation(function forbid() {
    throw new EvalError("forbidden");
  });
  others.push((await import("../../../../src/data/formats/csv/csv.ts")).parseCsv(text));
  expect(WebAssembly.Module).toHaveBeenCalledOnce();
  for (const { features } of others) expect(JSON.stringify(features) === JSON.stringify(table)).toBe(true);
});

test.each([
  ["a short row", "\n1,2\n", /line 5002: the row has 2 fields/],
  ["an open quote", '\n1,2,"x,3\n', /line 5002: a quoted value/],
])("%s deep in a file is refused with its line", (_, row, message) => {
  expectError(() => parseCsv(`${longFile(5000)}${row}${"1,2,x,3\n".repeat(30_000)}`), "PARSE_ERROR", message);
});

test("a quoted value may be longer than the window, and a column have more texts than the lookup", () => {
  const long = "line\n".repeat(60_000).trim();
  const ids = Array.from({ length: 70_000 }, (_, i) => `r${i}`);
  const { cells, lines } = parseCsv(`text,n\n${ids.join(",1\n")},1\n"${long}",2\nr69999,3\n`).features;
  expect(cells[0].join() === [...ids, long, "r69999"].join()).toBe(true);
  expect(lines.at(-1)).toBe(130_002);
});
