// What `minimax` itself spends on each evaluation of a large problem, with WebAssembly and without.
// node bench/minimax/overhead.mjs
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { box, minimaxSync, simplex } from "sreda";
import { digits, printTable } from "../markdown.mjs";

const SIZE = 100_000;
const SETS = { none: undefined, box: box(-0.1, 0.1), simplex: simplex() };
/** From 1 to 1,000 in no order, and coupled to a neighbour, so that a run takes many steps. */
const stiffness = Float64Array.from({ length: SIZE }, (_, j) => 1 + 999 * ((j * 0.6180339887) % 1) ** 3);

/** The least milliseconds for each evaluation over three runs: in the solver, and in the gradient. */
function measure(project) {
  const runs = [0, 1, 2].map(() => {
    let inside = 0;
    function addGradient(x, y, _, gradX, gradY) {
      const start = performance.now();
      for (let j = 0, last = SIZE - 1; j < SIZE; last = j++) {
        const pull = stiffness[j] * (x[j] - x[last] - (j % 7));
        gradX[j] += pull + x[j] + y[j];
        gradX[last] -= pull;
        gradY[j] += x[j] - stiffness[SIZE - 1 - j] * y[j];
      }
      inside += performance.now() - start;
    }
    const problem = { dimX: SIZE, dimY: SIZE, size: 1, addGradient, project };
    const { seconds, evaluations } = minimaxSync(problem, { maxEvaluations: 150 }).report;
    return [(1000 * seconds - inside) / evaluations, inside / evaluations];
  });
  return [0, 1].map((k) => Math.min(...runs.map((run) => run[k])));
}

if (process.argv[2]) {
  delete globalThis.WebAssembly;
  console.log(measure(SETS[process.argv[2]])[0]);
} else {
  const rows = Object.entries(SETS).map(([name, project]) => {
    const [own, gradient] = measure(project);
    const plain = Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name]));
    return [name, digits(gradient), digits(own), digits(plain), `${digits(plain / own)}×`];
  });
  printTable([
    ["set of y", "ms in the gradient", "ms in the solver", "without WebAssembly", "ratio"],
    ...rows,
  ]);
}
