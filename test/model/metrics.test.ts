import fc from "fast-check";
import { expect, test } from "vitest";
import { expectError } from "../support.ts";
import { near, writtenModel } from "./written-model.ts";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** With ten copies of every row, a tenth is a whole number of them. */
function worstTenth(losses) {
  const copies = losses.flatMap((loss) => Array(10).fill(loss));
  return mean(copies.sort((a, b) => b - a).slice(0, losses.length));
}

function pairwiseAuc(scores, isPositive) {
  const negatives = scores.filter((_, i) => !isPositive[i]);
  const wins = (score) => negatives.map((other) => (1 + Math.sign(score - other)) / 2);
  return mean(scores.filter((_, i) => isPositive[i]).flatMap(wins));
}

function plainClassResults(predicted, labels, classes) {
  const count = (accepts) => labels.filter((label, i) => accepts(label, predicted[i])).length;
  const confusion = classes.map((a) =>
    classes.map((b) => count((label, chosen) => label === a && chosen === b)),
  );
  const byClass = classes.map((k) => {
    const precision = confusion[k][k] / count((_, chosen) => chosen === k) || 0;
    const recall = confusion[k][k] / count((label) => label === k) || 0;
    return { precision, recall, f1: 2 / (1 / precision + 1 / recall) };
  });
  const macroF1 = mean([...new Set([...labels, ...predicted])].map((k) => byClass[k].f1));
  return {
    ...near({ macroF1 }),
    byClass: byClass.map((result, label) => ({ label, rows: expect.any(Number), ...near(result) })),
    confusion,
  };
}

function plainClassMetrics(scores, labels) {
  const odds = scores.map((row) => row.map(Math.exp));
  const probabilities = odds.map((row) => row.map((value) => value / row.reduce((a, b) => a + b)));
  const losses = labels.map((label, i) => -Math.log(probabilities[i][label]));
  const predicted = scores.map((row) => row.indexOf(Math.max(...row)));
  const hits = labels.map((label, i) => Number(predicted[i] === label));
  const classes = [...new Set(labels)];
  const auc = (k) =>
    pairwiseAuc(
      probabilities.map((row) => row[k]),
      labels.map((label) => label === k),
    );
  const figures = {
    accuracy: mean(hits),
    balancedAccuracy: mean(classes.map((k) => mean(hits.filter((_, i) => labels[i] === k)))),
    majorityAccuracy: Math.max(...classes.map((k) => mean(labels.map((label) => Number(label === k))))),
    auc: mean(classes.map(auc)),
    logLoss: mean(losses),
    worstTenthLoss: worstTenth(losses),
  };
  return { ...near(figures), ...plainClassResults(predicted, labels, [...scores[0].keys()]) };
}

