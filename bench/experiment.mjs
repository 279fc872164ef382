// Redraws docs/figures/experiment-*.svg with `sreda compare`, and prints the tables of docs/experiment.md.
// SREDA_DATA=folder node bench/experiment.mjs [data set…]
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FILES = {
  a9a: "a9a",
  w8a: "w8a",
  mushrooms: "mushrooms",
  news20: "news20_tfidf_binary.gz",
  mnist38: "mnist38.gz",
};
const OBJECTIVES = {
  robust: [],
  paper: ["--paper", "--methods", "sreda-m1,sreda-paper,sgda,gda,gdmax,minimax-ppa"],
};

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const tableRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

function compare(name, objective) {
  const file = join(process.env.SREDA_DATA, FILES[name]);
  const plot = inRepository(`docs/figures/experiment-${name}-${objective}.svg`);
  const args = ["compare", file, "--plot", plot, "--json", ...OBJECTIVES[objective]];
  const stdio = ["ignore", "pipe", "inherit"];
  return JSON.parse(execFileSync(process.execPath, [inRepository("dist/cli/main.js"), ...args], { stdio }))
    .results;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(FILES);
if (!process.env.SREDA_DATA || names.some((name) => !FILES[name])) {
  console.error(`Set SREDA_DATA to the data's folder, and name any of: ${Object.keys(FILES).join(", ")}`);
  process.exit(2);
}
for (const objective of Object.keys(OBJECTIVES)) {
  console.log(`\n${objective} objective: ‖∇Φ‖ (epochs, where the run ended early)\n`);
  for (const name of names) {
    const results = compare(name, objective);
    if (name === names[0]) {
      tableRow(["data", "at the start", ...results.map(({ method }) => method)]);
      tableRow(Array(results.length + 2).fill("---"));
    }
    const cell = ({ gradientNorm, epochs, converged }) =>
      gradientNorm.toExponential(1) + (converged ? ` (${Math.ceil(epochs)})` : "");
    tableRow([name, results[0].history[0].gradientNorm.toExponential(1), ...results.map(cell)]);
  }
}
