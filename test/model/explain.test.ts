import { expect, test } from "vitest";
import { compact, fitSync, parseLibsvm } from "../../src/index.ts";
import { customers } from "../data/table/samples.ts";
import { expectClose, expectError, generate } from "../support.ts";
import { reviews } from "./samples.ts";
import { writtenModel } from "./written-model.ts";

const namesIn = ([{ contributions }]) => contributions.map(({ name }) => name).sort();
const embedded = reviews(60).map((row, i) => ({ embedding: [i % 3, row.stars, row.topic.length], ...row }));

test.each([
  ["a matrix", generate({ classes: 4 }), {}],
  ["a table of several blocks", customers(9000), { label: "churn" }],
  ["a regression", customers(50), { label: "value", loss: "squared" }],
  ["text beside other columns", reviews(60), { label: "topic", text: ["message"] }],
  [
    "every kind of column",
    embedded,
    { label: "topic", text: ["message"], vector: ["embedding"], splines: true },
  ],
])("for %s, the parts sum to the score, largest first", (_, data, options) => {
  const fitted = fitSync(data, options);
  for (const model of [fitted, compact(fitted)]) {
    const explanations = model.explain(data);
    const scores = model.decisionFunction(data);
    const outputs = model.intercepts.length;
    expect(explanations.map(({ prediction }) => prediction)).toEqual(model.predict(data));
    expectClose(
      explanations.map(({ base, contributions }) =>
        contributions.reduce((sum, { amount }) => sum + amount, base),
      ),
      explanations.map((_, i) => Math.max(...scores.subarray(i * outputs, (i + 1) * outputs))),
      1e-14,
    );
    for (const { contributions } of explanations.slice(-50)) {
      const sizes = contributions.map(({ amount }) => Math.abs(amount));
      expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
    }
  }
});

test("a matrix's columns are named by their index, as its file had them", () => {
  expect(writtenModel({ weights: [2, 1, -3], intercepts: [0.5] }).explain([1, 0, 1])).toEqual([
    {
      prediction: 0,
      base: 0.5,
      contributions: [
        { name: "2", amount: -3 },
        { name: "0", amount: 2 },
      ],
    },
  ]);
  const model = fitSync(parseLibsvm("1 1:1 3:2\n-1 2:1\n"));
  expect(namesIn(model.explain(parseLibsvm("1 3:1 9:1\n")))).toEqual(["3"]);
});

test("a word is named alone, or with its column if there are others", () => {
  const row = { message: "Lost CARDS, ξξξ", stars: 1, channel: "web", embedding: [1, 2, 3] };
  const options = { label: "topic", text: ["message"] };
  const alone = fitSync(reviews(60), { ...options, drop: ["stars", "channel"] });
  // "cards" was never seen, and counts by the n-grams that it shares with "card".
  expect(namesIn(alone.explain(row))).toEqual([",", "cards", "lost"]);
  const mixed = fitSync(embedded, { ...options, vector: ["embedding"], splines: true });
  expect(namesIn(mixed.explain([row]))).toEqual([
    "channel=web",
    "embedding",
    "message:,",
    "message:cards",
    "message:lost",
    "stars",
  ]);
  expect(namesIn(mixed.explain([{ ...row, message: "", channel: "post" }]))).toEqual(["embedding", "stars"]);
});

test("a curve's amount is measured from its median", () => {
  const model = fitSync(customers(200), { label: "churn", splines: true, drop: ["city", "plan", "value"] });
  const usual = Object.fromEntries(model.encoding.table.inputs.map(({ name, median }) => [name, median]));
  const rows = [usual, { ...usual, spend: 3900 }];
  const [base, score] = model.decisionFunction(rows);
  const [first, second] = model.explain(rows);
  expect(first).toMatchObject({ base: expect.closeTo(base, 12), contributions: [] });
  expect(second.contributions).toEqual([{ name: "spend", amount: expect.closeTo(score - base, 12) }]);
});

test("a network is refused", () => {
  const data = generate();
  const network = fitSync(data, { hidden: [2], maxEpochs: 2 });
  expectError(() => network.explain(data), "UNSUPPORTED", /for linear models/);
});
