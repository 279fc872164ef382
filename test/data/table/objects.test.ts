// Tensors, Arrow's timestamps and typographic marks.
import { Table, TimestampMicrosecond, vectorFromArray } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { fitSync, Model } from "../../../src/index.ts";
import { expectError, generate, range } from "../../support.ts";

describe("a tensor", () => {
  const { features, labels } = generate({ rows: 40, columns: 3 });
  const data = Float32Array.from(features.flat());
  const expected = fitSync({ features: { rows: 40, columns: 3, values: data }, labels });

  /** As the libraries make one, with getters. */
  class Tensor {
    constructor(readonly parts) {}
    get data() {
      return this.parts.data;
    }
    get dims() {
      return this.parts.dims;
    }
    get type() {
      return this.parts.type;
    }
  }

  test("of two dimensions is a matrix, and of one is a row or the labels", () => {
    for (const make of [(parts) => parts, (parts) => new Tensor(parts)]) {
      const matrix = make({ data, dims: [40, 3] });
      const model = fitSync({
        features: matrix,
        labels: make({ data: BigInt64Array.from(labels, BigInt), dims: [40] }),
      });
      expect(model.weights).toEqual(expected.weights);
      expect(model.decisionFunction(make({ data: data.subarray(0, 3), dims: [3] }))[0]).toBe(
        model.decisionFunction(matrix)[0],
      );
    }
  });

  test("of three dimensions, or of the bits of 16-bit floats, is refused", () => {
    expectError(() => expected.predict({ data, dims: [4, 10, 3] }), "INVALID_DATA", /two dimensions, not 3/);
    const halves = new Tensor({ data: new Uint16Array(3), dims: [1, 3], type: "float16" });
    expectError(() => expected.predict(halves), "INVALID_DATA", /tensor/);
  });
});

test.each([[false], [true]])("a model of an Arrow timestamp reads a Date, with splines: %s", (splines) => {
  const day = (i) => new Date(Date.UTC(2024, 0, 1 + i, 6));
  const days = range(0, 39);
  const when = vectorFromArray(
    days.map((i) => +day(i)),
    new TimestampMicrosecond(),
  );
  const table = new Table({ when, late: vectorFromArray(days.map((i) => i > 19)) });
  const model = Model.fromJSON(JSON.stringify(fitSync(table, { label: "late", splines })));
  expect(model.decisionFunction(days.map((i) => ({ when: day(i) })))).toEqual(model.decisionFunction(table));
  expect(model.predict([{ when: day(2) }, { when: "2024-02-05" }])).toEqual([false, true]);
});

describe("typographic dashes and quotes", () => {
  const cells = ["1 - 200 DM", "1 – 200 DM", "1 — 200 DM", "don't know", "don’t know", '"none"', "“none”"];
  const records = range(0, 27).map((i) => ({ savings: cells[i % 7], y: i % 7 < 3 }));
  const model = fitSync(records, { label: "y" });

  test("do not split a category, unless it is verbatim", () => {
    expect(model.featureNames).toEqual(['savings="none"', "savings=1 - 200 dm", "savings=don't know"]);
    expect(model.report.notes[0]).toMatch(/as other spellings of/);
    expect(fitSync(records, { label: "y", verbatim: ["savings"] }).featureNames).toHaveLength(7);
  });

  test("stay apart in a model of format 2, when it is saved again and in a warm start", () => {
    const saved = { ...model.toJSON(), version: 2, weights: [1, 2, 3], intercepts: [0] };
    saved.encoding.table.inputs = [
      { name: "savings", categories: ["1 - 200 dm", "1 – 200 dm", "don't know"] },
    ];
    const old = Model.fromJSON(saved);
    for (const one of [old, Model.fromJSON(JSON.stringify(old))])
      expect(Array.from(one.decisionFunction(records.slice(0, 5)))).toEqual([1, 2, 0, 3, 0]);
    expect(fitSync(records, { warmStart: old }).featureNames).toHaveLength(7);
  });
});
