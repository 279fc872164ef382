import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { selectRows } from "../../../src/data/select.ts";
import { prepareTraining } from "../../../src/data/training.ts";
import { crossValidate, fitSync, Model } from "../../../src/index.ts";
import { readDataset } from "../../../src/node.ts";
import { dataPath, describeWithData } from "../../real-data.ts";
import { expectClose, expectError, range } from "../../support.ts";
import { signs } from "./samples.ts";

const options = { label: "y", splines: true };
const rows = signs(300);
/** The label is "in" on a band of x, which no line can find. */
const band = rows.map(({ x, noise }, i) => ({
  x,
  noise,
  shop: i % 3 ? "north" : "south",
  y: Math.abs(x) < 35 ? "in" : "out",
}));
const inputOf = (model) => model.encoding.table.inputs[0];
const learn = (values, weights?) =>
  prepareTraining(
    { features: values.map((x, i) => ({ x, y: i % 2 })), weights },
    { ...options, numericLabels: false },
  );
const scoresAt = (model, ...values) =>
  Array.from(model.decisionFunction(values.map((x) => ({ x, noise: 0, shop: "north" }))));

/** The features as they are defined, with each hat worked out alone. */
function plainFeatures(value, { knots, median }) {
  const x = value === null ? median : Math.min(knots.at(-1), Math.max(knots[0], value));
  const hats = knots.map((knot, k) => {
    const neighbour = knots[x < knot ? k - 1 : k + 1];
    return x === knot ? 1 : Math.max(0, (x - neighbour) / (knot - neighbour));
  });
  const place = hats.reduce((sum, hat, k) => sum + hat * k, 0) - knots.indexOf(median);
  return [(3.5 * place) / (knots.length - 1), ...hats.map((hat) => hat / 2), Number(value === null)];
}

