import { describe, expect, test } from "vitest";
import { prepareTraining } from "../../../src/data/training.ts";
import { fitSync, parseCsv } from "../../../src/index.ts";
import { expectError } from "../../support.ts";
import { customers, toCsv } from "./samples.ts";

const plain = Array.from({ length: 20 }, (_, i) => ({ a: i % 5, b: i % 3, y: (i % 5) - (i % 3) > 0 }));
const reference = fitSync(plain, { label: "y" });

test.each([
  ["width", "length"],
  ["features", "labels2"],
  ["rows", "values"],
  ["cells", "names"],
  ["__proto__", "constructor"],
  ["then", "shape"],
])("records with the keys %s and %s are read by name", (first, second) => {
  const rename = ({ a, b, y }) =>
    Object.fromEntries([
      [first, a],
      [second, b],
      ["y", y],
    ]);
  const records = plain.map(rename);
  const model = fitSync(records, { label: "y" });
  expect(model.featureNames).toEqual([first, second]);
  expect(model.decisionFunction(records)).toEqual(reference.decisionFunction(plain));
  expect(model.decisionFunction(records[7])).toEqual(reference.decisionFunction([plain[7]]));
});

test("getters are read, inherited ones too, and so are Maps", () => {
  class Base {
    #a;
    constructor(a) {
      this.#a = a;
    }
    get a() {
      return this.#a;
    }
    describe() {}
  }
  class Row extends Base {
    #record;
    constructor(record) {
      super(record.a);
      this.#record = record;
      this.y = record.y;
    }
    get b() {
      return this.#record.b;
    }
  }
  for (const records of [
    plain.map((record) => new Row(record)),
    plain.map((record) => new Map(Object.entries(record))),
  ]) {
    expect(fitSync(records, { label: "y" }).featureNames.sort()).toEqual(["a", "b"]);
    expect(reference.evaluate(records)).toEqual(reference.evaluate(plain));
  }
});

describe("a column that had gaps", () => {
  const records = plain.map(({ a, b, y }, i) => ({
    bill_length_mm: i ? a : null,
    sensor_1: i ? b : null,
    y,
  }));
  const model = fitSync(records, { label: "y" });
  const score = (record) => model.decisionFunction([record])[0];

  test.each(["billLengthMm", "Bill Length (mm)", "bill.length.mm", "BILL-LENGTH-MM"])(
    "is found as %s",
    (name) => {
      expect(score({ [name]: 4 })).toBe(score({ bill_length_mm: 4 }));
      expect(score({ [name]: 4 })).not.toBe(model.intercepts[0]);
    },
  );

  test.each(["bill_lenght_mm", "billLength"])("is not filled in beside %s", (name) => {
    expectError(
      () => score({ [name]: 4 }),
      "INVALID_DATA",
      new RegExp(`"bill_length_mm" is missing.*"${name}"`),
    );
  });

  test("may be absent beside keys that are plainly others", () => {
    expect(score({ sensor_2: 4, bill_depth_mm: 1 })).toBe(model.intercepts[0]);
  });
});

test("a column does not stand in for another that is spelt like it", () => {
  const model = fitSync(
    plain.map(({ a, b, y }) => ({ a_b: a, ab: b, y })),
    { label: "y" },
  );
  expectError(() => model.predict([{ ab: 1 }]), "INVALID_DATA", /"a_b" is missing/);
});

