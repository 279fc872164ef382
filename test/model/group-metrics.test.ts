import { expect, test } from "vitest";
import { fitSync } from "../../src/index.ts";
import { expectError } from "../support.ts";
import { near } from "./written-model.ts";

// Any fit of these predicts "yes" exactly where x > 0.
const training = [-2, -1, 1, 2].map((x) => ({ x, y: x > 0 ? "yes" : "no" }));
const model = fitSync(training, { label: "y" });
const row = (site, x, y) => ({ site, x, y });
const rows = [
  ...[1, 1, 1, -1].map((x) => row("east", x, "yes")),
  ...[-1, -1].map((x) => row("east", x, "no")),
  ...[1, -1].map((x) => row("west", x, "yes")),
  ...[-1, 1, 1, 1, 1].map((x) => row("west", x, "no")),
];
const [right, wrong] = model.predictProba([{ x: -1 }])[0].map((chance) => -Math.log(chance));
const result = (name, count, hits) => ({
  name,
  rows: count,
  accuracy: hits / count,
  loss: expect.closeTo((hits * right + (count - hits) * wrong) / count, 6),
});

test("a model fitted without groups is scored by group and class", () => {
  expect(model.evaluate(rows)).not.toHaveProperty("byGroup");
  expect(model.evaluate(rows, { groups: "site" })).toMatchObject({
    byGroup: [
      { ...result("east, no", 2, 2), group: "east", label: "no" },
      result("east, yes", 4, 3),
      result("west, no", 5, 1),
      result("west, yes", 2, 1),
    ],
    worstGroupAccuracy: 0.2,
    worstGroupLoss: result("", 5, 1).loss,
    equalizedOddsGap: 0.8,
  });
});

test("the equalised-odds gap does not need the split by class, but needs groups", () => {
  expect(model.evaluate(rows, { groups: "site", groupByClass: false })).toMatchObject({
    byGroup: [result("east", 6, 5), result("west", 7, 2)],
    equalizedOddsGap: 0.8,
  });
  const classesAlone = model.evaluate(rows, { groupByClass: true });
  expect(classesAlone.byGroup).toMatchObject([result("no", 7, 3), result("yes", 6, 4)]);
  expect(classesAlone).not.toHaveProperty("equalizedOddsGap");
});

test("the options default to the model's own, and a new group is reported like the others", () => {
  const grouped = fitSync(rows, { label: "y", groups: "site", groupByClass: false });
  const { byGroup } = grouped.evaluate([...rows, row("north", 1, "yes"), row(null, 1, "no")]);
  expect(byGroup.map(({ name, rows }) => `${name} ${rows}`)).toEqual([
    "east 6",
    "north 1",
    "west 7",
    "(missing) 1",
  ]);
  expect(grouped.evaluate(rows, { groups: [] })).not.toHaveProperty("byGroup");
});

test("a regression has each group's weighted RMSE", () => {
  const line = fitSync({ features: [[-1], [1]], labels: [0, 0] }, { loss: "squared" });
  const metrics = line.evaluate({
    features: [[0], [0], [0]],
    labels: [1, 3, 2],
    weights: [3, 1, 1],
    groups: [10, 10, 9],
  });
  expect(metrics.byGroup.map(({ rmse }) => rmse)).toEqual(near([2, Math.sqrt(3)]));
  expect([metrics.worstGroupRmse, metrics.worstGroupLoss]).toEqual(near([2, 2]));
});

test("a class that the model lacks is wrong in its group, and has no loss", () => {
  const metrics = model.evaluate([...rows, row("east", 1, "maybe")], { groups: "site" });
  expect(metrics).toMatchObject({
    accuracy: 7 / 14,
    worstGroupAccuracy: 0,
    logLoss: model.evaluate(rows).logLoss,
  });
  expect(metrics.byGroup[2]).toEqual({ name: "east, (unknown class)", group: "east", rows: 1, accuracy: 0 });
});

test("bad options are refused", () => {
  expectError(() => model.evaluate(rows, { group: "site" }), "INVALID_OPTION", /unknown option group/);
  expectError(() => model.evaluate(rows, { groups: "sight" }), "INVALID_OPTION", /no column "sight"/);
  expect([rows].map(model.evaluate, model)).toEqual([model.evaluate(rows)]);
});
