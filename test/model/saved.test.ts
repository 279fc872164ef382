import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compact, fitSync, Model, parseCsv, parseLibsvm, SredaError } from "../../src/index.ts";
import { customers } from "../data/table/samples.ts";
import { expectError } from "../support.ts";
import { near } from "./written-model.ts";

const folder = new URL("../fixtures/models/", import.meta.url);
const fixtures = readdirSync(folder).map((name) => {
  const { input, ...rest } = JSON.parse(readFileSync(new URL(name, folder), "utf8"));
  const data = input.csv ? parseCsv(input.csv) : input.libsvm ? parseLibsvm(input.libsvm) : input.rows;
  return { name, data, ...rest };
});
const savedModel = (kind) => fixtures.find(({ name }) => name === `v1-${kind}.json`).model;

test.each(fixtures)("$name still opens and predicts", ({ model: saved, data, expected }) => {
  const model = Model.fromJSON(saved);
  expect(model.predict(data)).toEqual(
    model.classes.length ? expected.predictions : near(expected.predictions),
  );
  // A network's last bits follow the host's tanh.
  expect([...model.decisionFunction(data)]).toEqual(
    saved.hiddenLayers ? near(expected.scores) : expected.scores,
  );
});

test.each(fixtures)("$name opens whole", ({ model: { version, ...saved } }) => {
  expect(Model.fromJSON({ ...saved, version }).toJSON()).toMatchObject(saved);
});

test.each([
  { label: "churn", classWeights: "balanced" },
  { label: "plan", uncertainty: { kind: "cvar" }, regularizer: { kind: "nonconvex" } },
  { label: "value", loss: "squared", uncertainty: { kind: "kl" } },
  { label: "churn", loss: "auc" },
  { label: "churn", maxEpochs: 1 },
])("a model fitted with %j comes back equal, from an object, text or bytes", (options) => {
  const model = fitSync(customers(50), options);
  const text = JSON.stringify(model);
  for (const json of [JSON.parse(text), text, `\ufeff${text}\n`, Buffer.from(text)]) {
    expect(Model.fromJSON(json)).toEqual(model);
  }
});

test("a report keeps numbers that JSON lacks", () => {
  const model = Model.fromJSON(savedModel("logistic"));
  Object.assign(model.report, { objective: Infinity, gradientNorm: NaN });
  expect(Model.fromJSON(JSON.stringify(model)).report).toEqual(model.report);
});

test("a model shares nothing with its saved form", () => {
  const saved = structuredClone(savedModel("table"));
  const model = Model.fromJSON(saved);
  for (const copy of [saved, model.toJSON()]) copy.encoding.table.inputs.pop();
  expect(model.encoding).toMatchObject(savedModel("table").encoding);
});

test("a file cut off anywhere is refused", () => {
  const text = JSON.stringify(savedModel("table"));
  for (let end = 0; end < text.length; end += 7) {
    expectError(() => Model.fromJSON(text.slice(0, end)), "INVALID_MODEL", /cut short/);
  }
});

const changed = (parts) => ({ ...savedModel("logistic"), ...parts });

test.each([
  ["another tool's JSON", { name: "LogisticRegression", coef: [1] }, /not a sreda model/],
  ["null", null, /not a sreda model/],
  ["a LIBLINEAR model", "solver_type L2R_LR\nnr_class 2\n", /not JSON/],
  ["a newer version", { format: "sreda-model", version: 4, layers: [] }, /version, 4, is newer.*upgrade/],
  ["a lost weight", changed({ weights: [1, 2] }), /weights has 2 entries, not 3/],
  ["a null weight", changed({ weights: [1, null, 3] }), /weights must be a finite number/],
  ["a repeated class", changed({ classes: [1, 1] }), /classes/],
  ["a huge width", changed({ encoding: { columns: 2 ** 40 } }), /weights has 3 entries/],
  ["no objective", changed({ objective: undefined }), /objective must be an object/],
])("%s is refused", (_, json, message) => {
  expectError(() => Model.fromJSON(json), "INVALID_MODEL", message);
});

/** Every [holder, key] in a JSON value, but for the report's long history. */
function places(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [
    [value, key],
    ...(key === "history" ? [] : places(value[key])),
  ]);
}

function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SredaError)) throw error;
  }
}

test("a damaged model gives sound results or a SredaError", () => {
  const values = fc.oneof(
    fc.constantFrom(undefined, null, 0, -1, 1, 2, 1e308, 5e-324, 2 ** 32, "", [], {}, true),
    fc.constantFrom("squared", "auc", "logistic", "cvar", "kl", "__proto__", "constructor"),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), values), { minLength: 1, maxLength: 2 });
  let loaded = 0;
  // Copying a long history for each case would take most of the time.
  const brief = structuredClone(fixtures.map(({ model }) => model));
  for (const { report } of brief) report.history.splice(2);
  const property = fc.property(
    fc.constantFrom(...fixtures.map((fixture, k) => ({ ...fixture, model: brief[k] }))),
    edits,
    ({ model: saved, data, expected }, list) => {
      const damaged = structuredClone(saved);
      for (const [index, value] of list) {
        const all = places(damaged);
        const [holder, key] = all[index % all.length];
        holder[key] = structuredClone(value);
      }
      const model = attempt(() => Model.fromJSON(damaged));
      if (!model) return;
      loaded++;
      const dataset = { features: data.features ?? data, labels: expected.predictions };
      const predictions = attempt(() => model.predict(dataset)) ?? [];
      expect(predictions.every((label) => model.classes.includes(label) || Number.isFinite(label))).toBe(
        true,
      );
      const shares = [
        attempt(() => model.worstCaseWeights(dataset)),
        ...(attempt(() => model.predictProba(dataset)) ?? []),
      ];
      for (const row of shares.filter(Boolean)) expect(row.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
      attempt(() => model.evaluate(dataset));
      attempt(() => model.explain(dataset));
      attempt(() => compact(model).predict(dataset));
      expect(Model.fromJSON(JSON.stringify(model)).weights).toEqual(model.weights);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(loaded).toBeGreaterThan(300);
});
