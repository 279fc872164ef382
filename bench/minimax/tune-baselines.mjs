// Runs the baselines on each problem that baselines.json lacks, or on those named, and stores what they took.
// [SREDA_DATA=folder] node bench/minimax/tune-baselines.mjs [name…]
import { readFileSync, writeFileSync } from "node:fs";
import { saddles, streams, sums } from "./cases.mjs";
import { raceBaselines } from "./race.mjs";

const file = new URL("baselines.json", import.meta.url);
const stored = JSON.parse(readFileSync(file, "utf8"));
const names = process.argv.slice(2);

for (const [name, build] of Object.entries({ ...sums, ...saddles, ...streams })) {
  const task = (names.length > 0 ? names.includes(name) : !stored[name]) && build();
  if (!task) continue;
  stored[name] = raceBaselines(task);
  console.log(name, JSON.stringify(stored[name]));
  writeFileSync(file, `${JSON.stringify(stored, null, 2)}\n`);
}
