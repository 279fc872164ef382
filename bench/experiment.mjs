// Redraws docs/figures/experiment-*.svg with `sreda compare`, and prints the tables of docs/paper/experiment.md.
// It replays experiment-settings.json. With --tune it searches the grids again, and rewrites that file.
// SREDA_DATA=folder node bench/experiment.mjs [--tune] [data set…]
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { printTable } from "./markdown.mjs";

const FILES = {
  a9a: "a9a",
  w8a: "w8a",
  mushrooms: "mushrooms",
  news20: "news20_tfidf_binary.gz",
  mnist38: "mnist38.gz",
};
const OBJECTIVES = {
  robust: [],
  paper: [
    "--paper",
    "--max-epochs",
    "40",
    "--methods",
    "sreda,sreda-m1,sreda-paper,sgda,gda,gdmax,minimax-ppa",
  ],
};

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const { values, positionals } = parseArgs({ options: { tune: { type: "boolean" } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : Object.keys(FILES);
if (!process.env.SREDA_DATA || names.some((name) => !FILES[name])) {
  console.error(`Set SREDA_DATA to the data's folder, and name any of: ${Object.keys(FILES).join(", ")}`);
  process.exit(2);
}
const settingsFile = inRepository("bench/experiment-settings.json");
const settings = JSON.parse(readFileSync(settingsFile, "utf8"));

function compare(name, objective) {
  const figure = `${name}-${objective}`;
  const file = join(process.env.SREDA_DATA, FILES[name]);
  const args = ["compare", file, "--plot", inRepository(`docs/figures/experiment-${figure}.svg`), "--json"];
  args.push(...OBJECTIVES[objective], ...(values.tune ? [] : ["--replay", "-"]));
  const input = values.tune ? "" : JSON.stringify({ results: settings[figure] });
  const { results } = JSON.parse(
    execFileSync(process.execPath, [inRepository("dist/cli/main.js"), ...args], { input }),
  );
  if (values.tune) {
    settings[figure] = results.map(({ method, setting }) => ({ method, setting }));
    writeFileSync(settingsFile, `${JSON.stringify(settings, null, 2)}\n`);
  }
  return results;
}

const cell = ({ gradientNorm, epochs, converged }) =>
  gradientNorm.toExponential(1) + (converged ? ` (${Math.ceil(epochs)})` : "");

for (const objective of Object.keys(OBJECTIVES)) {
  const runs = names.map((name) => compare(name, objective));
  console.log(`${objective} objective: ‖∇Φ‖, with the epochs where the run reached the tolerance\n`);
  printTable([
    ["", ...names],
    ["at the start", ...runs.map(([{ history }]) => history[0].gradientNorm.toExponential(1))],
    ...runs[0].map(({ method }, k) => [`\`${method}\``, ...runs.map((results) => cell(results[k]))]),
  ]);
}
