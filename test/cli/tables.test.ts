// Forms of table that the commands read with no flag but the label.
import { expect, test } from "vitest";
import { fitSync } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { lines, output, RECORDS, summary, toCsv, words } from "./sreda.ts";

const { path, write } = scratchFolder();
const out = path("model.json");
const predicted = fitSync(RECORDS, { label: "kept" }).predict(RECORDS);
const quoted = (cell) => (typeof cell === "string" ? `"${cell}"` : cell);
const names = Object.keys(RECORDS[0]).map(quoted);
const cells = RECORDS.map((record) => Object.values(record).map(quoted));

test.each([
  ["JSON", JSON.stringify(RECORDS, null, 1)],
  ["JSON Lines", RECORDS.map((record) => JSON.stringify(record)).join("\n")],
  ["spaces", toCsv(RECORDS).replaceAll(",", "  ")],
  ["spaces and quotes", [names, ...cells].map((row) => row.join(" ")).join("\n")],
  ["R's row names", [names, ...cells.map((row, i) => [`"${i + 1}"`, ...row])].join("\n")],
])("%s is read by fit and by predict", (_, text) => {
  const file = write("data", text);
  output("fit", file, "--label", "kept", "-o", out);
  expect(lines(output("predict", out, file))).toEqual(predicted);
});

test("the label's name shows a header that looks like a row", () => {
  const file = write("xy.csv", "x,y\n1,n\n2,n\n3,y\n4,y\n");
  expect(summary("fit", file, "--label", "y", "-o", out).rows).toBe(4);
  expect(lines(output("predict", out, file))).toEqual(["n", "n", "y", "y"]);
});

test("--verbatim keeps spellings apart, also in a warm start, and a note names the flag", () => {
  const records = RECORDS.map(({ size }) => ({
    size,
    type: size < -0.3 ? "aa" : size < 0.3 ? "Aa" : size < 0.6 ? "AA" : "b",
  }));
  const file = write("types.csv", toCsv(records));
  expect(output("fit", file, "--label", "type")).toMatch(/Note: .*--verbatim keeps them apart/);
  expect(summary("fit", file, "-o", out, ...words("--label type --verbatim type")).classes).toHaveLength(4);
  expect(summary("fit", file, "--warm-start", out).classes).toHaveLength(4);
  expect(summary("evaluate", out, file).accuracy).toBeGreaterThan(0.85);
});

test("a test row of a class that was not in training counts as wrong, with a note", () => {
  const test = write("test.csv", toCsv([...RECORDS.slice(0, 9), { ...RECORDS[0], kept: "maybe" }]));
  const right = predicted.slice(0, 9).filter((label, i) => label === RECORDS[i].kept).length;
  const text = output("fit", write("table.csv", toCsv(RECORDS)), "--label", "kept", "--test", test);
  expect(text).toMatch(new RegExp(`^accuracy +\\S+ +${10 * right}.00%$`, "m"));
  expect(text).toMatch(/Note: \(test\) Counted 1 row as wrong.*"maybe"/);
});

test("amounts taken for classes get a warning above the metrics", () => {
  const records = RECORDS.map(({ size }) => ({ size, grams: 4000 + 25 * Math.round(20 * size) }));
  const text = output("fit", write("grams.csv", toCsv(records)), "--label", "grams");
  expect(text).toMatch(/\n\nWarning: The label has .*use --loss squared.*\naccuracy/s);
});
