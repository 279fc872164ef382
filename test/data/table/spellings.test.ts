// Nothing is merged, dropped or rewritten without a note, and `verbatim` takes text as it is.
import { describe, expect, test } from "vitest";
import { crossValidate, fitSync, Model, parseCsv, parseLibsvm } from "../../../src/index.ts";
import { expectError } from "../../support.ts";

const reloaded = (model) => Model.fromJSON(JSON.stringify(model));
const loose = { regularizer: { kind: "l2", strength: 1e-4 } };
/** Each label on 100 rows, enough for the kernel, with an x that tells them apart. */
const rowsOf = (labels) =>
  Array.from({ length: 100 * labels.length }, (_, i) => [i % labels.length, labels[i % labels.length]]);
const csvOf = (labels) => `x,y\n${rowsOf(labels).join("\n")}\n`;
const recordsOf = (labels) => rowsOf(labels).map(([x, y]) => ({ x, y }));

describe("labels come back as they were written", () => {
  test.each([
    [["01", "07", "10"]],
    [["800000000000000003", "900000000000000001", "900000000000000002"]],
    [["$5", "10%", "other"]],
  ])("%j", (labels) => {
    for (const data of [parseCsv(csvOf(labels)), recordsOf(labels)]) {
      const model = reloaded(fitSync(data, { label: "y", ...loose }));
      expect(model.predict(labels.map((_, x) => ({ x })))).toEqual(labels);
      expect(model.evaluate(data).accuracy).toBe(1);
    }
  });

  test("plain numbers in a file are numbers, and a record's text stays text, in the order of the numbers", () => {
    expect(fitSync(parseCsv(csvOf(["-1", "+1"]), { label: "y" })).classes).toEqual([-1, 1]);
    expect(fitSync(recordsOf(["10", "9"]), { label: "y" }).classes).toEqual(["9", "10"]);
  });

  test("codes are still numbers to a regression, and a test file need not have a leading zero", () => {
    const line = fitSync(parseCsv(csvOf(["08", "09", "10"]), { label: "y" }), { loss: "squared", ...loose });
    expect(line.predict({ x: 3 })[0]).toBeCloseTo(11, 2);
    const model = fitSync(parseCsv(csvOf(["09", "10"]), { label: "y" }));
    expect(model.evaluate(parseCsv("x,y\n1,10\n", { label: "y" })).accuracy).toBe(1);
  });
});

describe.each([
  [["3.1", "3.9", "3.10"], /"3.1" as other spellings of "3.10".*verbatim/],
  [["3.8", "3.9", "3.10"], /"3.10" as the number 3.1.*verbatim/],
  [["10%", "20%", "30%"], /"10%" as the number 0.1.*verbatim/],
  [["1E5", "2E3", "7"], /"1E5" as the number 100000.*verbatim/],
  [["AA", "Aa", "b"], /"AA" as other spellings of "Aa".*verbatim/],
  [["EU", "NA", "AS"], /100 rows with no label. "NA" counts as missing.*verbatim/],
])("the labels %j", (labels, note) => {
  const text = csvOf(labels);

  test("get a note", () => {
    expect(fitSync(parseCsv(text, { label: "y" })).report.notes.join("\n")).toMatch(note);
  });

  test.each([
    ["the reader", () => fitSync(parseCsv(text, { label: "y", verbatim: ["y"] }), loose)],
    ["fit", () => fitSync(parseCsv(text, { label: "y" }), { verbatim: ["y"], ...loose })],
    ["fit, on records", () => fitSync(recordsOf(labels), { label: "y", verbatim: ["y"], ...loose })],
  ])("stay apart with verbatim given to %s", (_, fit) => {
    const model = reloaded(fit());
    expect(model.predict([{ x: 0 }, { x: 1 }, { x: 2 }])).toEqual(labels);
    expect(model.report.notes).toEqual([]);
    for (const data of [parseCsv(text), parseCsv(text, { label: "y" })]) {
      expect(model.evaluate(data)).toMatchObject({ accuracy: 1, majorityAccuracy: 1 / 3 });
      expect(fitSync(data, { warmStart: model }).classes).toEqual(model.classes);
    }
  });
});

