// Data as people hold it gives the model of the same rows as plain records or arrays.
import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import * as tf from "@tensorflow/tfjs-core";
import * as arrow from "apache-arrow";
import * as aq from "arquero";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { asDataset } from "../../src/data/dataset.ts";
import { crossValidate, fitSync } from "../../src/index.ts";
import { expectError, generate, toCsr } from "../support.ts";
import { customers } from "./table/samples.ts";

const records = customers(50).map(({ spend, city, visits, churn }, i) => ({
  spend: i % 9 ? spend : null,
  city,
  visits,
  churn,
}));
const column = (name) => records.map((record) => record[name]);
const columns = Object.fromEntries(Object.keys(records[0]).map((name) => [name, column(name)]));
const bigVisits = BigInt64Array.from(columns.visits, BigInt);
const arrowTable = arrow.tableFromArrays({ ...columns, visits: bigVisits });
const model = fitSync(records, { label: "churn" });

describe.each([
  ["an object of columns", () => columns],
  [
    "typed columns",
    () => ({
      ...columns,
      spend: Float64Array.from(columns.spend, (value) => value ?? NaN),
      visits: bigVisits,
    }),
  ],
  ["a Map of columns", () => new Map(Object.entries(columns))],
  ["a Set of records", () => new Set(records)],
  ["an iterator", () => records.values()],
  [
    "a generator that reuses its record",
    function* () {
      const reused = {};
      for (const record of records) yield Object.assign(reused, record);
    },
  ],
  ["records with BigInts", () => records.map((record) => ({ ...record, visits: BigInt(record.visits) }))],
  ["records of another realm", () => runInNewContext(`(${JSON.stringify(records)})`)],
  ["an Arrow table", () => arrowTable],
  [
    "an Arrow table of several batches",
    () => arrow.tableFromIPC(arrow.tableToIPC(arrowTable.slice(0, 20).concat(arrowTable.slice(20)))),
  ],
  ["an Arrow record batch", () => arrowTable.batches[0]],
  ["the rows of an Arrow table", () => arrowTable.toArray()],
  [
    "Arrow vectors",
    () => Object.fromEntries(Object.keys(columns).map((name) => [name, arrowTable.getChild(name)])),
  ],
  ["an Arquero table", () => aq.from(records)],
  [
    "an Arquero table, filtered and sorted",
    () =>
      aq
        .from([{ ...records[0], k: -1 }, ...records.map((record, k) => ({ ...record, k })).reverse()])
        .filter("d.k >= 0")
        .orderby("k")
        .select(aq.not("k")),
  ],
])("%s", (_, make) => {
  test("is fitted, predicted and evaluated", () => {
    expect(fitSync(make(), { label: "churn" }).weights).toEqual(model.weights);
    expect(model.predictProba(make())).toEqual(model.predictProba(records));
    expect(model.evaluate(make())).toEqual(model.evaluate(records));
    expect(model.worstCaseWeights({ features: make() })).toEqual(model.worstCaseWeights(records));
  });
});

test("an iterator is read once, whatever the options", async () => {
  const options = { label: "city", groups: "churn", classWeights: { Köln: 0 } };
  expect(fitSync(records.values(), options).weights).toEqual(fitSync(records, options).weights);
  const search = { label: "churn", folds: 2, grid: { strength: [0.1], robustness: [0] } };
  expect((await crossValidate(records.values(), search)).best).toEqual(
    (await crossValidate(records, search)).best,
  );
});

test("Arrow's decimals, booleans and dates keep their values", () => {
  const type = new arrow.Decimal(2, 9, 128);
  const price = arrow.makeVector(
    arrow.makeData({ type, length: 2, data: Uint32Array.of(1234, 0, 0, 0, -5, -1, -1, -1) }),
  );
  const table = new arrow.Table({
    price,
    sold: arrow.vectorFromArray([true, null]),
    day: arrow.vectorFromArray([new Date(5), new Date(9)]),
  });
  expect(asDataset(table).features.cells).toEqual([
    [12.34, -0.05],
    [true, null],
    [5, 9],
  ]);
});

