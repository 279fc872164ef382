import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { fitSync } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { lines, MAIN, output, RECORDS, sreda, toCsv } from "./sreda.ts";

const { write } = scratchFolder();
const model = fitSync(RECORDS, { label: "kept" });
const saved = write("model.json", JSON.stringify(model));
const table = write("table.csv", toCsv(RECORDS));

test("prints a label a line, for columns in any order with no label", () => {
  const input = toCsv(RECORDS.map(({ size, noise, colour }) => ({ colour, noise, size })));
  expect(lines(sreda(["predict", saved, "-"], { input }).stdout)).toEqual(model.predict(RECORDS));
});

test("prints probabilities and scores as CSV", () => {
  const [header, ...rows] = lines(output("predict", saved, table, "--proba", "--scores"));
  const [labels, scores] = [model.predict(RECORDS), model.decisionFunction(RECORDS)];
  expect(header).toBe("prediction,p(no),p(yes),score");
  expect(rows).toEqual(model.predictProba(RECORDS).map((row, i) => [labels[i], ...row, scores[i]].join()));
});

test("a label stays one line, and stays text in a spreadsheet", () => {
  const odd = fitSync({ features: [[-1], [1]], labels: ["=1+1", "two\nlines, quoted"] });
  const args = ["predict", write("odd.json", JSON.stringify(odd)), write("two", "0 1:-1\n0 1:1")];
  expect(output(...args)).toBe("=1+1\ntwo\\nlines, quoted\n");
  expect(output(...args, "--proba")).toMatch(/\n"'=1\+1",0.*\n"two\nlines, quoted",0/);
});

test("ends quietly when the reader goes away", async () => {
  const long = write("long.csv", toCsv(Array(300).fill(RECORDS).flat()));
  const child = spawn(process.execPath, [MAIN, "predict", saved, long, "--proba"]);
  child.stdout.once("data", () => child.stdout.destroy());
  const [[code], stderr] = await Promise.all([once(child, "exit"), text(child.stderr)]);
  expect([code, stderr]).toEqual([0, ""]);
});

test.each([
  [[saved], /FILE is missing/],
  [[table, saved], /the model comes before the data/],
  [[write("cut.json", JSON.stringify(model).slice(0, 99)), table], /cut.json: .*cut short/],
  [[saved, write("narrow.csv", "size,colour\n1,red\n2,blue")], /narrow.csv: .*"noise"/],
])("bad input exits 2, case %#", (args, message) => {
  expect(sreda(["predict", ...args])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
