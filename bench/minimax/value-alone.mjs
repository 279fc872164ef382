// What `minimax` costs with `value` alone, beside the same problem with its gradient.
// node bench/minimax/value-alone.mjs
import { minimaxSync } from "sreda";
import { digits, printTable } from "../markdown.mjs";
import { chain } from "./chain.mjs";

function timed(problem) {
  const before = process.cpuUsage();
  const { report } = minimaxSync(problem, { maxEvaluations: 1e9 });
  const { user, system } = process.cpuUsage(before);
  return [report.status, report.evaluations.toLocaleString("en"), digits((user + system) / 1e6)];
}

const rows = [
  [10, 1],
  [100, 1],
  [1000, 1],

  [10, 1000],
  [30, 1000],
].map(([length, size]) => {
  const { addGradient, ...valued } = chain(length, size);
  return [length, size, ...timed(valued), ...timed({ ...valued, addGradient })];
});
printTable([
  [
    "entries in x, and in y",
    "samples",
    "value alone",
    "calls",
    "seconds",
    "with a gradient",
    "calls",
    "seconds",
  ],
  ...rows,
]);
