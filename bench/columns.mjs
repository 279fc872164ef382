// Splines against LightGBM and scikit-learn, a column of vectors against the plain matrix, and one record against a batch.
// npm run build && SREDA_DATA=folder node bench/columns.mjs [splines] [vectors] [records]
import { cpus } from "node:os";
import { records } from "./columns/records.mjs";
import { splines } from "./columns/splines.mjs";
import { vectors } from "./columns/vectors.mjs";
import { printTable } from "./markdown.mjs";
import { chooseSections } from "./sections.mjs";
import { Missing } from "./speed/support.mjs";

/** Each section yields a header, and then its rows. */
const SECTIONS = { splines, vectors, records };

const names = chooseSections(SECTIONS, process.argv.slice(2));
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
for (const name of names) {
  try {
    printTable([...SECTIONS[name]()]);
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.log(`Skipped ${name}: ${error.message}\n`);
  }
}