describe("a parsed table", () => {
  const records = customers(60);
  const options = { label: "churn", drop: ["plan", "value"] };
  const weightsOf = (data) => fitSync(data, options).weights;

  test("has the fields of plain data, and survives copying", () => {
    const { features } = parseCsv(toCsv(records));
    expect(Object.keys(features).sort()).toEqual([
      "cells",
      "header",
      "headings",
      "lines",
      "names",
      "notes",
      "roles",
      "rows",
    ]);
    for (const copy of [{ ...features }, structuredClone(features), JSON.parse(JSON.stringify(features))]) {
      expect(weightsOf(copy)).toEqual(weightsOf(records));
    }
    expect(Object.freeze(parseCsv(toCsv(records)).features).cells).toEqual(features.cells);
  });

  test("may be edited", () => {
    const { features } = parseCsv(toCsv(records));
    features.cells[0][3] = 5;
    features.names.push("extra");
    features.cells = [...features.cells, records.map((_, i) => i % 4)];
    const edited = records.map((record, i) => ({
      ...record,
      spend: i === 3 ? 5 : record.spend,
      extra: i % 4,
    }));
    expect(weightsOf(features)).toEqual(weightsOf(edited));
  });

  test("keeps its numbers' text after its cells have been looked at", () => {
    const { features } = parseCsv("v,y\n3.1,a\n3.10,b\n");
    expect(features.cells[0]).toEqual([3.1, 3.1]);
    expect(fitSync(features, { label: "y", verbatim: ["v"] }).featureNames).toEqual(["v=3.1", "v=3.10"]);
  });
});

test("a table's matrix is the same in blocks as whole", () => {
  const rows = 20_000;
  const column = (cell) => Array.from({ length: rows }, (_, i) => cell(i));
  const features = {
    a: column((i) => (i % 50 ? i % 9 : null)),
    b: column((i) => "xyz"[i % 3]),
    c: column((i) => (i === rows - 1 ? 1e3 : i % 2)),
  };
  const { matrix } = prepareTraining({ features, labels: column((i) => i % 2) }, {});
  const [values, indices] = [new Float64Array(3 * rows), new Int32Array(3 * rows)];
  let blocks = 0;
  let at = 0;
  for (const block of matrix.blocks()) {
    values.set(block.values, at);
    indices.set(block.sparse.indices, at);
    at += block.sparse.indptr[block.rows];
    blocks++;
  }
  expect(blocks).toBeGreaterThan(1);
  expect([matrix.nonzeros, matrix.largest, matrix.binary]).toEqual([values.length, values.at(-1), false]);
  expect(matrix.values.every((value, k) => value === values[k])).toBe(true);
  expect(matrix.sparse.indices.every((index, k) => index === indices[k])).toBe(true);
  expect([...indices.subarray(-3)]).toEqual([0, 1 + ((rows - 1) % 3), 4]);
});

test("columns of text between others give the entries that each column gives alone", () => {
  const words = (i, every) => ["red fox", "", "old grey owl", "fox"][Math.floor(i / every) % 4];
  const rows = Array.from({ length: 1500 }, (_, i) => ({
    a: i % 7,
    b: words(i, 1),
    c: "xyz"[i % 3],
    d: words(i, 5),
    e: i % 4,
  }));
  const entriesOf = (names) => {
    const features = Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
    const text = names.filter((name) => "bd".includes(name));
    const { matrix } = prepareTraining({ features, labels: rows.map((_, i) => i % 2) }, { text });
    const dense = [];
    for (const { rows: count, columns, values, sparse } of matrix.blocks()) {
      for (let i = 0; i < count; i++) {
        const row = new Array(columns).fill(values[i]);
        if (sparse) row.fill(0);
        for (let k = sparse?.indptr[i]; k < sparse?.indptr[i + 1]; k++) row[sparse.indices[k]] += values[k];
        dense.push(row.join());
      }
    }
    return dense;
  };
  const alone = [..."abcde"].map((name) => entriesOf([name]));
  expect(entriesOf([..."abcde"])).toEqual(rows.map((_, i) => alone.map((column) => column[i]).join()));
});

test("a table of categories is stored without values only if every row has one of each", () => {
  const isBinary = (count) => {
    const zip = Array.from({ length: 9000 }, (_, i) => `z${i % count}`);
    return prepareTraining({ features: { zip }, labels: zip.map((_, i) => i % 2) }, {}).matrix.binary;
  };
  expect([isBinary(1000), isBinary(1001)]).toEqual([true, false]);
});
