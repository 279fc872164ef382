// The speed table of docs/benchmarks.md.
// [SREDA_DATA=folder] npm run bench [-- section… --data a9a,w8a --plot out.svg]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { digits, printTable } from "./markdown.mjs";
import { chooseSections } from "./sections.mjs";
import { baselines } from "./speed/baselines.mjs";
import { classes } from "./speed/classes.mjs";
import { cold, fits, l1, long, search, threads } from "./speed/fits.mjs";
import { importing } from "./speed/import.mjs";
import { javascriptPeers } from "./speed/javascript-peers.mjs";
import { gradients, parsing, simplex } from "./speed/kernels.mjs";
import { writePlot } from "./speed/plot.mjs";
import { Missing } from "./speed/support.mjs";

const SECTIONS = {
  fits,
  long,
  classes,
  l1,
  search,
  importing,
  cold,
  threads,
  baselines,
  gradients,
  simplex,
  parsing,
  javascriptPeers,
};

const { values, positionals } = parseArgs({
  options: { plot: { type: "string" }, data: { type: "string" } },
  allowPositionals: true,
});
const chosen = chooseSections(SECTIONS, positionals);

const wanted = (set) => values.data?.split(",").includes(set) ?? true;

/** A section yields rows: { work, ours, against, theirs }, with times in milliseconds, or { work, ratio }. */
const rows = [];
const skipped = new Set();
for (const name of chosen) {
  if (process.stderr.isTTY) console.error(`Timing ${name}…`);
  try {
    for await (const row of SECTIONS[name](wanted)) {
      if (row instanceof Missing) skipped.add(`Skipped part of ${name}: ${row.message}`);
      else rows.push(row);
    }
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    skipped.add(`Skipped ${name}: ${error.message}`);
  }
}

const cells = ({ work, ours, against = "", theirs, ratio = theirs / ours }) => [
  work,
  ours ? digits(ours) : "",
  against,
  theirs ? digits(theirs) : "",
  `${digits(ratio)}×`,
];

console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
printTable([["work", "ms", "against", "ms", "ratio"], ...rows.map(cells)]);
for (const line of skipped) console.log(line);
if (values.plot) writePlot(values.plot, rows);
