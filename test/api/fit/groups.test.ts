import { describe, expect, test } from "vitest";
import { dealFolds } from "../../../src/api/cross-validate/folds.ts";
import { selectRows } from "../../../src/data/select.ts";
import { crossValidate, fitSync, Model, parseCsv } from "../../../src/index.ts";
import { readDataset } from "../../../src/node.ts";
import { createRandom } from "../../../src/random.ts";
import { dataPath, describeWithData } from "../../real-data.ts";
import { groupEnvelope } from "../../references/groups.ts";
import { expectClose, expectError, generate, range, toCsr } from "../../support.ts";
import { losses, sets, withWeights } from "./cases.ts";

const inGroups = (data) => ({
  ...data,
  groups: data.labels.map((_, i) => (i % 7 < 4 ? "a" : i % 7 < 6 ? "b" : "c")),
});
const exact = { tolerance: 1e-8 };

describe.each(losses)("%s", (_, plain, lossOptions) => {
  describe.each(sets)("%s", (set, setOptions) => {
    const data = withWeights(inGroups(plain));
    const options = { robustness: 1, ...lossOptions, ...setOptions, groupByClass: false };

    test("Φ and the groups' weights match the definition, and no nearby model is better", () => {
      const model = fitSync(data, { ...options, ...exact });
      const envelopeOf = (other) => groupEnvelope(other, data, data.groups, data.weights);
      const { value, y } = envelopeOf(model);
      expect(model.report.status).toBe("converged");
      expect(model.report.objective).toBeCloseTo(value, 10);
      expectClose(
        model.report.groups.map(({ weight }) => weight),
        [y.a, y.b, y.c],
        1e-7,
      );
      const rowWeights = model.worstCaseWeights(data);
      expect(
        rowWeights.reduce((sum, weight, i) => sum + (data.groups[i] === "c" ? weight : 0), 0),
      ).toBeCloseTo(y.c, 7);
      for (const step of [1e-3, -1e-3]) {
        const weights = model.weights.map((w, j) => w + step * Math.sin(j + 1));
        expect(envelopeOf(new Model({ ...model, weights })).value).toBeGreaterThan(value);
      }
    });

    test("SREDA and the baselines reach the same Φ", () => {
      const least = fitSync(data, { ...options, ...exact }).report.objective;
      const stepping = [{ maximizer: "recursive" }, { method: "gda" }, { method: "gdmax" }];
      for (const choice of [{ method: "sreda" }, ...(set === "kl" ? [] : stepping)]) {
        const { report } = fitSync(data, { ...options, ...choice, tolerance: 1e-5, maxEpochs: 20_000 });
        expect([choice, report.status]).toEqual([choice, "converged"]);
        expect(report.objective).toBeCloseTo(least, 7);
      }
      for (const method of set === "kl" ? [] : ["sgda", "sgdmax", "minimax-ppa"]) {
        expect(fitSync(data, { ...options, method }).report.objective).toBeLessThan(1.05 * least);
      }
    });

    test("one group a row is the fit without groups", () => {
      const weighted = withWeights(plain);
      const alone = fitSync({ ...weighted, groups: range(1, plain.labels.length) }, { ...options, ...exact });
      const usual = fitSync(weighted, { ...options, ...exact });
      expect(alone.report.objective).toBeCloseTo(usual.report.objective, 12);
      expectClose(alone.weights, usual.weights, 1e-5);
    });
  });
});

test("groups are split by class, and class and group weights set their shares", () => {
  const data = inGroups(generate({ rows: 140 }));
  const keys = data.groups.map((group, i) => `${group}, ${data.labels[i]}`);
  const count = (key) => keys.filter((other) => other === key).length;
  for (const [options, weights] of [
    [{}, undefined],
    [{ classWeights: { 1: 3 } }, data.labels.map((label) => 1 + 2 * label)],
    [{ groupWeights: "balanced", classWeights: { 1: 3 } }, keys.map((key) => 1 / count(key))],
  ]) {
    const model = fitSync(data, { ...options, robustness: 20 });
    const { value, y } = groupEnvelope(model, data, keys, weights);
    expect(model.report.objective).toBeCloseTo(value, 9);
    expect(model.report.groups.map(({ name }) => name)).toEqual([...new Set(keys)].sort());
    for (const { name, weight, rows } of model.report.groups)
      expectClose([weight, rows], [y[name], count(name)], 1e-7);
  }
});

test("groupByClass alone makes the classes the groups", () => {
  const data = generate({ classes: 3, rows: 90 });
  const model = fitSync(data, { groupByClass: true, robustness: 5 });
  expect(model.report.groups.map(({ label }) => label)).toEqual([0, 1, 2]);
  expect(model.report.objective).toBeCloseTo(groupEnvelope(model, data, data.labels).value, 9);
});

