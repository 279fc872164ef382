import { describe, expect, test } from "vitest";
import { parseCsv } from "../../../../src/index.ts";
import { expectError } from "../../../support.ts";

const CLEAN = "size,colour,sold\n1.5,red,yes\n20,blue,no\n-3,red,no\n";
const BODY = CLEAN.slice(CLEAN.indexOf("\n") + 1);
const CELLS = [
  [1.5, 20, -3],
  ["red", "blue", "red"],
  ["yes", "no", "no"],
];

describe("the same table", () => {
  test.each([
    ["clean", CLEAN],
    ["with a sep= line", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["under comment lines", `# Exported today\n# Source: a shop\n${CLEAN}`],
    ["under details of the export", `Rows:,3\n\n${CLEAN}`],
    ["under a row of group names", `Item,,Result\n${CLEAN}`],
    ["with a row of units", `size,colour,sold\ncm,,\n${BODY}`],
    ["with an underline", `size,colour,sold\n----,------,----\n${BODY}`],
    ["with its header repeated", CLEAN.replace("-3", "size,colour,sold\n-3")],
    ["above a total", `${CLEAN}Total,18.5,\n`],
    ["above a remark", `${CLEAN}\nEnd of report\n`],
    ["in a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["with mixed line ends and Ctrl-Z", `${CLEAN.replace("\n", "\r\n")}\x1a`],
    ["with spaces after its last quote", `${CLEAN.slice(0, -3)}"no" `],
  ])("%s", (_, text) => {
    const { features, labels } = parseCsv(text, { label: "sold" });
    expect(features.names).toEqual(["size", "colour", "sold"]);
    expect(features.cells).toEqual(CELLS);
    expect(labels).toEqual(CELLS[2]);
  });
});

test("skipped lines are told, and rows keep the lines of the file", () => {
  const { notes, lines } = parseCsv(`Stock\n\n${CLEAN}Total,18.5,\n`).features;
  expect(notes).toEqual([
    'Skipped line 1, above the data: "Stock".',
    'Skipped line 7, below the data: "Total 18.5".',
  ]);
  expect(lines).toEqual([4, 5, 6]);
  expect(parseCsv('a,b\n"x\ny",1\nz,2').features.lines).toEqual([2, 4]);
});

test.each([
  ["1e3", 1000],
  ["$1,234.50", 1234.5],
  ["1.234,5 €", 1234.5],
  ["1\u00a0234,5", 1234.5],
  ["1'234.5", 1234.5],
  ["(12)", -12],
  ["12-", -12],
  ["−12", -12],
  ["7%", 0.07],
  ["１２", 12],
])("the cell %s is the number %d", (cell, value) => {
  expect(parseCsv(`x\ty\n${cell}\t1\n`, { label: "x" }).labels).toEqual([value]);
});

test("other cells of the file decide what 1.234 is", () => {
  const first = (text, options) => parseCsv(text, { label: 0, ...options }).labels[0];
  expect(first("a;b\n1.234;0,5\n")).toBe(1234);
  expect(first("a;b\n1.234;0.5\n")).toBe(1.234);
  expect(first("a,b\n1.234,5\n")).toBe(1.234);
  expect(first("a;b\n1.234;5\n", { decimal: "," })).toBe(1234);
});

test("blank and repeated names are mended", () => {
  expect(parseCsv(",x,x\n1,2,3\n").features.names).toEqual(["column 0", "x", "x (2)"]);
});

test("the label goes by name in any case, or by position from either end", () => {
  for (const label of ["sold", " SOLD ", 2, "2", -1])
    expect(parseCsv(CLEAN, { label }).labels).toEqual(CELLS[2]);
});

test("options settle what cannot be detected", () => {
  expect(parseCsv("a  b\n1   2\n", { delimiter: " " }).features.cells).toEqual([[1], [2]]);
  expect(parseCsv('a,b\n"x,1\n', { quotes: false }).features.cells).toEqual([['"x'], [1]]);
  expect(parseCsv("1,2\n3,4\n", { header: true }).features.names).toEqual(["1", "2"]);
  expect(parseCsv("a,b\nc,d\n", { header: false }).features.rows).toBe(2);
  expect(parseCsv(`9,9,9\n${CLEAN}`, { skip: 1 }).features.cells).toEqual(CELLS);
});

test.each([
  ["a short row", "a,b,c\n1,2,3\n4,5\n6,7,8\n", /line 3: the row has 2 fields/],
  ["a download cut off", "a,b,c\n1,2,3\n4,5,6\nx", /line 4: .*cut off/],
  ["an unquoted thousands comma", "a,b\n1,2\n1,234.5,3\n4,5\n", /line 3: .*needs quotes/],
  ["an open quote", 'a,b\n1,"x\n2,y\n', /line 2: a quoted value/],
  ["a number with two readings", "a;b\n1.234;2\n", /line 2: "1.234" .* 1.234 or 1234; .*decimal/],
  ["one column or two", "x\n1,5\n2,25\n", /line 2: "1,5" could be one number or two/],
  ["a header or a row", "x,2\n1,3\n4,5\n", /line 1: .*header or data/],
  ["JSON", '[{"a": 1}]', /JSON/],
  ["delimiters alone", ",,\n,,\n", /no rows/],
])("%s is refused", (_, text, message) => {
  expectError(() => parseCsv(text), "PARSE_ERROR", message);
});

test.each([
  [{ label: "price" }, /no column "price"; there are "size", "colour", "sold"/],
  [{ drop: [3] }, /drop: there is no column 3/],
  [{ numeric: [0], categorical: ["size"] }, /numeric and categorical/],
  [{ delimiter: ";;" }, /delimiter must be one character/],
  [{ lable: "sold" }, /unknown option lable/],
])("the options %j are refused", (options, message) => {
  expectError(() => parseCsv(CLEAN, options), "INVALID_OPTION", message);
});

test("a table past the limit of cells is refused before it is parsed", () => {
  expectError(
    () => parseCsv(`a${",".repeat(50_000_001)}`, { delimiter: "," }),
    "TOO_LARGE",
    /50000000 cells/,
  );
});

describe("UTF-8 and Windows-1252 in one file", () => {
  const utf8 = (text) => Buffer.from(text);
  const legacy = (text) => Buffer.from(text, "latin1");
  const cells = (...parts) => parseCsv(Buffer.concat([utf8("city,note\n"), ...parts])).features.cells;

  test("a stray byte spoils neither the other rows nor its own", () => {
    expect(cells(utf8("Zürich,東京\nMálaga,"), legacy("caf\xe9 \x80\n"), utf8("Łódź,ok"))).toEqual([
      ["Zürich", "Málaga", "Łódź"],
      ["東京", "café €", "ok"],
    ]);
  });

  test("an added UTF-8 row is read, but not bytes that are UTF-8 by chance", () => {
    expect(cells(legacy("Köln,\x84Fuß\x93\nZürich,süß\n"), utf8("Zürich,ok"))).toEqual([
      ["Köln", "Zürich", "Zürich"],
      ["„Fuß“", "süß", "ok"],
    ]);
  });
});