describe("the features", () => {
  test("are those of a plain reference, in ascending order", () => {
    const cell = fc.option(
      fc.oneof(
        fc.integer({ min: -3, max: 3 }),
        fc.integer().map((n) => n / 64),
      ),
    );
    fc.assert(
      fc.property(fc.array(cell, { maxLength: 300, size: "max" }), (others) => {
        const values = [0.5, 1.5, ...others];
        const { matrix, encoding } = learn(values);
        values.forEach((value, i) => {
          const features = new Array(matrix.columns).fill(0);
          const indices = Array.from(matrix.sparse.indices.slice(3 * i, 3 * i + 3));
          for (const [k, j] of indices.entries()) features[j] = matrix.values[3 * i + k];
          expect(indices[0] < indices[1] && indices[1] < indices[2]).toBe(true);
          expectClose(features, plainFeatures(value, encoding.table.inputs[0]));
        });
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test("have knots at quantiles, more of them for more rows", () => {
    expect(inputOf(learn(range(1, 125).map((n) => n + 0.5))).knots).toEqual([
      3.5, 27.5, 51.5, 75.5, 99.5, 123.5,
    ]);
    expect(inputOf(learn(range(1, 8000).map((n) => n + 0.5))).knots).toHaveLength(21);
  });

  test("spend their knots on the other values where most rows share one", () => {
    const { knots, median } = inputOf(learn(range(0, 999).map((i) => (i < 900 ? 0 : i))));
    expect(knots.length).toBeGreaterThan(5);
    expect([knots[0], median]).toEqual([0, 0]);
    expect(inputOf(learn(range(0, 4999).map((i) => Number(i === 7)))).knots).toEqual([0, 1]);
  });

  test("count a weight of 2 as a repeated row", () => {
    const values = rows.map(({ x }) => x);
    const weights = values.map((x) => (x > 0 ? 2 : 1));
    expect(inputOf(learn(values, weights))).toEqual(
      inputOf(learn([...values, ...values.filter((x) => x > 0)])),
    );
  });
});

describe("a curve", () => {
  const model = fitSync(band, options);

  test("finds what a line cannot", () => {
    expect(fitSync(band, { label: "y" }).evaluate(band).accuracy).toBeLessThan(0.65);
    expect(model.evaluate(band).accuracy).toBeGreaterThan(0.92);
  });

  test("is straight between knots and flat beyond them", () => {
    const { knots } = inputOf(model);
    const [a, b, between] = scoresAt(model, knots[1], knots[2], 0.75 * knots[1] + 0.25 * knots[2]);
    expect(between).toBeCloseTo(0.75 * a + 0.25 * b, 12);
    expect(scoresAt(model, -1e308, 1e308)).toEqual(scoresAt(model, knots[0], knots.at(-1)));
  });

  test("is unmoved by how far out an outlier is", () => {
    const most = Math.max(...band.map(({ x }) => x));
    const stretched = band.map((row) => (row.x === most ? { ...row, x: 1e300 } : row));
    expect(fitSync(stretched, options).weights).toEqual(model.weights);
  });

  test("learns what a missing value means, and takes one for the median if it has seen none", () => {
    const gaps = rows.map((row, i) => (row.y === "hi" && i % 3 === 0 ? { ...row, x: null } : row));
    const learnt = fitSync(gaps, options);
    expect(learnt.predictProba({ noise: 0 })[0][0]).toBeGreaterThan(0.75);
    expect(learnt.report.notes.join()).toMatch(/Gave \d+ missing values of column "x" a separate term/);
    expectClose(scoresAt(model, null), scoresAt(model, inputOf(model).median));
  });

  test("is given to the columns named, or to all that are numbers", () => {
    const kinds = (more) =>
      fitSync(band, { label: "y", ...more }).encoding.table.inputs.map(({ kind }) => kind);
    expect(kinds({ splines: ["x"] })).toEqual(["spline", "number", "category"]);
    expect(kinds({ splines: true, numeric: ["x"] })).toEqual(["spline", "spline", "category"]);
    expect(kinds({ splines: false })).toEqual(["number", "number", "category"]);
    expectError(() => kinds({ splines: ["shop"] }), "INVALID_DATA", /"shop"/);
    expectError(
      () => kinds({ splines: ["x"], categorical: ["x"] }),
      "INVALID_OPTION",
      /cannot be splines and/,
    );
    expectError(
      () => scoresAt(model, 1, "many"),
      "INVALID_DATA",
      /row 1: "many" in column "x" is not a number/,
    );
  });

  test("reads dates when it is named", () => {
    const days = range(1, 28).map((day) => ({ day: `2024-02-${day}`, y: day > 9 && day < 20 }));
    const dated = fitSync([...days, ...days, ...days], { label: "y", splines: ["day"] });
    expect(dated.predict([3, 14, 26].map((day) => ({ day: new Date(Date.UTC(2024, 1, day)) })))).toEqual([
      false,
      true,
      false,
    ]);
  });

  test.each([[{ hidden: [4] }], [{ groups: "shop" }], [{ loss: "auc" }], [{ method: "sreda" }]])(
    "fits and is saved with %j",
    (more) => {
      const other = fitSync(band, { ...options, seed: 1, ...more });
      expect(other.evaluate(band).auc).toBeGreaterThan(0.97);
      expect(Model.fromJSON(JSON.stringify(other)).decisionFunction(band)).toEqual(
        other.decisionFunction(band),
      );
    },
  );

  test("serves regression", () => {
    const waves = rows.map(({ x }) => ({ x, y: Math.cos(x / 40) }));
    expect(fitSync(waves, { ...options, loss: "squared" }).evaluate(waves).r2).toBeGreaterThan(0.95);
  });

  test("keeps its knots in a warm start, and replaces a line if it is asked for", () => {
    const stopped = fitSync(band.slice(200), { label: "y", warmStart: model, maxEpochs: 1 });
    expectClose(stopped.decisionFunction(band), model.decisionFunction(band), 1e-9);
    const line = fitSync(band, { label: "y" });
    const curved = fitSync(band, { ...options, warmStart: line });
    expect(curved.featureNames.toSorted()).toEqual(model.featureNames.toSorted());
  });

  test("is cross-validated", async () => {
    const grid = { robustness: [1], strength: [0.001] };
    const { best } = await crossValidate(band, {
      ...options,
      numeric: ["x"],
      folds: 3,
      metric: "accuracy",
      grid,
    });
    expect(best.score).toBeGreaterThan(0.9);
  });

  test("that is damaged in a saved model is refused", () => {
    for (const damage of [
      (input) => input.knots.reverse(),
      (input) => input.median++,
      (input) => delete input.knots,
    ]) {
      const saved = model.toJSON();
      damage(saved.encoding.table.inputs[0]);
      expectError(() => Model.fromJSON(saved), "INVALID_MODEL", /knots|median/);
    }
  });
});

describeWithData("held-out AUC", () => {
  async function heldOut(file, label) {
    const data = await readDataset(dataPath(file), { label });
    const all = range(0, data.labels.length - 1);
    const [training, rest] = [true, false].map((kept) =>
      selectRows(
        data,
        all.filter((i) => (i % 5 !== 4) === kept),
      ),
    );
    return (splines) => fitSync(training, { splines }).evaluate(rest).auc;
  }

  test("on adult is at least 0.919", async () => {
    expect((await heldOut("csv/adult.csv.gz", "income"))(true)).toBeGreaterThan(0.919);
  });

  test("on heart is within 0.01 of a line's", async () => {
    const auc = await heldOut("csv/heart.csv", "disease");
    expect(auc(true)).toBeGreaterThan(auc(false) - 0.01);
  });
});
