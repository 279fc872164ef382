// The speed table of docs/benchmarks.md.
// [SREDA_DATA=folder] npm run bench [-- section… --plot out.svg]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { printTable } from "./markdown.mjs";
import { baselines } from "./speed/baselines.mjs";
import { cold, fits, multiclass, threads } from "./speed/fits.mjs";
import { javascriptPeers } from "./speed/javascript-peers.mjs";
import { gradients, parsing, simplex } from "./speed/kernels.mjs";
import { writePlot } from "./speed/plot.mjs";
import { Missing } from "./speed/support.mjs";

const SECTIONS = { fits, baselines, gradients, simplex, parsing, threads, javascriptPeers, cold, multiclass };

const { values, positionals } = parseArgs({ options: { plot: { type: "string" } }, allowPositionals: true });
const unknown = positionals.find((name) => !SECTIONS[name]);
if (unknown) {
  console.error(`There is no section ${unknown}; there are ${Object.keys(SECTIONS).join(", ")}.`);
  process.exit(2);
}

/** A section yields rows: { work, ours, against, theirs, target }, with times in milliseconds. */
const rows = [];
const skipped = new Set();
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  if (process.stderr.isTTY) console.error(`Timing ${name}…`);
  try {
    for await (const row of SECTIONS[name]()) {
      if (row instanceof Missing) skipped.add(`Skipped part of ${name}: ${row.message}`);
      else rows.push(row);
    }
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    skipped.add(`Skipped ${name}: ${error.message}`);
  }
}

const digits = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
const cells = ({ work, ours, against, theirs, target }) => [
  work,
  digits(ours),
  against,
  digits(theirs),
  `${digits(theirs / ours)}×`,
  target ? `${target}×${theirs / ours < target ? ", missed" : ""}` : "",
];

console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
printTable([["work", "ms", "against", "ms", "ratio", "target"], ...rows.map(cells)]);
for (const line of skipped) console.log(line);
if (values.plot) writePlot(values.plot, rows);
