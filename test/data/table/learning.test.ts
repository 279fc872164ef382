import { describe, expect, test } from "vitest";
import { fitSync, parseCsv } from "../../../src/index.ts";
import { expectError } from "../../support.ts";
import { customers, toCsv } from "./samples.ts";

const options = { label: "churn", drop: ["plan", "value"] };
const PLAIN_NAMES = ["spend", "city=köln", "city=são paulo", "city=zürich", "visits"];

/** Fits customers with one more column, and returns what became of that column. */
function withColumn(name, cell, { rows = 60, ...more } = {}) {
  const records = customers(rows).map((record, i) => ({ ...record, [name]: cell(i) }));
  const model = fitSync(records, { ...options, ...more });
  return { names: model.featureNames.slice(PLAIN_NAMES.length), notes: model.report.notes.join("\n") };
}

test("a table gives the model of the matrix encoded by hand", () => {
  const records = customers(80).map((record, i) => (i % 9 ? record : { ...record, spend: null }));
  const standardise = (name) => {
    const present = records.map((record) => record[name]).filter((value) => value !== null);
    const mean = present.reduce((a, b) => a + b) / present.length;
    const variance = present.reduce((total, value) => total + (value - mean) ** 2, 0) / present.length;
    return records.map((record) => ((record[name] ?? mean) - mean) / Math.sqrt(variance));
  };
  const [spend, visits] = ["spend", "visits"].map(standardise);
  const features = records.map(({ city }, i) => [
    spend[i],
    ...["Köln", "São Paulo", "Zürich"].map((name) => Number(city === name)),
    visits[i],
  ]);
  const byHand = fitSync({ features, labels: records.map(({ churn }) => churn) }, { tolerance: 1e-10 });

  for (const data of [records, parseCsv(toCsv(records))]) {
    const model = fitSync(data, { ...options, tolerance: 1e-10 });
    expect(model.featureNames).toEqual(PLAIN_NAMES);
    expect([...model.weights]).toEqual([...byHand.weights].map((weight) => expect.closeTo(weight, 6)));
    expect(model.report.notes).toEqual(['Filled 9 missing values of column "spend" with its mean.']);
  }
});

describe("a column is left out, and the user is told", () => {
  test.each([
    ["remark", (i) => `called ${i} times`, /free text/],
    ["Customer ID", (i) => (i * 7919) % 10007, /identifier/],
    ["customerid", (i) => (i * 7) % 60, /identifier/],
    ["account no", (i) => 5_000_000 + ((i * 7919) % 10007), /identifier/],
    ["joined", (i) => `2024-01-1${i % 3}`, /dates/],
    ["length", (i) => `${i}.5 mm`, /"0.5 mm" are not plain numbers/],
    ["country", () => "CH", /only one value/],
    ["spare", () => "", /empty/],
    ["address", () => ({}), /objects/],
  ])("%s", (name, cell, reason) => {
    const { names, notes } = withColumn(name, cell);
    expect(names).toEqual([]);
    expect(notes).toContain(`Left out column "${name}"`);
    expect(notes).toMatch(reason);
  });

  test("row numbers in the first column, under any name", () => {
    const records = customers(40).map((record, i) => ({ case: i + 1, ...record }));
    expect(fitSync(records, options).featureNames).toEqual(PLAIN_NAMES);
  });
});

describe("a column is kept", () => {
  test.each([
    ["age", (i) => 20 + i, {}, ["age"]],
    ["amount paid", (i) => (i * 7919) % 10007, {}, ["amount paid"]],
    ["id", (i) => i, { numeric: ["id"] }, ["id"]],
    ["big", (i) => BigInt(i % 5), {}, ["big"]],
    ["zone", (i) => i % 2, { categorical: ["zone"] }, ["zone=0", "zone=1"]],
    ["member", (i) => i % 2 === 0, {}, ["member=false", "member=true"]],
    ["ticked", (i) => (i % 2 ? 1 : ""), {}, ["ticked=(missing)", "ticked=1"]],
    ["kids", (i) => [0, 1, "2+"][i % 3], {}, ["kids=0", "kids=1", "kids=2+"]],
    ["tone", (i) => ["Dark", " dark", "DARK.", "ｄａｒｋ", "none"][i % 5], {}, ["tone=dark", "tone=none"]],
  ])("%s", (name, cell, more, expected) => {
    expect(withColumn(name, cell, more).names).toEqual(expected);
  });

  test("when its category alone decides the label", () => {
    const records = Array.from({ length: 300 }, (_, i) => ({ shop: `s${i % 30}`, y: i % 2 }));
    expect(fitSync(records, { label: "y" }).evaluate(records).accuracy).toBe(1);
  });

  test("with only its most frequent categories, past the limit", () => {
    const { names, notes } = withColumn("zip", (i) => (i % 2 ? "zz" : `z${i % 3000}`), { rows: 9000 });
    expect(names).toHaveLength(1000);
    expect(names).toContain("zip=zz");
    expect(notes).toMatch(/1000 most frequent of the 1501 categories/);
  });
});

