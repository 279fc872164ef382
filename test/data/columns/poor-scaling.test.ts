// Data on which the defaults give a poor model, and the notes that say so.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { prepareTraining } from "../../../src/data/training.ts";
import { fitSync } from "../../../src/index.ts";
import { readDataset } from "../../../src/node.ts";
import { dataPath, describeWithData } from "../../real-data.ts";
import { toCsr } from "../../support.ts";
import { embeddings, signs } from "./samples.ts";

const notesOf = (data, options = {}) => prepareTraining(data, { numericLabels: false, ...options }).notes;

describe("a swamped column", () => {
  const clean = signs(200);
  const withX = (change) => clean.map((row, i) => ({ id: i, ...row, x: change(row.x, i) }));

  test.each([
    ["one mistyped value", (x, i) => (i === 7 ? 1.5e9 : x), /1500000000 \(row 7\)/],
    ["a code for missing values", (x, i) => (i % 20 === 3 ? -99999 : x), /-99999 \(row 3\)/],
    ["a heavy tail", (x) => Math.exp(x / 10), /such as \d+/],
  ])("with %s gets the first note, and splines cure it", (_, change, value) => {
    const data = withX(change);
    const model = fitSync(data, { label: "y" });
    expect(model.evaluate(data).accuracy).toBeLessThan(0.7);
    expect(model.report.notes[0]).toMatch(/^Column "x" is swamped .* option splines/);
    expect(model.report.notes[0]).toMatch(value);
    const cured = fitSync(data, { label: "y", splines: ["x"] });
    expect(cured.evaluate(data).accuracy).toBeGreaterThan(0.9);
    expect(cured.report.notes.join()).not.toMatch(/swamped/);
  });

  test("is noticed when a quarter of the rows hold the code", () => {
    expect(
      notesOf(
        withX((x, i) => (i % 4 ? x : 99999)),
        { label: "y" },
      )[0],
    ).toMatch(/swamped/);
  });

  test.each([
    ["a bell", (x) => x],
    ["a slow drift", (_, i) => i + 0.5],
    ["mostly zeros", (x, i) => (i % 25 ? 0 : 1e4 * x)],
    ["a rare flag", (_, i) => Number(i === 5)],
    ["a moderate skew", (x) => Math.exp(x / 40)],
    ["gaps", (x, i) => (i % 2 ? null : x)],
  ])("is not seen in %s", (_, change) => {
    expect(notesOf(withX(change), { label: "y" }).join()).not.toMatch(/swamped/);
  });
});

describe("a few rows of length 1", () => {
  const { vectors, labels } = embeddings({ rows: 400, length: 384, classes: 10, separation: 0.4 });
  const [training, heldOut] = [[0, 300], [300]].map((range) => ({
    features: vectors.slice(...range),
    labels: labels.slice(...range),
  }));
  const isNoted = (features) => /length 1/.test(fitSync({ ...training, features }).report.notes[0]);

  test("get the first note, and either option that it names cures them", () => {
    const model = fitSync(training);
    expect(model.evaluate(heldOut).accuracy).toBeLessThan(0.7);
    expect(model.report.notes[0]).toMatch(/default regulariser.*option vector.*crossValidate/);
    for (const cured of [
      fitSync(training, { regularizer: { kind: "l2", strength: 1e-5 } }),
      fitSync({ ...training, features: { embedding: training.features } }, { vector: ["embedding"] }),
    ]) {
      expect(cured.evaluate(heldOut).accuracy).toBe(1);
      expect(cured.report.notes).toEqual([]);
    }
  });

  test("are noticed in sparse form too, but not longer rows, indicators or classes that are far apart", () => {
    expect(isNoted(toCsr(training.features))).toBe(true);
    expect(isNoted(training.features.map((row) => row.map((entry) => 2 * entry)))).toBe(false);
    expect(isNoted(training.features.map((_, i) => [i % 2, 1 - (i % 2)]))).toBe(false);
    const apart = embeddings({ rows: 300, length: 64, classes: 3, separation: 3 });
    expect(fitSync({ features: apart.vectors, labels: apart.labels }).report.notes).toEqual([]);
  });
});

describeWithData("real data gets neither note", () => {
  test("in a table", async () => {
    for (const file of readdirSync(dataPath("csv"))) {
      const { features } = await readDataset(dataPath(`csv/${file}`));
      const labels = Array.from({ length: features.rows }, (_, i) => i % 2);
      expect(notesOf({ features, labels }).join(), file).not.toMatch(/swamped/);
    }
  });

  test("in enough rows of tf-idf", async () => {
    expect(fitSync(await readDataset(dataPath("rcv1_1000"))).report.notes).toEqual([]);
  });
});
