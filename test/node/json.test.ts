import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fitSync } from "../../src/index.ts";
import { readDataset } from "../../src/node.ts";
import { customers } from "../data/table/samples.ts";
import { scratchFolder } from "../scratch.ts";

const { write } = scratchFolder();
const records = customers(30);
const names = Object.keys(records[0]);
const lines = records.map((record) => JSON.stringify(record));
const options = { label: "churn", drop: ["plan"] };
const model = fitSync(records, options);

test.each([
  ["records.json", JSON.stringify(records)],
  ["indented.txt", `\ufeff${JSON.stringify(records, null, 2)}`],
  [
    "columns",
    JSON.stringify(Object.fromEntries(names.map((name) => [name, records.map((record) => record[name])]))),
  ],
  ["wrapped", JSON.stringify({ count: 30, data: records }, null, 1)],
  ["lines.jsonl", `${lines.join("\n")}\n`],
  ["lines.json", lines.join("\r\n\r\n")],
  ["lines.gz", gzipSync(lines.join("\n"))],
  ["wide", Buffer.from(lines.join("\n"), "utf16le")],
])("%s gives the model of its records", async (name, content) => {
  const path = write(name, content);
  expect(fitSync(await readDataset(path, options)).weights).toEqual(model.weights);
  expect(model.evaluate(await readDataset(path))).toEqual(model.evaluate(records));
});

test("one line is one record", async () => {
  expect(model.predict(await readDataset(write("one.jsonl", `${lines[0]}\n`)))).toEqual(
    model.predict([records[0]]),
  );
});

test("a dataset, and rows with the label by position", async () => {
  const data = { features: [[1], [2], [5]], labels: [0, 0, 1] };
  expect(await readDataset(write("dataset", JSON.stringify(data)))).toEqual(data);
  for (const text of ['[[1,"a"],[5,"b"]]', '[1,"a"]\n[5,"b"]']) {
    expect((await readDataset(write("rows", text), { label: -1 })).labels).toEqual(["a", "b"]);
  }
});

test("whole numbers past 2⁵³ keep their digits", async () => {
  const rows = [
    '{"x":0.12345678901234567,"s":"a:12345678901234567890","y":900000000000000001}',
    '{"x":2,"y":900000000000000002}',
  ];
  for (const text of [`[${rows}]`, rows.join("\n")]) {
    const { labels, features } = await readDataset(write("long", text), { label: "y" });
    expect(labels).toEqual(["900000000000000001", "900000000000000002"]);
    expect(features.cells.map(([cell]) => cell).slice(0, 2)).toEqual([
      Number("0.12345678901234567"),
      "a:12345678901234567890",
    ]);
  }
});

test("a message about a record of JSON Lines has its line", async () => {
  const data = await readDataset(
    write("gap", `${lines[0]}\n\n${lines[1].replace(/"spend":[\d.]+/, '"spend":"x"')}`),
  );
  expect(() => model.predict(data)).toThrow(/line 3: "x" in column "spend"/);
});

test.each([
  [JSON.stringify(records).slice(0, -9), {}, "PARSE_ERROR", /bad: the file is not valid JSON/],
  [`${lines[0]}\n${lines[1].slice(0, -3)}`, {}, "PARSE_ERROR", /line 2 is not valid JSON/],
  [`${lines[0]}\n7`, {}, "PARSE_ERROR", /line 2 is 7, not a record/],
  ["7", { format: "json" }, "PARSE_ERROR", /holds 7/],
  [lines[0], { delimiter: ";" }, "INVALID_OPTION", /delimiter is for CSV files.*JSON/],
])("refuses with the cause, case %#", async (text, given, code, message) => {
  await expect(readDataset(write("bad", text), given)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test.each([
  ["by column", '{"x":{"7":1.5,"2":null,"5":3},"y":{"7":"a","2":"b","5":"a"}}'],
  ["by row", '{"7":{"x":1.5,"y":"a"},"2":{"x":null,"y":"b"},"5":{"x":3,"y":"a"}}'],
  ["by column, with named rows", '{"x":{"p":1.5,"q":null,"r":3},"y":{"p":"a","q":"b","r":"a"}}'],
  ["by named row", '{"p":{"x":1.5,"y":"a"},"q":{"x":null,"y":"b"},"r":{"x":3,"y":"a"}}'],
  ["split", '{"columns":["x","y"],"index":[7,2,5],"data":[[1.5,"a"],[null,"b"],[3,"a"]]}'],
  ["as lines with NaN", '{"x": 1.5, "y": "a"}\n{"x": NaN, "y": "b"}\n{"x": 3, "y": "a"}'],
])("a frame of pandas %s keeps the order of its rows", async (_, text) => {
  const { names, cells } = (await readDataset(write("frame", text))).features;
  expect(names).toEqual(["x", "y"]);
  expect(cells).toEqual([
    [1.5, null, 3],
    ["a", "b", "a"],
  ]);
});

test("a frame that could be by column or by row has a note, unless the label tells", async () => {
  const path = write("frame", '{"x":{"p":1,"q":2,"r":3},"y":{"p":4,"q":5,"r":6}}');
  expect((await readDataset(path)).features.notes).toEqual([expect.stringMatching(/took them for columns/)]);
  expect(await readDataset(path, { label: "q" })).toMatchObject({ labels: [2, 5], features: { notes: [] } });
});

test("Python's words are numbers only outside strings", async () => {
  const text = '{"x": NaN, "s": "is: NaN"}\n{"x": -Infinity, "s": "\\", Infinity"}';
  expect((await readDataset(write("words", text))).features.cells).toEqual([
    [null, -Infinity],
    ["is: NaN", '", Infinity'],
  ]);
});