describe("one mistyped cell", () => {
  const mistype = (name, row, cell) =>
    parseCsv(toCsv(customers(30).map((record, i) => (i === row ? { ...record, [name]: cell } : record))));

  test.each([
    ["spend", 0, "12O.5"],
    ["spend", 29, "inf"],
    ["visits", 7, "three"],
  ])("in %s, row %d, is an error with its line", (name, row, cell) => {
    const message = new RegExp(`line ${row + 2}: "${cell}" in column "${name}" is not a number`);
    expectError(() => fitSync(mistype(name, row, cell), options), "INVALID_DATA", message);
  });

  test("counts as missing under the option numeric, in later files too", () => {
    const data = mistype("spend", 3, "12O.5");
    const model = fitSync(data, { ...options, numeric: ["spend"] });
    const blank = mistype("spend", 3, "");
    expect(model.weights).toEqual(fitSync(blank, options).weights);
    expect(model.decisionFunction(data)).toEqual(model.decisionFunction(blank));
  });

  test("among numeric labels is an error, and among text labels a note", () => {
    expectError(() => fitSync(mistype("visits", 4, "l"), { label: "visits" }), "INVALID_DATA", /line 6: "l"/);
    expect(fitSync(mistype("churn", 4, "yse"), options).report.notes).toEqual([
      'Only one row has the label "yse": check for a typing mistake.',
    ]);
  });
});

describe("labels in a table", () => {
  test("rows without one teach nothing, not even the encoding", () => {
    const records = customers(40);
    const extra = ["", "NA", "?", null].map((churn) => ({ ...records[0], spend: 1e9, city: "Oslo", churn }));
    const model = fitSync([...extra, ...records], options);
    expect(model.weights).toEqual(fitSync(records, options).weights);
    expect(model.report.notes).toEqual(["Left out 4 rows with no label."]);
  });

  test("spellings of one class are merged under the most frequent", () => {
    const records = customers(40);
    records[0].churn = `${records[0].churn.toUpperCase()} `;
    const model = fitSync(records, options);
    expect(model.classes).toEqual(["no", "yes"]);
    expect(model.report.notes[0]).toMatch(/other spellings/);
  });

  test("the option categorical makes classes of many numbers", () => {
    const data = parseCsv(toCsv(customers(30)), { label: "value" });
    expectError(() => fitSync(data), "INVALID_DATA", /look continuous.*"squared"/);
    expect(fitSync(data, { categorical: ["value"] }).classes).toContain(String(data.labels[0]));
  });

  test("they may come beside the records", () => {
    const records = customers(40);
    const features = records.map(({ spend, city, visits }) => ({ spend, city, visits }));
    const labels = records.map(({ churn }) => churn);
    expect(fitSync({ features, labels }).weights).toEqual(fitSync(records, options).weights);
  });
});

test("a weight of 2 equals a repeated record, and 0 no record", () => {
  const records = customers(45).map((record, i) => ({ id: i, remark: `note ${i}`, ...record }));
  const weights = records.map((_, i) => i % 3);
  const repeated = records.flatMap((record, i) => Array(weights[i]).fill(record));
  const [weighted, plain] = [{ features: records, weights }, repeated].map((data) =>
    fitSync(data, { ...options, tolerance: 1e-10 }),
  );
  expect(weighted.featureNames).toEqual(PLAIN_NAMES);
  expect([...weighted.weights]).toEqual([...plain.weights].map((weight) => expect.closeTo(weight, 6)));
});

test.each([
  ["no label named", customers(5), {}, "INVALID_OPTION", /option label: "spend", "city"/],
  [
    "nothing to learn from",
    [0, 1].map((y) => ({ x: 1, y })),
    { label: "y" },
    "INVALID_DATA",
    /"x": it has only/,
  ],
  ["a header alone", parseCsv("a,y\n"), { label: "y" }, "INVALID_DATA", /no rows/],
  ["a record that is null", [{ x: 1, y: 0 }, null], { label: "y" }, "INVALID_DATA", /row 1 is null/],
  ["a malformed table", { names: ["a"], cells: [[1]], rows: 2 }, {}, "INVALID_DATA", /a table needs/],
  [
    "a label for a matrix",
    { features: [[1], [2]], labels: [0, 1] },
    { label: 0 },
    "INVALID_OPTION",
    /matrix/,
  ],
])("%s is refused", (_, data, given, code, message) => {
  expectError(() => fitSync(data, given), code, message);
});
