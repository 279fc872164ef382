import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fitSync, Model, parseLibsvm } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { LIBSVM, output, RECORDS, sreda, summary, toCsv, words } from "./sreda.ts";

const { path, write } = scratchFolder();
const table = write("table.csv", toCsv(RECORDS));
const rows = write("rows", LIBSVM);
const groups = RECORDS.map(({ colour }, i) => (i >= 110 ? "" : colour));
const groupFile = write("north,south.txt", `${groups.join(" \r\n")}\r\n`);
const out = path("model.json");
const load = () => Model.fromJSON(readFileSync(out));
const percent = (share) => `${(100 * share).toFixed(2)}%`;

describe("sreda fit", () => {
  test.each([
    ["--groups colour", { groups: "colour" }],
    [
      "--groups colour --no-group-by-class --drop colour",
      { groups: "colour", groupByClass: false, drop: ["colour"] },
    ],
    ["--group-by-class --group-weights balanced", { groupByClass: true, groupWeights: "balanced" }],
  ])("%s gives the library's model and metrics", (flags, options) => {
    const model = fitSync(RECORDS, { label: "kept", ...options });
    const found = summary("fit", table, `-o=${out}`, "--label", "kept", ...words(flags));
    expect(load().weights).toEqual(model.weights);
    expect(found).toMatchObject({ groups: model.report.groups, train: model.evaluate(RECORDS) });
  });

  test("LIBSVM's groups come from a file, where a blank line is the missing group", () => {
    const { notes } = summary("fit", rows, "-o", out, "--groups", groupFile, "--test", rows);
    expect(load().weights).toEqual(fitSync({ ...parseLibsvm(LIBSVM), groups }).weights);
    expect(load().report.groups[0].name).toBe("blue, -1");
    expect(notes.join()).toMatch(/run sreda evaluate with --groups/);
  });

  test("prints each group with its final weight, and the rows with the highest loss", () => {
    const model = fitSync(RECORDS, { label: "kept", groups: "colour" });
    const text = output("fit", table, ...words("--label kept --groups colour --worst-rows 1"));
    const { byGroup } = model.evaluate(RECORDS);
    for (const [g, { name, rows, loss, share, weight }] of model.report.groups.entries()) {
      const cells = [
        name,
        rows,
        percent(byGroup[g].accuracy),
        loss.toFixed(4),
        percent(share),
        percent(weight),
      ];
      expect(text).toMatch(new RegExp(`^${cells.join(" +")}$`, "m"));
    }
    const right = model.predictProba(RECORDS).map((row, i) => row[model.classes.indexOf(RECORDS[i].kept)]);
    expect(text).toMatch(new RegExp(`highest loss\\n.*\\n${right.indexOf(Math.min(...right)) + 2} `));
  });

  test("cross-validation can choose by the worst group", () => {
    const flags = "--label kept --groups colour --cv 2 --strength 0.01 --metric worst-group-loss";
    expect(output("fit", table, ...words(flags))).toContain("Held-out loss of the worst group over 2 folds");
  });

  test.each([
    [
      [table, ...words("--label kept --groups color")],
      /--groups: there is no column "color"; did you mean "colour"/,
    ],
    [[table, ...words("--label kept --groups size")], /--groups: the column "size" looks continuous/],
    [[table, ...words("--label kept --group-weights balanced")], /needs --groups or --group-by-class/],
    [
      [rows, "--groups", write("short", "a\nb\n")],
      /short: it has 2 lines, but --groups needs one for each of the 120/,
    ],
    [[rows, "--groups", "colour"], /LIBSVM has no named columns, so --groups takes a file/],
    [[rows, "--groups", groupFile, "-o", groupFile], /also an input/],
    [[rows, ...words("--group-by-class --no-group-by-class")], /not both/],
  ])("bad input exits 2, case %#", (args, message) => {
    expect(sreda(["fit", ...args])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

describe("sreda evaluate", () => {
  const grouped = fitSync(RECORDS, { label: "kept", groups: "colour" });
  const saved = write("grouped.json", JSON.stringify(grouped));

  test("gives the library's metrics, by the model's own groups", () => {
    expect(summary("evaluate", saved, table)).toEqual({ rows: 120, notes: [], ...grouped.evaluate(RECORDS) });
  });

  test("takes another label column, and weights", () => {
    const weights = RECORDS.map((_, i) => i % 3);
    const file = write(
      "renamed.csv",
      toCsv(RECORDS.map(({ kept, ...rest }, i) => ({ ...rest, truth: kept, w: weights[i] }))),
    );
    const found = summary("evaluate", saved, file, ...words("--label truth --weights w"));
    expect(found).toMatchObject(grouped.evaluate({ features: RECORDS, weights }));
  });

  test("takes groups for a model fitted without any, and prints the worst of many", () => {
    const plain = write("plain.json", JSON.stringify(fitSync(parseLibsvm(LIBSVM))));
    const many = write("many", RECORDS.map((_, i) => `g\x1b${i % 40}`).join("\n"));
    const text = output("evaluate", plain, rows, "--groups", many, "--no-group-by-class");
    const worst = /accuracy of the worst group +(\S+)/.exec(text)[1];
    expect(text).toMatch(new RegExp(`the worst 30 of 40; --json has all\\)\\n.*\\n\\S+ +\\d +${worst}`));
    expect(text).not.toContain("\x1b");
  });

  test("says which column is missing", () => {
    const unlabelled = write("unlabelled.csv", toCsv(RECORDS.map(({ kept, ...rest }) => rest)));
    expect(sreda(["evaluate", saved, unlabelled])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/unlabelled.csv: .*"kept" is missing/),
    });
  });
});
