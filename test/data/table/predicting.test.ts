import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fitSync, Model, parseCsv } from "../../../src/index.ts";
import { dataPath, describeWithData } from "../../real-data.ts";
import { expectError } from "../../support.ts";
import { customers, toCsv } from "./samples.ts";

const COLUMNS = ["spend", "city", "visits", "churn"];
const model = fitSync(parseCsv(toCsv(customers(100), COLUMNS), { label: "churn" }));
const fresh = customers(20, 2);
const headless = (text) => text.slice(text.indexOf("\n") + 1);

describe("new rows give the same results", () => {
  const labelled = [
    ["a file", parseCsv(toCsv(fresh, COLUMNS))],
    ["a file read with its label", parseCsv(toCsv(fresh), { label: "churn" })],
    ["reordered, with more columns", parseCsv(toCsv(fresh, Object.keys(fresh[0]).reverse()))],
    ["in capitals", parseCsv(toCsv(fresh).toUpperCase())],
    ["with no header", parseCsv(headless(toCsv(fresh, COLUMNS)))],
    ["posted to a worker", structuredClone(parseCsv(toCsv(fresh)))],
  ];
  const unlabelled = [
    ["with no label", parseCsv(toCsv(fresh, ["visits", "spend", "city"]))],
    ["with neither header nor label", parseCsv(headless(toCsv(fresh, COLUMNS.slice(0, 3))))],
    ["as arrays of cells", fresh.map(({ spend, city, visits }) => [spend, city, visits])],
  ];

  test.each([...labelled, ...unlabelled])("predicted from %s", (_, data) => {
    expect(model.predict(data)).toEqual(model.predict(fresh));
    expect(model.predictProba(data)).toEqual(model.predictProba(fresh));
  });

  test.each(labelled)("evaluated on %s", (_, data) => {
    expect(model.evaluate(data)).toEqual(model.evaluate(fresh));
    expect(model.worstCaseWeights(data)).toEqual(model.worstCaseWeights(fresh));
  });

  test("one at a time", () => {
    const alone = fresh.map((record) => model.decisionFunction(parseCsv(toCsv([record])))[0]);
    expect(alone).toEqual([...model.decisionFunction(fresh)]);
  });
});

test("an unseen category and missing numbers add nothing to the score", () => {
  expect(model.decisionFunction([{ spend: "?", city: "Oslo", visits: null }])).toEqual(model.intercepts);
});

test("a row with no label is predicted, but not evaluated or weighed", () => {
  const rows = [{ ...fresh[0], churn: "" }, ...fresh];
  expect(model.predict(rows)).toHaveLength(21);
  expect(model.evaluate(rows)).toEqual(model.evaluate(fresh));
  expect([...model.worstCaseWeights(rows)]).toEqual([0, ...model.worstCaseWeights(fresh)]);
});

test("no rows give no predictions", () => {
  expect(model.predict([])).toEqual([]);
  expect(model.predict(parseCsv("spend,city,visits\n"))).toEqual([]);
});

test("the model tells a lone row of text from a header", () => {
  const answers = Array.from({ length: 12 }, (_, i) => ({
    a: i % 2 ? "yes" : "no",
    b: i % 3 ? "yes" : "no",
    y: i % 4,
  }));
  const survey = fitSync(answers, { label: "y" });
  expect(survey.predictProba(parseCsv("yes,yes"))).toEqual(survey.predictProba([{ a: "yes", b: "yes" }]));
});

test("the model tells a header of numbers from a row", () => {
  const spectra = fitSync(parseCsv("400,450,500,y\n1,2,3,a\n3,1,2,b\n", { label: "y" }));
  expect(spectra.predict(parseCsv("400,450,500\n3,1,2\n"))).toEqual(["b"]);
});

test.each([
  ["a missing column", () => model.predict(parseCsv("spend,city\n1,Köln\n")), /column "visits" is missing/],
  [
    "text for a number",
    () => model.predict([{ ...fresh[0], spend: "lots" }]),
    /row 0: "lots" in column "spend"/,
  ],
  ["too few unnamed columns", () => model.predict(parseCsv("1,2\n")), /2 columns cannot be matched/],
  [
    "evaluating with no label",
    () => model.evaluate(parseCsv("spend,city,visits\n1,a,2\n")),
    /"churn" is missing/,
  ],
  ["an unknown class", () => model.evaluate([{ ...fresh[0], churn: "maybe" }]), /"maybe", not one of/],
])("%s is refused", (_, action, message) => {
  expectError(action, "INVALID_DATA", message);
});

describeWithData("real tables, with the label alone", () => {
  test.each([
    ["bank-additional.csv", { label: "y" }, 4119, "auc", 0.9, []],
    ["titanic_raw.csv", { label: "survived" }, 891, "accuracy", 0.78, ["name", "ticket", "cabin"]],
    ["penguins.csv", { label: "species" }, 344, "accuracy", 0.98, []],
    ["winequality-white.csv", { label: "quality", loss: "squared" }, 4898, "r2", 0.26, []],
  ])("%s", (file, options, rows, metric, floor, leftOut) => {
    const data = parseCsv(readFileSync(dataPath(`csv/${file}`)));
    const saved = Model.fromJSON(JSON.stringify(fitSync(data, options)));
    expect(saved.report.status).toBe("converged");
    expect(saved.report.notes.flatMap((note) => /^Left out column "(\w+)"/.exec(note)?.[1] ?? [])).toEqual(
      leftOut,
    );
    expect(saved.predict(data)).toHaveLength(rows);
    expect(saved.evaluate(data)[metric]).toBeGreaterThan(floor);
  });
});
