import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { fitOptionChecks } from "../../src/api/fit/options.ts";
import { trainingMetrics } from "../../src/cli/findings.ts";
import { fitCommand } from "../../src/cli/fit.ts";
import { crossValidate, fitSync, Model, parseLibsvm } from "../../src/index.ts";
import { dataPath, describeWithData } from "../real-data.ts";
import { scratchFolder } from "../scratch.ts";
import { LIBSVM, lines, output, RECORDS, sreda, summary, toCsv, words } from "./sreda.ts";

const { folder, path, write } = scratchFolder();
const rows = write("rows", LIBSVM);
const table = write("table.csv", toCsv(RECORDS));
const data = parseLibsvm(LIBSVM);
const out = path("model.json");
const load = (file = out) => Model.fromJSON(fs.readFileSync(file, "utf8"));

describe("options", () => {
  test("each of fit's has a flag", () => {
    const flags = Object.values(fitCommand.sections).flatMap(Object.keys);
    expect(Object.keys(fitOptionChecks()).filter((key) => !flags.includes(key))).toEqual([
      "signal",
      "onProgress",
    ]);
  });

  test.each([
    [
      "--robustness=0.5 --no-intercept --tolerance 1e-7",
      { robustness: 0.5, intercept: false, tolerance: 1e-7 },
    ],
    [
      "--tail 0.4 --class-weights -1=3,1=0.5",
      { uncertainty: { kind: "cvar", tail: 0.4 }, classWeights: { "-1": 3, 1: 0.5 } },
    ],
    [
      "--regularizer nonconvex --strength 0.01 --alpha 2",
      { regularizer: { kind: "nonconvex", strength: 0.01, alpha: 2 } },
    ],
    [
      "--maximizer recursive --seed 7 --schedule smallBatch=4,period=9",
      { maximizer: "recursive", seed: 7, schedule: { smallBatch: 4, period: 9 } },
    ],
    ["--hidden 4,3 --seed 2", { hidden: [4, 3], seed: 2 }],
  ])("%s gives the library's model", (flags, options) => {
    output("fit", rows, "--out", out, ...words(flags));
    expect(load().weights).toEqual(fitSync(data, options).weights);
  });

  test("row weights come from a file or a column", () => {
    const weights = RECORDS.map((_, i) => i % 3);
    output("fit", rows, "--out", out, "--weights", write("weights", weights.join("\r\n")));
    expect(load().weights).toEqual(fitSync({ ...data, weights }).weights);
    const weighted = write("weighted.csv", toCsv(RECORDS.map((row, i) => ({ count: weights[i], ...row }))));
    output("fit", weighted, "--out", out, ...words("--label -1 --weights count --drop noise"));
    expect(load().weights).toEqual(
      fitSync({ features: RECORDS, weights }, { label: "kept", drop: ["noise"] }).weights,
    );
  });

  test("a warm start knows its label, and may be replaced by its result", () => {
    const cold = summary("fit", table, "--label", "kept", "--out", out);
    expect(summary("fit", table, "--warm-start", out, "--out", out).epochs).toBeLessThan(cold.epochs / 2);
  });

  test("a network's early stop exits 0, and a warm start knows its layers", () => {
    expect(output("fit", rows, "-o", out, "--hidden", "4")).toMatch(
      /network of 4 hidden units.*\nFit +early-stopped/,
    );
    expect(summary("fit", rows, "--warm-start", out)).toMatchObject({ hidden: [4], reason: "early-stopped" });
  });

  test("--cv searches the lists given", async () => {
    const found = summary(
      "fit",
      rows,
      ...words("--cv 3 --robustness 0,2 --strength 0.1,0.01 --metric worst-tenth-loss"),
    );
    const grid = { robustness: [0, 2], strength: [0.1, 0.01] };
    const { candidates, best } = await crossValidate(data, { folds: 3, grid, metric: "worstTenthLoss" });
    expect(found.crossValidation.candidates).toEqual(candidates);
    expect(found.settings).toMatchObject({
      robustness: best.robustness,
      regularizer: { strength: best.strength },
    });
  });
});

describe("the summary", () => {
  test("as JSON", () => {
    const model = fitSync(RECORDS, { label: "kept" });
    const held = RECORDS.slice(0, 30);
    const found = summary(
      "fit",
      table,
      "--test",
      write("test.csv", toCsv(held)),
      ...words("--label kept --coefficients 1 --worst-rows 1"),
    );
    const weights = model.worstCaseWeights(RECORDS);
    const row = weights.indexOf(Math.max(...weights));
    expect(found).toMatchObject({
      status: "converged",
      rows: 120,
      train: model.evaluate(RECORDS),
      test: model.evaluate(held),
      coefficients: [{ name: "size", value: model.weights[0] }],
      worstRows: [{ row, line: row + 2, label: RECORDS[row].kept, weight: weights[row] }],
    });
  });

  test("as text, with what was left out and no raw control character", () => {
    const records = RECORDS.map((row, id) => ({ id, ...row, colour: `\x1b[2J${row.colour}` }));
    const text = output(
      "fit",
      write("odd.csv", toCsv(records)),
      ...words("--label kept --coefficients --cv"),
    );
    expect(text).toMatch(/^accuracy +\d\d\.\d\d%$/m);
    expect(text).toMatch(/Held-out log loss over 5 folds/);
    expect(text).toMatch(/Left out column "id".*--numeric keeps it/);
    expect(text).toContain("colour=\\u001b");
    expect(text).not.toContain("\x1b");
  });

  test("of a large file, from a sample that stands for it", () => {
    const model = fitSync(data);
    const { rows, sampledRows, train } = trainingMetrics(model, parseLibsvm(LIBSVM.repeat(2500)));
    expect([rows, Math.round(sampledRows / 1000)]).toEqual([300_000, 20]);
    expect(train.logLoss).toBeCloseTo(model.evaluate(data).logLoss, 1.5);
  });

  test("progress shows only on a terminal, and is cleared", () => {
    const { stderr, stdout } = sreda(["fit", "-"], { input: LIBSVM, preload: "process.stderr.isTTY = true" });
    expect(stderr).toContain("Fitting");
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
    expect(stdout).toContain("120 rows");
  });
});

