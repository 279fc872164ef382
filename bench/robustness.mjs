// What robustness gains and costs on held-out rows: the tables of docs/guides/robustness.md. Nothing here is timed.
// SREDA_DATA=folder node bench/robustness.mjs
import { join } from "node:path";
import { crossValidate, fitSync } from "../dist/index.js";
import { readDataset } from "../dist/node.js";
import { printTable } from "./markdown.mjs";

const TOLERANCE = 1e-6;
const SETTINGS = {
  ordinary: { robustness: 0 },
  "`chi2`, ρ = 0.3": { robustness: 0.3 },
  "`chi2`, ρ = 1 (default)": { robustness: 1 },
  "`chi2`, ρ = 3": { robustness: 3 },
  "`chi2`, ρ = 10": { robustness: 10 },
  "`cvar`, tail 0.5, ρ = 10": { robustness: 10, uncertainty: { kind: "cvar", tail: 0.5 } },
  "`cvar`, tail 0.1, ρ = 10": { robustness: 10, uncertainty: { kind: "cvar", tail: 0.1 } },
  "`kl`, ρ = 0.3": { robustness: 0.3, uncertainty: { kind: "kl" } },
  "`kl`, ρ = 1": { robustness: 1, uncertainty: { kind: "kl" } },
  "ordinary, strength 0.03": { robustness: 0, regularizer: { kind: "l2", strength: 0.03 } },
  "ordinary, balanced classes": { robustness: 0, classWeights: "balanced" },
};
/** In multiples of the default, which is 1 but for the squared loss. */
const ROBUSTNESSES = [0, 0.3, 1, 3];
const FOLDED = {
  w8a: {},
  "german.numer": {},
  mammography: {},
  "csv/titanic_raw.csv": { label: "survived" },
  abalone: { loss: "squared" },
  housing_scale: { loss: "squared" },
};

const read = (name) => readDataset(join(process.env.SREDA_DATA, name));

function converged(model) {
  if (model.report.status !== "converged") throw new Error(`a fit ended as ${model.report.status}`);
  return model;
}

/** The same rows, weighted so that each class makes up half. */
function evenlyWeighted(data) {
  const positives = data.labels.filter((label) => label > 0).length;
  const weights = data.labels.map((label) => 1 / (label > 0 ? positives : data.labels.length - positives));
  return { ...data, weights };
}

async function onTestFile(name) {
  const [training, test] = [await read(name), await read(`${name}.t`)];
  const shifted = evenlyWeighted(test);
  const rows = Object.entries(SETTINGS).map(([title, options]) => {
    const model = converged(fitSync(training, { ...options, tolerance: TOLERANCE }));
    const { accuracy, auc, logLoss, worstTenthLoss } = model.evaluate(test);
    const figures = [auc, logLoss, worstTenthLoss, model.evaluate(shifted).logLoss];
    return [title, `${(100 * accuracy).toFixed(2)}%`, ...figures.map((figure) => figure.toFixed(3))];
  });
  printTable([[name, "accuracy", "AUC", "log loss", "worst tenth", "log loss, shifted"], ...rows]);
}

async function onFolds(name, given) {
  const data = await read(name);
  const { robustness: unit, regularizer } = fitSync(data, given).objective;
  const grid = { robustness: ROBUSTNESSES.map((factor) => factor * unit) };
  const scores = async (metric) => {
    const { candidates } = await crossValidate(data, {
      ...given,
      regularizer,
      grid,
      metric,
      tolerance: TOLERANCE,
    });
    return candidates.map(({ score }) => score.toPrecision(3));
  };
  const [usual, worst] = [await scores(given.loss ? "rmse" : "logLoss"), await scores("worstTenthLoss")];
  const title = `${name.replace("csv/", "")}${given.loss ? " (RMSE)" : ""}`;
  return [title, ...usual.map((score, k) => `${score} / ${worst[k]}`)];
}

if (!process.env.SREDA_DATA) {
  console.error("Set SREDA_DATA to the folder of the data sets that docs/benchmarks.md names.");
  process.exit(2);
}
await onTestFile("a9a");
const rows = [];
for (const [name, options] of Object.entries(FOLDED)) rows.push(await onFolds(name, options));
printTable([["data", ...ROBUSTNESSES.map((factor) => `ρ = ${factor}`)], ...rows]);
