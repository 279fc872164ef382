import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseCsv, parseLibsvm } from "../../src/index.ts";
import { readDataset } from "../../src/node.ts";
import { dataPath, describeWithData } from "../real-data.ts";
import { scratchFolder } from "../scratch.ts";

const { folder, path, write } = scratchFolder();
const LIBSVM = "1 1:0.5 3:2\n-1\n-1 2:7\n";
const CSV = "time,size,kind\n12:30,1.5,a\n14:00,2,b\n";

test.each([
  ["plain", LIBSVM],
  ["named-as.csv", LIBSVM],
  ["packed.gz", gzipSync(LIBSVM)],
  ["packed-but-unnamed", gzipSync(LIBSVM)],
  ["wide", Buffer.from(`\ufeff${LIBSVM}`, "utf16le")],
  ["remarks", `# a, b, c\n# d; e\n${LIBSVM}`],
])("tells LIBSVM by its content: %s", async (name, content) => {
  expect(await readDataset(write(name, content))).toEqual(parseLibsvm(LIBSVM));
});

test.each([
  ["table.txt", CSV],
  ["table.csv.gz", gzipSync(CSV)],
  ["table.tsv", CSV.replaceAll(",", "\t")],
])("tells a table by its content: %s", async (name, content) => {
  expect(await readDataset(write(name, content), { label: "kind" })).toEqual(
    parseCsv(CSV, { label: "kind" }),
  );
});

test("takes a URL, and a format where the content could be either", async () => {
  const url = pathToFileURL(write("either", "1\t12:30\n2\t14:10\n"));
  expect((await readDataset(url)).features).toHaveProperty("indptr");
  expect((await readDataset(url, { format: "csv" })).features).toHaveProperty("cells");
});

test("a file of many chunks keeps every entry, and its line numbers", async () => {
  const rows = 1_300_000;
  const text = Array.from({ length: rows }, (_, i) => `${i % 3} ${1 + (i % 97)}:${i}\r\n`).join("");
  const { features, labels } = await readDataset(write("long", text));
  const { indptr, indices, values } = features;
  const isRight = (label, i) =>
    label === i % 3 && indptr[i] === i && indices[i] === i % 97 && values[i] === i;
  expect([labels.length, labels.every(isRight)]).toEqual([rows, true]);
  await expect(readDataset(write("long", `${text}1 2:`))).rejects.toThrow(`line ${rows + 1}: "2:"`);
});

test.each([
  [() => path("absent"), "FILE_ERROR", /absent: no such file/],
  [() => folder, "FILE_ERROR", /a folder/],
  [() => write("empty", ""), "PARSE_ERROR", /empty: the file is empty/],
  [() => write("cut.gz", gzipSync(LIBSVM).subarray(0, -6)), "FILE_ERROR", /gzip data is cut off/],
  [() => write("bad.gz", gzipSync(LIBSVM).fill(255, 10, 20)), "FILE_ERROR", /gzip data is damaged/],
  [() => write("page", "<html><body>Not found</body></html>"), "PARSE_ERROR", /HTML/],
  [() => write("a.bz2", "BZh91AY&SY"), "PARSE_ERROR", /bunzip2/],
  [() => write("unlabelled", "1:2 2:1\n"), "PARSE_ERROR", /unlabelled: line 1: "1:2"/],
  [() => 7, "INVALID_OPTION", /path must be/],
])("refuses with the file and the cause, case %#", async (file, code, message) => {
  await expect(readDataset(file())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("refuses an option that is unknown, or not for this format", async () => {
  const file = write("rows", LIBSVM);
  await expect(readDataset(file, { lable: 0 })).rejects.toThrow(/unknown option lable/);
  await expect(readDataset(file, { label: 0 })).rejects.toThrow(/label is for CSV files/);
});

describeWithData("real files", () => {
  test.each([
    ["a9a", 32561, 123],
    ["a9a.t", 16281, 122],
    ["mnist38.gz", 11982, 752],
  ])("%s", async (name, rows, columns) => {
    expect((await readDataset(dataPath(name))).features).toMatchObject({ rows, columns });
  });

  test("w8a keeps its empty rows", async () => {
    const { indptr } = (await readDataset(dataPath("w8a"))).features;
    expect(indptr.filter((start, i) => start === indptr[i + 1])).toHaveLength(4203);
  });
});

test.each([
  ["empty.parquet", "", /the file is empty/],
  ["fenced.json", '```json\n[{"x": 1, "y": "a"}]\n```\n', /not valid JSON/],
  ["remark.jsonl", '// Exported today\n{"x": 1, "y": "a"}\n', /not valid JSON/],
])("the error for %s is not that of another format", async (name, text, message) => {
  await expect(readDataset(write(name, text), { label: "y" })).rejects.toThrow(message);
});