/** Few distinct values, so that scores tie. The reference sees each row `weight` times. */
function forWeightedRows(labelCount, check) {
  const row = fc.record({
    x: fc.integer({ min: -4, max: 4 }),
    label: fc.nat(labelCount - 1),
    weight: fc.nat(3),
  });
  const property = fc.property(fc.array(row, { minLength: 4, maxLength: 30 }), (rows) => {
    const repeated = rows.flatMap((one) => Array(one.weight).fill(one));
    fc.pre(new Set(repeated.map(({ label }) => label)).size > 1);
    const [xs, labels, weights] = ["x", "label", "weight"].map((key) => rows.map((one) => one[key]));
    check(
      { features: xs.map((x) => [x]), labels, weights },
      ...["x", "label"].map((key) => repeated.map((one) => one[key])),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
}

test("two classes agree with the definitions", () => {
  forWeightedRows(2, (data, xs, labels) => {
    const scores = xs.map((x) => [0, x]);
    expect(writtenModel().evaluate(data)).toEqual(plainClassMetrics(scores, labels));
  });
});

test("three classes agree with the definitions", () => {
  const model = writtenModel({ classes: [0, 1, 2], weights: [-1, 0.25, 0.75], intercepts: [0, 1, 0.125] });
  forWeightedRows(3, (data, xs, labels) => {
    const scores = xs.map((x) => [-x, 0.25 * x + 1, 0.75 * x + 0.125]);
    expect(model.evaluate(data)).toEqual(plainClassMetrics(scores, labels));
  });
});

const regression = writtenModel({ classes: [] }, { loss: "squared" });

test("regression agrees with the definitions", () => {
  forWeightedRows(9, (data, xs, targets) => {
    const squares = xs.map((x, i) => (x - targets[i]) ** 2);
    const expected = {
      rmse: Math.sqrt(mean(squares)),
      mae: mean(squares.map(Math.sqrt)),
      r2: 1 - mean(squares) / mean(targets.map((target) => (target - mean(targets)) ** 2)),
      worstTenthLoss: worstTenth(squares) / 2,
    };
    expect(regression.evaluate(data)).toEqual(near(expected));
  });
});

test("the loss auc has no metric that needs probabilities", () => {
  const data = { features: [[-1], [1], [0.5], [2]], labels: [0, 0, 1, 1] };
  const expected = {
    accuracy: 0.75,
    balancedAccuracy: 0.75,
    majorityAccuracy: 0.5,
    auc: 0.75,
    ...plainClassResults([0, 1, 1, 1], data.labels, [0, 1]),
  };
  expect(writtenModel({}, { loss: "auc" }).evaluate(data)).toEqual(expected);
});

test("margins of ±1000 have a loss of 0 or 1000, and still rank", () => {
  const metrics = writtenModel().evaluate({ features: [[1001], [1000]], labels: [1, 0] });
  expect(metrics).toMatchObject({ logLoss: 500, worstTenthLoss: 1000, auc: 1 });
});

test("one class has no AUC, and constant targets an R² of 0 or 1", () => {
  expect(writtenModel().evaluate({ features: [[1]], labels: [1] })).toMatchObject({ accuracy: 1, auc: NaN });
  const r2 = (x) => regression.evaluate({ features: [[x], [x], [x]], labels: [0.1, 0.1, 0.1] }).r2;
  expect([r2(0.1), r2(5)]).toEqual([1, 0]);
});

test.each([
  [{ labels: [0, -1] }, /row 1 is -1, not one of the model's classes, 0, 1/],
  [{ labels: [0] }, /2 rows of features but 1 labels/],
  [{}, /labels must be an array/],
  [{ labels: [0, 1], weights: [0, 0] }, /no row has a label and a weight/],
])("evaluating on %j is refused", (parts, message) => {
  expectError(() => writtenModel().evaluate({ features: [[1], [2]], ...parts }), "INVALID_DATA", message);
});

test("results by class are scikit-learn's, with classes that are unknown, absent or never predicted", () => {
  const ranks = [0, 1, 2, 3, 4];
  const model = writtenModel({ classes: ranks, weights: ranks, intercepts: ranks.map((k) => (-k * k) / 2) });
  const { byClass, macroF1, confusion } = model.evaluate({
    features: [0, 0, 1, 1, 1, 0, 3, 1, 0, 1, 0, 1].map((predicted) => [predicted]),
    labels: [0, 0, 0, 1, 1, 1, 1, 2, 2, 9, 0, 1],
    weights: [1, 2, 0.5, 1, 1, 3, 1, 2, 1, 1.5, 0, 0.25],
  });
  // From version 1.9's precision_recall_fscore_support, f1_score and confusion_matrix.
  const none = { precision: 0, recall: 0, f1: 0 };
  expect(byClass).toEqual(
    [
      {
        label: 0,
        rows: 3,
        precision: 0.42857142857142855,
        recall: 0.8571428571428571,
        f1: 0.5714285714285714,
      },
      { label: 1, rows: 5, precision: 0.36, recall: 0.36, f1: 0.36 },
      { label: 2, rows: 2, ...none },
      { label: 3, rows: 0, ...none },
      { label: 4, rows: 0, ...none },
    ].map(near),
  );
  expect(macroF1).toBeCloseTo(0.18628571428571428, 14);
  expect(confusion).toEqual([
    [3, 0.5, 0, 0, 0],
    [3, 2.25, 0, 1, 0],
    [1, 2, 0, 0, 0],
    [0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0],
  ]);
});

test("a model written with 100,000 classes is scored without their matrix", () => {
  const classes = [...Array(1e5).keys()];
  const model = writtenModel({ classes, weights: classes, intercepts: classes });
  expect(model.evaluate({ features: [[1]], labels: [99_999] })).toMatchObject({ accuracy: 1, confusion: [] });
});