test("a weight of 2 is a repeated row, and a weight of 0 takes its group away", () => {
  const data = inGroups(generate({ rows: 70 }));
  const weights = data.groups.map((group, i) => (group === "c" ? 0 : 1 + (i % 2)));
  const repeated = selectRows(
    data,
    weights.flatMap((weight, i) => Array(weight).fill(i)),
  );
  const [a, b] = [{ ...data, weights }, repeated].map((rows) => fitSync(rows, { ...exact, robustness: 10 }));
  expectClose(a.weights, b.weights, 1e-6);
  expect(a.report.groups.map(({ name }) => name)).toEqual(["a, 0", "a, 1", "b, 0", "b, 1"]);
});

test("sparse rows, which are stored in another order, keep their groups on any number of threads", () => {
  const dense = inGroups(generate({ rows: 20_000, columns: 60, density: 0.15 }));
  const data = { ...dense, features: toCsr(dense.features) };
  const [one, two] = [1, 2].map((threads) => fitSync(data, { robustness: 10, groupByClass: false, threads }));
  expect(two.weights).toEqual(one.weights);
  expect(one.report.objective).toBeCloseTo(groupEnvelope(one, dense, dense.groups).value, 9);
});

describe("in a table", () => {
  const { features, labels } = generate({ rows: 240, columns: 2 });
  const records = features.map(([a, b], i) => ({
    a,
    b,
    site: ["north", "south", null][i % 3],
    shift: i % 4 === 0 ? 10 : 9,
    ill: labels[i] ? "yes" : "no",
  }));
  const options = { label: "ill", robustness: 10 };

  test("columns are crossed, a missing value is a group, and the columns stay features", () => {
    const model = fitSync(records, { ...options, groups: ["site", "shift"], groupByClass: false });
    const names = ["north", "south", "(missing)"].flatMap((site) => [`${site}, 9`, `${site}, 10`]);
    expect(model.report.groups.map(({ name }) => name)).toEqual(names);
    expect(model.featureNames).toEqual(expect.arrayContaining(["site=north", "shift"]));
    const groups = records.map(({ site, shift }) => `${site}${shift}`);
    const byHand = fitSync({ features: records, groups }, { ...options, groupByClass: false });
    expectClose(model.weights, byHand.weights, 1e-9);
  });

  test("a dropped group column is not needed to predict, and survives saving", () => {
    const model = Model.fromJSON(
      JSON.stringify(fitSync(records, { ...options, groups: "site", drop: ["site"] })),
    );
    const without = records.map(({ site, ...rest }) => rest);
    expect(model.predict(without)).toEqual(model.predict(records));
    expect(model.evaluate(records).byGroup).toHaveLength(6);
    expect(model.evaluate(without)).toMatchObject({
      notes: [expect.stringMatching(/lacks the group column "site"/)],
    });
    expectError(() => model.worstCaseWeights(without), "INVALID_DATA", /weighs groups.*"site"/);
  });

  test("balanced groups leave the encoding alone", () => {
    const [plain, balanced] = [undefined, "balanced"].map((groupWeights) =>
      fitSync(records, { ...options, groups: "shift", groupWeights }),
    );
    expect(balanced.encoding).toEqual(plain.encoding);
    expect(balanced.objective.regularizer.strength).toBeCloseTo(1 / 240, 15);
    expectClose(
      balanced.report.groups.map(({ share }) => share),
      Array(4).fill(1 / 4),
    );
  });

  test("a warm start from the answer has little left to do", () => {
    const cold = fitSync(records, { ...options, groups: "site", ...exact });
    const warm = fitSync(records, { ...options, groups: "site", warmStart: cold });
    expect(warm.report.epochs).toBeLessThan(cold.report.epochs / 3);
    expect(warm.report.objective).toBeCloseTo(cold.report.objective, 10);
  });

  test("verbatim keeps spellings apart, in the fit and afterwards", () => {
    const text = [
      "a,type,y",
      ...features.map(([a], i) => `${a},${["AA", "Aa", "NaN"][i % 3]},${labels[i]}`),
    ].join("\n");
    const fitted = fitSync(parseCsv(text), {
      label: "y",
      groups: "type",
      verbatim: ["type"],
      drop: ["type"],
      groupByClass: false,
    });
    const model = Model.fromJSON(JSON.stringify(fitted));
    expect(model).toEqual(fitted);
    expect(model.evaluate(parseCsv(text)).byGroup.map(({ name }) => name)).toEqual(["AA", "Aa", "NaN"]);
  });

  test("a tiny group gets a note", () => {
    const rare = records.map((record, i) => ({ ...record, site: i < 3 ? "east" : "west" }));
    const { notes } = fitSync(rare, { ...options, groups: "site", groupByClass: false }).report;
    expect(notes).toContainEqual(expect.stringMatching(/"east" has fewer than 10 rows/));
  });

  test.each([
    [records, { groups: "place" }, "INVALID_OPTION", /groups: there is no column "place"/],
    [records, { groups: "a" }, "INVALID_DATA", /"a" looks continuous/],
    [records, { groups: records.map(({ site }) => site) }, "INVALID_OPTION", /data\.groups/],
    [records, { groupWeights: "balanced" }, "INVALID_OPTION", /needs groups/],
    [records, { groups: "site", loss: "auc", robustness: 0 }, "UNSUPPORTED", /no groups/],
    [records, { label: "a", loss: "squared", groupByClass: true }, "INVALID_OPTION", /needs classes/],
    [{ features: records, groups: ["a"] }, {}, "INVALID_DATA", /240 rows of features but 1 groups/],
    [{ features: records, groups: labels }, { groups: "site" }, "INVALID_OPTION", /not both/],
    [{ features: records, groups: features.map(([a]) => a) }, {}, "INVALID_DATA", /look continuous/],
    [{ features, labels }, { label: undefined, groups: "site" }, "INVALID_OPTION", /data is a matrix/],
  ])("bad groups get a clear error: %#", (data, more, code, message) => {
    expectError(() => fitSync(data, { ...options, ...more }), code, message);
  });

  test("cross-validation can choose by the worst group", async () => {
    const search = { label: "ill", regularizer: { kind: "l2", strength: 0.01 }, folds: 3 };
    for (const [metric, pick] of [
      ["worstGroupAccuracy", Math.max],
      ["worstGroupLoss", Math.min],
    ]) {
      const { best, candidates, model } = await crossValidate(records, {
        ...search,
        groups: "site",
        drop: ["site"],
        metric,
      });
      expect(candidates.map(({ robustness }) => robustness)).toEqual([0, 1, 3, 10, 30]);
      expect(best.score).toBe(pick(...candidates.map(({ score }) => score)));
      expect(model.report.groups).toHaveLength(6);
      await expect(crossValidate(records, { ...search, metric })).rejects.toThrow(/needs groups/);
    }
  });
});

