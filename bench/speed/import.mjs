// What importing the package costs a new Node process.
import { execFileSync } from "node:child_process";
import { beside, median } from "./support.mjs";

const PROCESSES = 21;

function timeImport(name) {
  const script = `const start = performance.now(); await import("${name}"); console.log(performance.now() - start);`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: beside(".") }));
}

export function* importing() {
  const pairs = Array.from({ length: PROCESSES }, () => ["sreda", "papaparse"].map(timeImport));
  const [ours, theirs] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  yield { work: '`import "sreda"` in a new process', ours, against: "importing Papa Parse alone", theirs };
}
