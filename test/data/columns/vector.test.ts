import { tableFromArrays, tableFromJSON } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { prepareTraining } from "../../../src/data/training.ts";
import { crossValidate, fitSync, Model, parseCsv } from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";
import { embeddings } from "./samples.ts";

const { vectors, labels } = embeddings({ rows: 90, length: 12, classes: 3 });
const records = vectors.map((embedding, i) => ({ embedding, label: labels[i] }));
const mixed = records.map((record, i) => ({ ...record, shop: i % 2 ? "north" : "south", age: 20 + (i % 7) }));
const options = { label: "label", vector: ["embedding"] };
const withCells = (change) =>
  records.map(({ embedding, label }, i) => ({ embedding: change(embedding, i), label }));
const prepare = (data) => prepareTraining(data, { ...options, numericLabels: false });

/** The rows less their mean, at a root mean square length of 4. */
function plainFeatures(rows) {
  const mean = Array.from(rows[0], (_, j) => rows.reduce((sum, row) => sum + row[j], 0) / rows.length);
  const centred = rows.map((row) => mean.map((entry, j) => row[j] - entry));
  const length = Math.sqrt(centred.flat().reduce((sum, entry) => sum + entry * entry, 0) / rows.length);
  return centred.map((row) => row.map((entry) => (4 * entry) / length));
}

