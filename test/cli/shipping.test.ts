import { readFileSync, statSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { classTables } from "../../src/cli/class-tables.ts";
import { fitSync, Model } from "../../src/index.ts";
import { writtenModel } from "../model/written-model.ts";
import { scratchFolder } from "../scratch.ts";
import { range } from "../support.ts";
import { output, RECORDS, sreda, summary, toCsv, words } from "./sreda.ts";

const { path, write } = scratchFolder();
const table = write("table.csv", toCsv(RECORDS));

test("--compact and --calibrate shape the model that is saved, and that is the one scored", () => {
  const flags = words("--label kept --holdout 0.4 --robustness 10");
  const plain = summary("fit", table, ...flags);
  const found = summary(
    "fit",
    table,
    ...flags,
    "--compact",
    "--calibrate",
    "--test",
    table,
    "-o",
    path("m.json"),
  );
  const saved = Model.fromJSON(readFileSync(path("m.json")));
  expect(saved.rounded).toBeDefined();
  expect(found).toMatchObject({ bytes: statSync(path("m.json")).size, test: saved.evaluate(RECORDS) });
  expect(found.notes.join()).toMatch(/Calibrated on 48 rows/);
  expect(found.holdout.confusion).toEqual(plain.holdout.confusion);
  expect(found.holdout.logLoss).toBeLessThan(plain.holdout.logLoss - 0.02);
});

test("a large model's size comes with the advice to compact it", () => {
  const entries = (row) => range(1, 20_000).map((j) => `${j}:${((row + 2) * j) % 7}`);
  const wide = write(
    "wide",
    range(0, 5)
      .map((row) => [row % 3, ...entries(row)].join(" "))
      .join("\n"),
  );
  expect(output("fit", wide, "-o", path("wide.json"))).toMatch(/wide.json \(1\.\d+ MB\).*--compact makes/s);
  const text = output("fit", wide, "-o", path("wide.json"), "--compact");
  expect(text).toMatch(/, compact\n.*wide.json \(\d+ kB\).*By class: train.*Confusion matrix: train/s);
  expect(text).not.toContain("--compact");
});

test("predict --explain gives each score in parts, with users' words as text", () => {
  const records = RECORDS.map(({ colour, ...rest }) => ({ ...rest, "=c\x1b[2J": colour }));
  const model = fitSync(records, { label: "kept" });
  const files = [write("odd.json", JSON.stringify(model)), write("odd.csv", toCsv(records))];
  const text = output("predict", ...files, "--scores", "--explain", "2");
  const { data, meta } = Papa.parse(text.trim(), { header: true, dynamicTyping: true });
  expect(meta.fields.join()).toBe("prediction,score,base,name1,amount1,name2,amount2,rest");
  expect(data).toHaveLength(records.length);
  for (const { score, base, amount1, amount2, rest } of data)
    expect(base + amount1 + amount2 + rest).toBeCloseTo(score, 12);
  expect(data.map(({ name2 }) => name2)).toContain("'=c\\u001b[2J=red");
  expect(text).not.toContain("\x1b");
});

const network = write(
  "network.json",
  JSON.stringify(fitSync(RECORDS, { label: "kept", hidden: [2], maxEpochs: 2 })),
);

test.each([
  [["fit", table, "--calibrate"], /add --holdout/],
  [["fit", table, ...words("--calibrate --holdout 0.2 --loss squared")], /no probabilities/],
  [["predict", network, table, "--explain"], /for linear models/],
])("bad flags exit 2, case %#", (args, message) => {
  expect(sreda(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

/** The tables of a model that predicts the class whose position a row holds. */
function tablesFor(classes, pairs) {
  const ranks = [...classes.keys()];
  const model = writtenModel({ classes, weights: ranks, intercepts: ranks.map((k) => (-k * k) / 2) });
  const data = {
    features: pairs.map(([, chosen]) => [chosen]),
    labels: pairs.map(([actual]) => classes[actual]),
  };
  return classTables(model.evaluate(data));
}

test("a few classes get the whole matrix", () => {
  const pairs = [
    [0, 0],
    [0, 1],
    [0, 1],
    [1, 1],
    [2, 2],
  ];
  expect(tablesFor(["a", "b\n", "c\u202e"], pairs)).toEqual([
    [
      "By class",
      "class    rows  precision   recall      F1",
      "a           3    100.00%   33.33%  0.5000",
      "b\\n         1     33.33%  100.00%  0.5000",
      "c\\u202e     1    100.00%  100.00%  1.0000",
    ],
    [
      "Confusion matrix",
      "actual \\ predicted  a  b\\n  c\\u202e",
      "a                   1    2        0",
      "b\\n                 0    1        0",
      "c\\u202e             0    0        1",
    ],
  ]);
  const [, matrix] = tablesFor(
    [..."abc"].map((letter) => letter.repeat(40)),
    pairs,
  );
  expect(matrix[1]).toMatch(/predicted +\(1\) +\(2\) +\(3\)$/);
});

test("many classes get the worst, and the commonest confusions", () => {
  const classes = range(10, 39).map((k) => `c${k}`);
  const mistakes = [
    [5, 6],
    [20, 3],
    [20, 3],
    [20, 3],
  ];
  const [worst, confusions] = tablesFor(classes, [...range(0, 29).map((k) => [k, k]), ...mistakes]);
  expect(worst[0]).toMatch(/the worst 10 of 30/);
  expect(worst.slice(2, 6).map((line) => line.slice(0, 3))).toEqual(["c13", "c30", "c15", "c16"]);
  expect(confusions.slice(1)).toEqual([
    "actual  predicted  rows",
    "c30     c13           3",
    "c15     c16           1",
  ]);
});
