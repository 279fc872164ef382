// The tables of docs/benchmarks.md: what each method of `fit` costs, untuned.
// SREDA_DATA=folder node bench/methods.mjs
import { fitSync } from "../dist/index.js";
import { readDataset } from "../dist/node.js";
import { printTable } from "./markdown.mjs";
import { dataPath, median, race, time } from "./speed/support.mjs";

const FILES = [
  "a9a",
  "w8a",
  "mushrooms",
  "oil-spill",
  "letter.scale",
  "mnist38.gz",
  "news20_tfidf_binary.gz",
  "arcene.gz",
];
const METHODS = ["auto", "newton", "sreda"];
const SEEDS = [1, 2, 3, 4, 5];
const NONCONVEX = { regularizer: { kind: "nonconvex" } };

const sets = new Map();
for (const file of FILES) sets.set(file.split(/[._]/)[0], await readDataset(dataPath(file)));

function cell(data, options) {
  const { status, epochs, objective } = fitSync(data, options).report;
  if (status !== "converged") return "not reached";
  const [milliseconds] = race(
    [() => time(() => fitSync(data, options), { milliseconds: 100, iterations: 1 })],
    3,
  );
  const phi = options.regularizer ? `, ${objective.toFixed(4)}` : "";
  return `${Number(milliseconds.toPrecision(2))} (${Math.round(epochs)}${phi})`;
}

for (const [title, objective] of [
  ["l2: ms (epochs)", {}],
  ["nonconvex: ms (epochs, Φ)", NONCONVEX],
]) {
  printTable([
    [title, ...METHODS.map((method) => `\`${method}\``)],
    ...Array.from(sets, ([name, data]) => [
      name,
      ...METHODS.map((method) => cell(data, { ...objective, method })),
    ]),
  ]);
}

function overSeeds(name, maximizer, tolerance) {
  const options = { ...NONCONVEX, intercept: false, method: "sreda", maximizer, tolerance };
  const reports = SEEDS.map((seed) => fitSync(sets.get(name), { ...options, seed }).report);
  const epochs = reports.map(({ status, epochs }) => (status === "converged" ? Math.ceil(epochs) : Infinity));
  return [name, `\`${maximizer}\``, tolerance.toExponential(), median(epochs), Math.max(...epochs)];
}

printTable([
  ["data", "`maximizer`", "tolerance", "median epochs", "most"],
  ...["a9a", "w8a", "mushrooms"].map((name) => overSeeds(name, "exact", 1e-4)),
  overSeeds("a9a", "recursive", 1e-3),
]);
