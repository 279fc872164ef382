// What robustness gains and costs on held-out rows: the tables of docs/robustness.md. Nothing here is timed.
import { join } from "node:path";
import { crossValidate, fitSync } from "../dist/index.js";
import { readDataset } from "../dist/node.js";

const ROBUSTNESSES = [0, 0.3, 1, 3];
const WITH_TEST_FILES = ["a9a", "w8a"];
const WITHOUT = [
  ["german.numer", {}],
  ["mammography", {}],
  ["csv/titanic_raw.csv", { label: "survived" }],
  ["abalone", { loss: "squared" }],
  ["housing_scale", { loss: "squared" }],
];

const read = (name) => readDataset(join(process.env.SREDA_DATA, name));
const rounded = (value) => Number(value.toPrecision(4));

async function onTestFile(name) {
  const [training, test] = [await read(name), await read(`${name}.t`)];
  return ROBUSTNESSES.map((robustness) => {
    const metrics = fitSync(training, { robustness, tolerance: 1e-6 }).evaluate(test);
    const shown = ["accuracy", "auc", "logLoss", "worstTenthLoss"].map((key) => [key, rounded(metrics[key])]);
    return { data: name, robustness, ...Object.fromEntries(shown) };
  });
}

/** Under the squared loss the robustness goes in multiples of its default. */
async function onFolds(name, options) {
  const data = await read(name);
  const { robustness: unit, regularizer } = fitSync(data, options).objective;
  const grid = { robustness: ROBUSTNESSES.map((factor) => factor * unit) };
  const rows = [];
  for (const metric of [options.loss ? "rmse" : "logLoss", "worstTenthLoss"]) {
    const { candidates } = await crossValidate(data, {
      ...options,
      regularizer,
      grid,
      metric,
      tolerance: 1e-6,
    });
    const scores = candidates.map(({ score }, k) => [`ρ = ${ROBUSTNESSES[k]}`, rounded(score)]);
    rows.push({ data: name, metric, ...Object.fromEntries(scores) });
  }
  return rows;
}

export async function run() {
  if (!process.env.SREDA_DATA) {
    console.log("Robustness: skipped. Set SREDA_DATA to the folder of the data sets in docs/robustness.md.");
    return;
  }
  const tested = [];
  for (const name of WITH_TEST_FILES) tested.push(...(await onTestFile(name)));
  console.table(tested);
  const folded = [];
  for (const [name, options] of WITHOUT) folded.push(...(await onFolds(name, options)));
  console.table(folded);
}
