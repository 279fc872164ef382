import { expect, test } from "vitest";
import { columnMap } from "../../../src/data/column-map.ts";
import { fitSync, Model, parseCsv } from "../../../src/index.ts";
import { expectClose } from "../../support.ts";
import { customers, toCsv } from "./samples.ts";

const tight = { tolerance: 1e-10 };
const plans = (names) => Array.from({ length: 40 }, (_, i) => ({ plan: names[i % names.length], y: i % 2 }));

test("new categories are learnt as in a cold fit", () => {
  const warmStart = fitSync(plans(["basic", "pro"]), { label: "y" });
  const before = JSON.stringify(warmStart);
  const records = plans(["basic", "pro", "free", "team"]);
  const [warm, cold] = [{ warmStart }, { label: "y" }].map((options) =>
    fitSync(records, { ...options, ...tight }),
  );
  expect(warm.featureNames).toEqual(cold.featureNames);
  expectClose(warm.weights, cold.weights, 1e-6);
  expect(warm.report.notes).toEqual(['Added the new categories "free", "team" of column "plan".']);
  expect([...columnMap(warmStart.encoding, warm.encoding)]).toEqual([0, 2]);
  expect(JSON.stringify(warmStart)).toBe(before);
});

const old = customers(60).map(({ spend, city, plan, churn }) => ({
  spend,
  city,
  plan,
  shop: "north",
  churn,
}));
const warmStart = Model.fromJSON(JSON.stringify(fitSync(old, { label: "churn", drop: ["plan"] })));
const fresh = customers(60, 2).map(({ spend, city, plan, visits, churn }, i) => ({
  Visits: visits,
  Spend: i ? spend : null,
  city: i % 5 ? city : "Aarau",
  plan,
  shop: i % 2 ? "north" : "south",
  churn,
}));

test("new columns, and those that were constant, join; those that were dropped stay out", () => {
  const model = fitSync(parseCsv(toCsv(fresh)), { warmStart });
  const cities = ["aarau", "köln", "são paulo", "zürich"].map((city) => `city=${city}`);
  expect(model.featureNames).toEqual(["spend", ...cities, "Visits", "shop=north", "shop=south"]);
  expect(model.encoding.table.inputs[0]).toEqual({ ...warmStart.encoding.table.inputs[0], optional: true });
  expect(model.report.notes.join("\n")).toMatch(/Filled 1 .*"spend".*"Aarau".*new columns "Visits", "shop"/s);
  const headless = toCsv(fresh).replace(/.*\n/, "");
  expect(Model.fromJSON(JSON.stringify(model)).predictProba(parseCsv(headless))).toEqual(
    model.predictProba(fresh),
  );
});

test("the fit starts from the old model's scores", () => {
  const model = fitSync(fresh, { warmStart, onProgress: () => false });
  expectClose(model.decisionFunction(fresh), warmStart.decisionFunction(fresh));
});

test("the options still drop a column or change its kind", () => {
  const model = fitSync(fresh, {
    warmStart,
    drop: ["spend", "visits", "shop"],
    categorical: ["plan"],
    verbatim: ["city"],
  });
  expect(model.featureNames.filter((name) => /Aarau|pro|pend/.test(name))).toEqual([
    "city=Aarau",
    "plan=pro",
  ]);
  expect(columnMap(warmStart.encoding, model.encoding)[0]).toBe(-1);
});

test("rows of cells grow the encoding too", () => {
  const first = fitSync(plans(["basic", "pro"]), { label: "y" });
  const model = fitSync({ features: [["basic"], ["team"]], labels: [0, 1] }, { warmStart: first });
  expect(model.featureNames).toEqual(["plan=basic", "plan=pro", "plan=team"]);
});

test("the same rows leave the encoding as it was", () => {
  expect(fitSync(old, { warmStart }).encoding).toEqual(warmStart.encoding);
});

test("columns of LIBSVM files map by their index as written", () => {
  expect([...columnMap({ columns: 4, indexBase: 0 }, { columns: 2, indexBase: 1 })]).toEqual([-1, 0, 1, -1]);
  expect([...columnMap({ columns: 2, indexBase: 1 }, { columns: 4, indexBase: 0 })]).toEqual([1, 2]);
});
