// What weighing groups gains and costs on held-out rows: the first table and the plots of docs/guides/robustness.md.
// SREDA_DATA=folder node bench/groups.mjs
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Bench } from "tinybench";
import { linePlot } from "../dist/cli/compare/line-plot.js";
import { selectRows } from "../dist/data/select.js";
import { fitSync } from "../dist/index.js";
import { readDataset } from "../dist/node.js";
import { printTable } from "./markdown.mjs";

const ROBUSTNESSES = [0, 0.3, 1, 3, 10, 30, 100];

if (!process.env.SREDA_DATA) {
  console.error("Set SREDA_DATA to the folder of the data sets that docs/benchmarks.md names.");
  process.exit(2);
}
const read = (name, options) => readDataset(join(process.env.SREDA_DATA, "csv", name), options);

/** Every fifth row is held out. */
function split(data) {
  const rows = Array.from(data.labels, (_, i) => i);
  return [false, true].map((heldOut) =>
    selectRows(
      data,
      rows.filter((i) => (i % 5 === 4) === heldOut),
    ),
  );
}

const adult = await read("adult.csv.gz", { label: "income" });
const wine = await read("wine.csv", { label: "quality" });
const tasks = [
  ["adult, by sex", adult, { groups: "sex" }],
  ["bank, by age band", await read("bank.csv.gz", { label: "y" }), { groups: "age_band" }],
  ["wine, by colour", { ...wine, labels: wine.labels.map((quality) => quality >= 7) }, { groups: "colour" }],
  ["fashion14, by class", await read("fashion14.csv.gz", { label: "label" }), { groupByClass: true }],
];

const results = tasks.map(([title, data, groups]) => {
  const [training, heldOut] = split(data);
  const score = (options) => {
    const model = fitSync(training, options);
    if (model.report.status !== "converged")
      throw new Error(`a fit of ${title} ended as ${model.report.status}`);
    const { accuracy, worstGroupAccuracy } = model.evaluate(heldOut, groups);
    return [100 * accuracy, 100 * worstGroupAccuracy];
  };
  return {
    title,
    weighed: ROBUSTNESSES.map((robustness) => score({ ...groups, robustness })),
    balanced: ROBUSTNESSES.map((robustness) => score({ ...groups, groupWeights: "balanced", robustness })),
    classes: score({ classWeights: "balanced", robustness: 0 }),
    rows: score({ robustness: 1 }),
  };
});

const at = (line, robustness) => line[ROBUSTNESSES.indexOf(robustness)];
const SETTINGS = {
  ordinary: ({ weighed }) => at(weighed, 0),
  "no groups, ρ = 1": ({ rows }) => rows,
  "groups, ρ = 1": ({ weighed }) => at(weighed, 1),
  "groups, ρ = 10": ({ weighed }) => at(weighed, 10),
  "groups, ρ = 100": ({ weighed }) => at(weighed, 100),
  "balanced classes, ρ = 0": ({ classes }) => classes,
  "balanced groups, ρ = 0": ({ balanced }) => at(balanced, 0),
  "balanced groups, ρ = 10": ({ balanced }) => at(balanced, 10),
};
const cell = (pair) => pair.map((percent) => percent.toFixed(1)).join(" / ");
printTable([
  ["mean / worst group", ...results.map(({ title }) => title)],
  ...Object.entries(SETTINGS).map(([name, pick]) => [name, ...results.map((result) => cell(pick(result)))]),
]);

for (const [name, pair] of [
  ["adult-bank", results.slice(0, 2)],
  ["wine-fashion", results.slice(2)],
]) {
  const plot = linePlot({
    title: "Held-out accuracy as the robustness grows from 0 to 100",
    series: [
      { name: "groups", style: 1 },
      { name: "balanced groups", style: 3 },
      { name: "balanced classes, ρ = 0", style: 0 },
    ],
    dots: true,
    panels: pair.map(({ title, weighed, balanced, classes }) => ({
      x: { label: `${title}: mean accuracy, %`, tight: true },
      y: { label: "worst group's accuracy, %", tight: true },
      lines: [weighed, balanced, [classes]],
    })),
  });
  writeFileSync(new URL(`../docs/figures/groups-${name}.svg`, import.meta.url), plot);
}

const [training, heldOut] = split(wine);
const unit = fitSync(training, { loss: "squared" }).objective.robustness;
const errors = [0, 1, 10].map((factor) => {
  const { rmse, worstGroupRmse } = fitSync(training, {
    loss: "squared",
    groups: "colour",
    robustness: factor * unit,
  }).evaluate(heldOut);
  return [factor, rmse.toFixed(4), worstGroupRmse.toFixed(4)];
});
printTable([["wine's quality as a number: ρ over its default", "RMSE", "worst colour's RMSE"], ...errors]);

const bench = new Bench({ time: 1500 });
bench.add("no groups", () => void fitSync(adult));
bench.add("by sex", () => void fitSync(adult, { groups: "sex" }));
bench.add("by sex and race", () => void fitSync(adult, { groups: ["sex", "race"] }));
bench.add("by sex, ρ = 10", () => void fitSync(adult, { groups: "sex", robustness: 10 }));
const times = bench.runSync().map(({ name, result }) => [name, result.latency.p50]);
printTable([
  ["a fit of adult's parsed table", "median ms", "ratio"],
  ...times.map(([name, ms]) => [name, ms.toFixed(1), (ms / times[0][1]).toFixed(2)]),
]);