describe.each([
  [["AA", "aa", "Aa", "AB"], /column "x", read "AA", "Aa" as other spellings of "aa".*verbatim/],
  [["3.1", "3.10", "3.2", "3.20"], /column "x", read "3.1" as other spellings of "3.10"/],
  [["7", "007", "8", "08"], /column "x", read "007" as other spellings of "7"/],
  [["EU", "NA", "AS", "SA"], /"NA" counts as missing.*verbatim/],
])("the values %j", (values, note) => {
  const text = `x,y\n${rowsOf(values)
    .map(([k, x]) => `${x},${k % 2}`)
    .join("\n")}\n`;

  test("get a note", () => {
    expect(fitSync(parseCsv(text, { label: "y" })).report.notes.join("\n")).toMatch(note);
  });

  test("stay apart with verbatim, also in later files that are read without it", async () => {
    const options = { label: "y", verbatim: ["x"] };
    const { model: chosen } = await crossValidate(parseCsv(text), {
      ...options,
      folds: 2,
      grid: { strength: [0.01], robustness: [0] },
    });
    for (const model of [fitSync(parseCsv(text, options)), fitSync(parseCsv(text), options), chosen].map(
      reloaded,
    )) {
      expect(model.featureNames).toEqual(values.map((value) => `x=${value}`).sort());
      expect(model.evaluate(parseCsv(text)).accuracy).toBe(1);
      expect(model.predict(parseCsv(`x\n${values.join("\n")}`))).toEqual([0, 1, 0, 1]);
      expect(model.predict(values.map((x) => ({ x })))).toEqual([0, 1, 0, 1]);
    }
  });
});

test("a verbatim column's cells are its text, and only an empty one is missing", () => {
  const data = parseCsv("x,y\n1.50,a\n?,b\n,a\n", { label: "y", verbatim: ["x"] });
  expect(fitSync(data).featureNames).toEqual(["x=(missing)", "x=1.50", "x=?"]);
  expect(data.features.cells[0]).toEqual(["1.50", "?", ""]);
  expectError(() => fitSync(data, { numeric: ["x"] }), "INVALID_OPTION", /numeric and verbatim/);
});

test("spaces around a record's text are merged with a note", () => {
  expect(fitSync(recordsOf(["a", "a ", "b"]), { label: "y" }).report.notes[0]).toMatch(
    /"a" as other spellings of "a "/,
  );
});

test("numeric labels that have lost digits get a note", () => {
  const data = parseLibsvm("900000000000000001 1:1\n900000000000000002 1:5\n7 1:9\n");
  expect(fitSync(data).report.notes[0]).toMatch(/classes may have merged/);
});

test("text that the option numeric fills in is named", () => {
  const model = fitSync(parseCsv("x,y\n1,a\nlow,b\n3,a\n4,b\n", { label: "y", numeric: ["x"] }));
  expect(model.report.notes[0]).toMatch(/Filled 1 missing value.*1 held text such as "low"/);
});

describe("a number as the label of a classifier", () => {
  const firstNote = (labels, options) =>
    fitSync(
      labels.map((y, i) => ({ x: i % 7, y })),
      { label: "y", maxEpochs: 1, ...options },
    ).report.notes[0] ?? "";
  const times = (count, value) => Array.from({ length: count }, (_, i) => value(i));

  test.each([
    ["grams", times(200, (i) => 2700 + 25 * (i % 60))],
    ["a count with a thin tail", times(800, (i) => (i < 25 ? i : i % 5))],
    ["a few measurements", times(8, (i) => i / 3)],
  ])("gets a first note that suggests the squared loss: %s", (_, labels) => {
    expect(firstNote(labels)).toMatch(/^The label has \d+ distinct numbers.*"squared"/);
    expect(firstNote(labels, { categorical: ["y"] })).not.toMatch(/squared/);
    expect(
      fitSync({ features: labels.map((_, i) => [i % 7]), labels }, { maxEpochs: 1 }).report.notes[0],
    ).toMatch(/squared/);
  });

  test.each([
    ["26 letters", times(260, (i) => 1 + (i % 26))],
    ["a rating", times(100, (i) => 3 + (i % 7))],
  ])("gets none where it numbers classes: %s", (_, labels) => {
    expect(firstNote(labels)).not.toMatch(/squared/);
  });
});

describe("a test row of a class that was not in training", () => {
  const model = fitSync(recordsOf(["a", "b"]), { label: "y" });

  test("counts as wrong, with a note", () => {
    const metrics = model.evaluate(parseCsv("x,y\n0,a\n1,b\n1,b\n1,c\n"));
    expect(metrics.accuracy).toBe(0.75);
    expect(metrics.notes.join()).toMatch(/1 row as wrong.*"c"/);
  });

  test("is an error where the labels are in another coding", () => {
    expectError(() => model.evaluate(recordsOf(["no", "yes"])), "INVALID_DATA", /"no", not one of/);
    const binary = fitSync(recordsOf([0, 1]), { label: "y" });
    expectError(() => binary.evaluate(recordsOf([-1, 1])), "INVALID_DATA", /-1, not one of/);
  });
});
