// Which numeric columns are features, and dates as numbers.
import { describe, expect, test, vi } from "vitest";
import { cellTime } from "../../../src/data/table/dates.ts";
import { prepareTraining } from "../../../src/data/training.ts";
import { fitSync, Model, parseCsv } from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";

const exactly = {
  label: "y",
  loss: "squared",
  robustness: 0,
  regularizer: { kind: "l2", strength: 1e-9 },
  tolerance: 1e-9,
};
const withColumn = (name, cell) =>
  Array.from({ length: 30 }, (_, i) => ({ [name]: cell(i), x: i % 4, y: 3 * i }));

test.each([
  ["a sum", (i) => (i % 3 ? 0.3 : 0.1 + 0.2)],
  ["shares that add up to 1", (i) => [1, 0.999999999999999, 1.00000000000001][i % 3]],
  ["a copy in 32 bits", (i) => (i % 3 ? -0.3 : Math.fround(-0.3))],
])("a column that varies only by rounding is constant: %s", (_, cell) => {
  const { featureNames, report } = fitSync(withColumn("rate", cell), exactly);
  expect(featureNames).toEqual(["x"]);
  expect(report.notes).toContain('Left out column "rate": it has only one value, but for rounding.');
});

test.each([
  ["tiny units", (i) => (i % 7) * 1e-20],
  ["a large offset", (i) => 1e9 + (i % 7) / 100],
  ["whole numbers near 2⁵³", (i) => 9e15 + (i % 7)],
])("a column that varies little is kept: %s", (_, cell) => {
  expect(fitSync(withColumn("rate", cell), exactly).featureNames).toEqual(["rate", "x"]);
});

test.each(["day", "Week No", "dayOfYear", "month_index", "t", "Time (s)", "years"])(
  "a counter named %s is a feature",
  (name) => {
    const records = withColumn(name, (i) => i + 1);
    expect(fitSync(records, exactly).evaluate(records).r2).toBeCloseTo(1, 6);
  },
);

test.each(["day_id", "secondary", "birthday card no"])("a counter named %s is not", (name) => {
  expect(
    fitSync(
      withColumn(name, (i) => i + 1),
      exactly,
    ).featureNames,
  ).toEqual(["x"]);
});

test("the work of learning a table is linear in its columns, also where rows repeat", () => {
  const work = (width) => {
    const record = (i) =>
      Object.fromEntries(Array.from({ length: width }, (_, j) => [`c${j} code`, 1 + Math.min(i, 28)]));
    const records = Array.from({ length: 30 }, (_, i) => ({ x: Math.min(i, 28) / 3, ...record(i) }));
    const numeric = records.map((_, i) => i % 2);
    const spies = [vi.spyOn(String.prototype, "normalize"), vi.spyOn(Number, "isFinite")];
    prepareTraining(
      { features: records, labels: numeric },
      { drop: Object.keys(record(0)).slice(0, width / 2) },
    );
    const calls = spies.reduce((total, spy) => total + spy.mock.calls.length, 0);
    vi.restoreAllMocks();
    return calls;
  };
  expect(work(400)).toBeLessThan(4.2 * work(100));
});

describe("dates", () => {
  test.each([
    ["2024-05-31", "2024-05-31T00:00Z"],
    ["2024/5/3 7:08", "2024-05-03T07:08Z"],
    ["2024-05-31T12:30:15.25+02:00", "2024-05-31T10:30:15.250Z"],
    ["2024-05-31 23:00:00 -0530", "2024-06-01T04:30Z"],
    ["2024-05-31 12:00:00 UTC", "2024-05-31T12:00Z"],
    ["2024-05", "2024-05-01T00:00Z"],
    ["31.05.2024", "2024-05-31T00:00Z"],
    ["5/31/24 12:05 AM", "2024-05-31T00:05Z"],
    ["3 May 1969", "1969-05-03T00:00Z"],
    ["03-SEP-99", "1999-09-03T00:00Z"],
    ["September 3, 2024 1:00 pm", "2024-09-03T13:00Z"],
    ["Fri, 31 May 2024 12:00:00 GMT", "2024-05-31T12:00Z"],
    ["Fri May 31 2024 12:00:00 GMT+0200 (Central European Summer Time)", "2024-05-31T10:00Z"],
    ["04/04/2024", "2024-04-04T00:00Z"],
  ])("%s is %s", (text, iso) => {
    expect(cellTime(text, "unknown")).toBe(Date.parse(iso));
  });

  test.each(["2023-02-29", "2024-13-01", "03/04/2024", "2024-05-31 25:00", "3 Foo 2024", "1-2", "soon"])(
    "%s is none",
    (text) => {
      expect(cellTime(text, "unknown")).toBeNaN();
    },
  );

  const day = (i) => new Date(Date.UTC(2024, 0, 1 + 2 * i));
  const local = (locale) => (i) => day(i).toLocaleDateString(locale, { timeZone: "UTC" });

  test.each([
    ["Date objects", day],
    ["ISO text", (i) => day(i).toISOString()],
    ["British text", local("en-GB")],
    ["American text", local("en-US")],
    ["German text", local("de")],
  ])("as %s are times under the option numeric, and left out without it", (_, cell) => {
    const records = withColumn("when", cell);
    const model = Model.fromJSON(JSON.stringify(fitSync(records, { ...exactly, numeric: ["when"] })));
    const later = [cell(31), day(32), "2024-03-07", day(34).getTime()].map((when) => ({ when, x: 0 }));
    expectClose(model.predict(later), [93, 96, 99, 102], 1e-6);
    expect(fitSync(records, exactly).report.notes[0]).toMatch(/"when": it holds dates \(the option numeric/);
  });

  test("whose day and month cannot be told apart are refused", () => {
    const options = { label: "y", numeric: ["when"] };
    expectError(
      () => fitSync(parseCsv("when,y\n01/02/2024,a\n03/04/2024,b\n", options)),
      "INVALID_DATA",
      /day or the month first/,
    );
    const model = fitSync(parseCsv("when,y\n2024-02-01,a\n2024-04-03,b\n", options));
    expectError(() => model.predict({ when: "03/04/2024" }), "INVALID_DATA", /not a date with one reading/);
  });
});