describe("a matrix", () => {
  const { features: real, labels } = generate({ rows: 40, columns: 3, scale: 9 });
  const features = real.map((row) => row.map((value) => Math.round(value) + 0));
  const reference = fitSync({ features, labels });
  const big = (list) => BigInt64Array.from(list, BigInt);
  const csr = toCsr(features);

  test.each([
    ["of ml-matrix", () => ({ features: new Matrix(features), labels: Matrix.columnVector(labels) })],
    ["as a view of ml-matrix", () => ({ features: new Matrix(features).transpose().transpose(), labels })],
    [
      "as iterators",
      () => ({ features: features.values(), labels: labels.values(), weights: labels.map(() => 1).values() }),
    ],
    [
      "of BigInts",
      () => ({
        features: features.map((row) => row.map(BigInt)),
        labels: big(labels),
        weights: labels.map(() => 1n),
      }),
    ],
    [
      "of BigInts in CSR",
      () => ({
        features: { ...csr, indptr: big(csr.indptr), indices: big(csr.indices), values: big(csr.values) },
        labels,
      }),
    ],
    [
      "of rows that are only like arrays",
      () => ({ features: features.map((row) => ({ ...row, length: 3 })), labels }),
    ],
    ["with an Arrow vector of labels", () => ({ features, labels: arrow.vectorFromArray(labels) })],
  ])("%s", (_, make) => {
    const fitted = fitSync(make());
    expect(fitted.classes).toEqual([0, 1]);
    expect([...fitted.weights]).toEqual([...reference.weights].map((weight) => expect.closeTo(weight, 9)));
    expect(reference.predict(make().features)).toEqual(reference.predict(features));
    expect(reference.evaluate(make())).toEqual(reference.evaluate({ features, labels }));
  });

  test("BigInt labels past 2⁵³ stay apart", () => {
    const ids = labels.map((label) => 900000000000000001n + BigInt(label));
    const fitted = fitSync({ features, labels: ids });
    expect(fitted.classes).toEqual(["900000000000000001", "900000000000000002"]);
    const expected = reference.evaluate({ features, labels });
    const byClass = expected.byClass.map((metrics, k) => ({ ...metrics, label: fitted.classes[k] }));
    expect(fitted.evaluate({ features, labels: ids })).toEqual({ ...expected, byClass });
  });

  test.each([Array, Float32Array, Uint8Array])("a single row is predicted, case %#", (Type) => {
    expect(reference.predictProba(Type.of(1, 2, 3))).toEqual(reference.predictProba([[1, 2, 3]]));
    expectError(() => reference.predict([1, 2]), "INVALID_DATA", /2 values, but the model was fitted on 3/);
  });
});

test("a single record, or row of cells, is predicted", () => {
  const { spend, city, visits } = records[1];
  for (const single of [
    records[1],
    { ...records[1], tags: ["a"] },
    [spend, city, visits],
    arrowTable.get(1),
    new Map(Object.entries(records[1])),
  ]) {
    expect(model.predictProba(single)).toEqual(model.predictProba([records[1]]));
  }
});

test.each([
  ["a tensor", () => new tf.Tensor([2, 2], "float32", {}, 0), /tensor.*await tensor.array\(\)/],
  ["a File", () => new File(["a,b"], "a.csv"), /parseCsv\(await file.arrayBuffer\(\)\)/],
  ["a Response", () => new Response("a,b"), /parseCsv\(await file.arrayBuffer\(\)\)/],
  ["a promise", () => Promise.resolve(records), /promise: await it/],
  ["promises of records", () => [Promise.resolve(records[0])], /promise: await it/],
  ["a stream", () => Readable.from(records), /stream.*Array.fromAsync/],
  ["text", () => "a,b\n1,2", /text.*parseCsv.*readDataset/],
  ["a Buffer", () => Buffer.from("a,b\n1,2"), /bytes with parseCsv/],
  ["an ArrayBuffer", () => new ArrayBuffer(8), /bytes.*parseCsv/],
  ["columns of two lengths", () => ({ ...columns, city: ["x"] }), /array of 50 values, but "city" has 1/],
  ["columns beside a number", () => ({ ...columns, count: 50 }), /"count" is 50/],
  ["nothing", () => undefined, /must be an array of rows/],
])("%s gets an error that names the conversion", (_, make, message) => {
  for (const use of [
    () => fitSync(make(), { label: "churn" }),
    () => fitSync({ features: make(), labels: [0, 1] }),
    () => model.predict(make()),
  ]) {
    expectError(use, "INVALID_DATA", message);
  }
});

test("an object of an unknown kind gets the forms that are known", () => {
  expectError(
    () =>
      fitSync(
        new (class Frame {
          handle = 7;
        })(),
        { label: "y" },
      ),
    "INVALID_DATA",
    /array of records/,
  );
});

test("a matrix and labels under other names get a hint", () => {
  expectError(() => fitSync({ X: [[1], [2]], y: [0, 1] }), "INVALID_OPTION", /\{ features, labels \}/);
});
