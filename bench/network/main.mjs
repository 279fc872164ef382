// The tables of docs/benchmarks.md.
// SREDA_DATA=folder node bench/network/main.mjs [section… --data letter,a9a], after npm run setup
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { chooseSections } from "../sections.mjs";
import { Missing } from "../speed/support.mjs";
import { groups } from "./groups.mjs";
import { scikitLearn, tensorflow } from "./peers.mjs";
import { race } from "./race.mjs";

const SECTIONS = { scikitLearn, tensorflow, race, groups };

const { values, positionals } = parseArgs({ options: { data: { type: "string" } }, allowPositionals: true });
const chosen = chooseSections(SECTIONS, positionals);

console.log(`Node ${process.versions.node}, ${cpus()[0].model}\n`);
for (const name of chosen) {
  try {
    await SECTIONS[name](values.data?.split(","));
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.log(`Skipped ${name}: ${error.message}`);
  }
}