test("more groups than the limit are refused", () => {
  const data = generate({ rows: 10_001, columns: 1 });
  expectError(() => fitSync({ ...data, groups: range(0, 10_000) }), "TOO_LARGE", /limit of 10000/);
});

test("every group and class is spread evenly over the folds", () => {
  const data = inGroups(generate({ rows: 203 }));
  const split = dealFolds(data, [0, 1], 5, createRandom(1));
  for (const group of "abc") {
    for (const label of [0, 1]) {
      const inStratum = (i) => data.groups[i] === group && data.labels[i] === label;
      const counts = range(0, 4).map((fold) => split(fold).heldOut.filter(inStratum).length);
      expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
    }
  }
});

describeWithData("against a NumPy solve", () => {
  test.each([
    ["heart.csv", { label: "disease", groups: "hospital", robustness: 100 }, 0.539638993264],
    [
      "wine.csv",
      { label: "quality", loss: "squared", groups: "colour", groupWeights: "balanced", robustness: 10 },
      0.256832079953,
    ],
  ])("%s has the same Φ", async (name, options, least) => {
    const data = await readDataset(dataPath(`csv/${name}`));
    for (const choice of [{}, { method: "sreda" }, { maximizer: "recursive" }]) {
      const { report } = fitSync(data, { ...options, ...choice, tolerance: 1e-6 });
      expect([choice, report.status]).toEqual([choice, "converged"]);
      expect(Math.abs(report.objective - least)).toBeLessThan(1e-8);
    }
  });

  test.each([
    ["adult.csv.gz", { label: "income", groups: "sex" }, ["84.9 44.6", "84.7 54.8", "83.1 76.4"]],
    ["bank.csv.gz", { label: "y", groups: "age_band" }, ["89.5 15.9", "89.2 26.8", "83.9 48.8"]],
  ])("%s has the same mean and worst accuracy on every fifth row", async (name, options, expected) => {
    const data = await readDataset(dataPath(`csv/${name}`));
    const rows = range(0, data.features.rows - 1);
    const [training, heldOut] = [false, true].map((held) =>
      selectRows(
        data,
        rows.filter((i) => (i % 5 === 4) === held),
      ),
    );
    const found = [0, 1, 10].map((robustness) => {
      const metrics = fitSync(training, { ...options, robustness, tolerance: 1e-7 }).evaluate(heldOut);
      return [metrics.accuracy, metrics.worstGroupAccuracy]
        .map((share) => (100 * share).toFixed(1))
        .join(" ");
    });
    expect(found).toEqual(expected);
  });
});