describe("the features", () => {
  test("are centred and scaled as a whole, whatever the unit and the offset", () => {
    const expected = plainFeatures(vectors).flat();
    fc.assert(
      fc.property(fc.integer({ min: -30, max: 30 }), fc.integer({ min: -1e5, max: 1e5 }), (power, offset) => {
        const { matrix } = prepare(
          withCells((row) => Array.from(row, (entry) => (entry + offset) * 10 ** power)),
        );
        expectClose(matrix.values, expected, 1e-6);
        expect(matrix.largest).toBeGreaterThanOrEqual(Math.max(...expected.map(Math.abs)));
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test("stay dense and 32-bit, alone and after sparse columns", () => {
    const alone = prepare(records).matrix;
    expect(alone.values).toBeInstanceOf(Float32Array);
    expect(alone.sparse).toBeUndefined();
    const { matrix } = prepare(mixed);
    expect(matrix.tail).toEqual({ columns: 12, values: alone.values });
    expect([matrix.columns, matrix.values.length]).toEqual([15, 180]);
  });

  test("are the same a block at a time as whole", () => {
    const large = embeddings({ rows: 700, length: 64, classes: 2 });
    const rows = large.vectors.map((embedding, i) => ({ embedding, label: large.labels[i], age: i % 9 }));
    const { matrix } = prepare(rows);
    const blocks = Array.from(matrix.blocks(), ({ tail }) => Array.from(tail.values));
    expect(blocks.length).toBeGreaterThan(1);
    expectClose(blocks.flat(), plainFeatures(large.vectors).flat(), 1e-6);
    expect(blocks.flat()).toEqual(Array.from(matrix.tail.values));
  });

  test("give the model of the same plain matrix", () => {
    const features = plainFeatures(vectors);
    const tight = { tolerance: 1e-7 };
    const expected = fitSync({ features, labels }, tight).decisionFunction(features);
    expectClose(fitSync(records, { ...options, ...tight }).decisionFunction(records), expected, 1e-4);
  });

  test("count a weight of 2 as a repeated row", () => {
    const weights = records.map((_, i) => 1 + (i % 2));
    const repeated = records.flatMap((record, i) => new Array(weights[i]).fill(record));
    const [weighted, plain] = [{ features: records, weights }, repeated].map(
      (data) => prepare(data).encoding.table.inputs[0],
    );
    expectClose([...weighted.centre, weighted.scale], [...plain.centre, plain.scale]);
  });
});

describe("a cell", () => {
  const expected = fitSync(records, options);
  const csv = (spell) =>
    parseCsv(
      `embedding,label\n${records.map(({ embedding, label }) => `"${spell([...embedding])}",${label}`).join("\n")}`,
    );
  const tensor = { data: Float32Array.from(vectors.flatMap((row) => [...row])), dims: [90, 12] };

  test.each([
    ["a plain array", () => withCells((row) => [...row])],
    ["a tensor", () => withCells((data) => ({ data, dims: [1, 12] }))],
    ["a row of a tensor", () => ({ embedding: tensor, label: labels })],
    ["in an object of columns", () => ({ embedding: vectors, label: labels })],
    ["an Arrow list", () => tableFromJSON(withCells((row) => [...row]))],
    [
      "an Arrow list among columns",
      () => tableFromArrays({ embedding: vectors.map((row) => [...row]), label: labels }),
    ],
    ["JSON in a CSV file", () => csv((row) => `[${row.join(", ")}]`)],
    ["a PostgreSQL array", () => csv((row) => `{${row}}`)],
    [
      "as NumPy prints it",
      () => csv((row) => `[ ${row.slice(0, 6).join("  ")}\n ${row.slice(6).join(" ")} ]`),
    ],
  ])("may be %s", (_, make) => {
    const model = fitSync(make(), options);
    expect(model.weights).toEqual(expected.weights);
    expect(model.decisionFunction(make())).toEqual(expected.decisionFunction(records));
  });

  test("that is missing is the mean", () => {
    const model = fitSync(
      withCells((row, i) => (i < 3 ? [null, "", undefined][i] : row)),
      options,
    );
    expect(model.report.notes).toContain('Filled 3 missing values of column "embedding" with its mean.');
    expect(model.decisionFunction([{ embedding: null }])).toEqual(model.intercepts);
    expect(model.decisionFunction([{}])).toEqual(model.intercepts);
  });

  test.each([
    [[1, 2, 3], /row 7: .* in column "embedding" has 3 numbers, not 12/],
    [[], /row 7: .* has 0 numbers, not 12/],
    [[null, ...vectors[0].slice(1)], /row 7: .* has an entry that/],
    [vectors[0].map(() => NaN), /row 7: .* has an entry that/],
    [`[${vectors[0].slice(1)},x]`, /row 7: .* has an entry that/],
    ["hello", /row 7: "hello" in column "embedding" is not an array of numbers/],
    [5, /row 7: 5 in column "embedding" is not an array/],
    [{ a: 1 }, /row 7: an object in column "embedding" is not an array/],
  ])("such as %j is refused with its row", (cell, message) => {
    const data = withCells((row, i) => (i === 7 ? cell : row));
    expectError(() => fitSync(data, options), "INVALID_DATA", message);
    expectError(() => expected.predict(data), "INVALID_DATA", message);
  });

  test("can be asked about in one record, or bare if the model has no other column", () => {
    const scores = expected.decisionFunction(records);
    for (const one of [
      { embedding: vectors[0] },
      records[0],
      vectors[0],
      { data: vectors[0], dims: [1, 12] },
    ])
      expect(expected.decisionFunction(one)).toEqual(scores.subarray(0, 3));
    for (const all of [vectors, tensor, { embedding: vectors }])
      expect(expected.decisionFunction(all)).toEqual(scores);
    expect(expected.evaluate({ features: tensor, labels })).toEqual(expected.evaluate(records));
    expect(expected.evaluate(records[0])).toEqual(expected.evaluate([records[0]]));
  });
});

describe("a column", () => {
  test("is learnt unasked only if no other is left", () => {
    expect(fitSync(records, { label: "label" }).weights).toEqual(fitSync(records, options).weights);
    const model = fitSync(mixed, { label: "label" });
    expect(model.featureNames).toEqual(["shop=north", "shop=south", "age"]);
    expect(model.report.notes.join()).toMatch(/Left out column "embedding".*option vector/);
  });

  test("that is constant or empty is left out", () => {
    for (const [embedding, reason] of [
      [vectors[0], "has only one value"],
      [null, "is empty"],
    ]) {
      const { notes } = fitSync(
        mixed.map((record) => ({ ...record, embedding })),
        options,
      ).report;
      expect(notes).toContain(`Left out column "embedding": it ${reason}.`);
    }
  });

  test("past the limit on entries is refused before it is read", () => {
    const embedding = new Float32Array(2 ** 20);
    const data = Array.from({ length: 600 }, (_, i) => ({ embedding, label: i % 2 }));
    expectError(() => fitSync(data, options), "TOO_LARGE", /629145600 entries/);
  });

  test.each([
    [{}],
    [{ hidden: [4] }],
    [{ groups: "shop" }],
    [{ method: "sreda" }],
    [{ splines: true, text: ["shop"] }],
  ])("fits beside others, and is saved, with %j", (more) => {
    const rows = mixed.map((record) => ({ ...record, second: [record.age % 3, record.age % 2] }));
    const model = fitSync(rows, { ...options, vector: ["embedding", "second"], seed: 1, ...more });
    expect(model.evaluate(rows).accuracy).toBeGreaterThan(0.9);
    expect(model.featureNames.slice(-3)).toEqual(["embedding[11]", "second[0]", "second[1]"]);
    expect(Model.fromJSON(JSON.stringify(model)).decisionFunction(rows)).toEqual(
      model.decisionFunction(rows),
    );
  });

  test("serves the squared loss and AUC", () => {
    const numbers = mixed.map((record) => ({ ...record, label: 5 * record.embedding[3] + record.age / 10 }));
    expect(fitSync(numbers, { ...options, loss: "squared" }).evaluate(numbers).r2).toBeGreaterThan(0.99);
    const pairs = mixed.map((record) => ({ ...record, label: record.label === 0 }));
    expect(fitSync(pairs, { ...options, loss: "auc" }).evaluate(pairs).auc).toBeGreaterThan(0.99);
  });

  test("keeps its centre and its weights in a warm start that adds a column", () => {
    const first = fitSync(records, options);
    const stopped = fitSync(mixed.slice(30), { label: "label", warmStart: first, maxEpochs: 1 });
    expect(stopped.encoding.table.inputs.at(-1)).toEqual(first.encoding.table.inputs[0]);
    expectClose(stopped.predictProba(mixed).flat(), first.predictProba(records).flat(), 1e-6);
  });

  test("is cross-validated", async () => {
    const { best, model } = await crossValidate(mixed, {
      ...options,
      folds: 3,
      metric: "accuracy",
      grid: { robustness: [1], strength: [0.01] },
    });
    expect(best.score).toBeGreaterThan(0.9);
    expect(model.encoding.columns).toBe(15);
  });

  test("that is damaged in a saved model is refused", () => {
    for (const damage of [
      (inputs) => inputs.reverse(),
      (inputs) => inputs[2].centre.pop(),
      (inputs) => Object.assign(inputs[2], { scale: 0 }),
    ]) {
      const saved = fitSync(mixed, options).toJSON();
      damage(saved.encoding.table.inputs);
      expectError(() => Model.fromJSON(saved), "INVALID_MODEL", /last|entries|scale/);
    }
  });
});