describe("endings", () => {
  const endless = words("--method sgda --tolerance 0 --max-epochs inf");
  const pressCtrlC = (delay) =>
    `process.on("newListener", (name) => name === "SIGINT" && setTimeout(() => process.kill(process.pid, name), ${delay}))`;

  test("a spent budget exits 1 with advice", () => {
    const { status, stdout } = sreda(["fit", rows, "--max-epochs", "2"]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("raise --max-epochs")]);
  });

  test("a finished schedule is told from a spent budget", () => {
    const { status, stdout } = sreda(["fit", rows, ...words("--schedule iterations=2")]);
    expect([status, stdout]).toEqual([1, expect.stringContaining("not converged (schedule)")]);
  });

  test.skipIf(process.platform === "win32")("Ctrl-C saves the best model so far", () => {
    const { status } = sreda(["fit", rows, "--out", path("stopped.json"), ...endless], {
      preload: pressCtrlC(300),
    });
    const { report } = load(path("stopped.json"));
    expect([status, report.status]).toEqual([1, "stopped"]);
    expect(report.objective).toBeLessThan(report.history[0].objective);
  });

  test.each([
    [["--robust", "1"], /unknown flag --robust; did you mean --robustness/],
    [["--robustness", "high"], /--robustness takes a number, not "high"/],
    [["--robustness", "-1"], /--robustness must be/],
    [["--robustness", "0,5"], /decimal point/],
    [["--out", "--json"], /--out needs a value/],
    [["--metric", "auc"], /needs --cv/],
    [["--label", "y"], /--label is for CSV files/],
    [["--hidden", "8,0"], /each width of --hidden must be/],
    [["--hidden", "8", "--coefficients"], /for linear models/],
    [["extra"], /"extra" was not expected/],
    [["--test", path("absent"), ...endless], /absent: no such file/],
    [["--out", path("absent/model.json"), ...endless], /cannot write .*no such file/],
    [["--out", folder, ...endless], /a folder/],
    [["--out", rows], /also an input/],
    [["--out", "-"], /name a file/],
    [["--test", "-", "--warm-start", "-"], /standard input can be read only once/],
    [["--no-intercept", "--intercept"], /--no-intercept or --intercept, not both/],
  ])("bad input exits 2 before any fit, case %#", (flags, message) => {
    expect(sreda(["fit", rows, ...flags])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

describe("the model file", () => {
  test("is saved even if the test file's labels prove wrong", () => {
    const { status, stderr } = sreda([
      "fit",
      rows,
      "--out",
      path("kept.json"),
      "--test",
      write("other", "7 1:1"),
    ]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/saved in .*other: labels: row 0 is 7/)]);
    expect(load(path("kept.json")).report.status).toBe("converged");
  });
});

describeWithData("real files", () => {
  test("a9a, from the file to predictions", () => {
    const held = dataPath("a9a.t");
    const text = output(
      "fit",
      dataPath("a9a"),
      "--test",
      held,
      "--out",
      out,
      ...words("--method sreda --regularizer nonconvex"),
    );
    const truth = lines(fs.readFileSync(held, "utf8")).map((line) => Number.parseInt(line, 10));
    const predicted = lines(output("predict", out, held)).map(Number);
    const accuracy = predicted.filter((label, i) => label === truth[i]).length / truth.length;
    expect(accuracy).toBeGreaterThanOrEqual(0.847);
    expect(text).toContain(`${(100 * accuracy).toFixed(2)}%`);
  });

  test.each([
    ["bank-additional.csv", "--label y", 4119],
    ["titanic_raw.csv", "--label survived", 891],
    ["penguins.csv", "--label species", 344],
    ["winequality-white.csv", "--label quality --loss squared", 4898],
  ])("%s %s", (name, flags, count) => {
    const { train } = summary("fit", dataPath(`csv/${name}`), "--out", out, ...words(flags));
    expect(train.accuracy ?? train.r2).toBeGreaterThan(train.majorityAccuracy ?? 0.25);
    expect(lines(output("predict", out, dataPath(`csv/${name}`)))).toHaveLength(count);
  });
});
