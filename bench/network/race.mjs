// SREDA against tuned Adam and L-BFGS, on one fixed objective and for equal epochs.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { fitSync } from "../../dist/index.js";
import { printTable } from "../markdown.mjs";
import { median, remembered } from "../speed/support.mjs";
import { SEEDS, scoreOf, showScore, split } from "./data.mjs";

const EPOCHS = [10, 30, 100];
/** About what the default fit chooses, times the number of rows. */
const STRENGTHS = { letter: 2, fashion14: 32, housing: 0.5 };
const ADAM = [64, 256].flatMap((batch) => [0.003, 0.01, 0.03, 0.1].map((rate) => ({ batch, rate })));
const LBFGS = [{ memory: 5 }, { memory: 15 }];
const PRECONDITIONED = [2, 8].map((refreshEvery) => ({ memory: 15, refreshEvery }));

async function loadRivals() {
  const [entry, bundle] = ["rivals.mjs", "../../build/rivals.mjs"].map(
    (name) => new URL(name, import.meta.url),
  );
  await build({
    entryPoints: [fileURLToPath(entry)],
    outfile: fileURLToPath(bundle),
    bundle: true,
    format: "esm",
    platform: "node",
  });
  return import(bundle);
}

export async function race(names = Object.keys(STRENGTHS)) {
  const { fitWith, adam, lbfgs } = await loadRivals();
  const rivals = {
    Adam: [adam, ADAM],
    "L-BFGS": [lbfgs, LBFGS],
    "L-BFGS, preconditioned": [lbfgs, PRECONDITIONED],
  };
  const rows = [];
  for (const name of names) {
    const { train, test, loss } = split(name);
    const regularizer = { kind: "l2", strength: STRENGTHS[name] / train.labels.length };
    const { robustness } = fitSync(train, { loss }).objective;
    // With a strength and a tolerance, no rows are held out.
    const options = (maxEpochs, seed) => ({
      hidden: [64],
      loss,
      robustness,
      regularizer,
      tolerance: 0,
      maxEpochs,
      seed,
    });
    const cell = (fit) => {
      const models = SEEDS.map(fit);
      const [objective, seconds] = ["objective", "seconds"].map((key) =>
        median(models.map(({ report }) => report[key])),
      );
      return `${objective.toFixed(4)}, ${showScore(median(models.map((model) => scoreOf(model, test))), loss)}, ${seconds.toFixed(2)} s`;
    };
    rows.push([
      name,
      "SREDA",
      ...EPOCHS.map((epochs) => cell((seed) => fitSync(train, options(epochs, seed)))),
    ]);
    for (const [method, [create, grid]] of Object.entries(rivals)) {
      const cells = EPOCHS.map((epochs) => {
        const fit = (settings, seed) => fitWith(create(settings), train, options(epochs, seed));
        const best = remembered(`network ${name} ${method} ${epochs}`, () => {
          const objectives = grid.map((settings) => fit(settings, 0).report.objective || Infinity);
          return grid[objectives.indexOf(Math.min(...objectives))];
        });
        return cell((seed) => fit(best, seed));
      });
      rows.push(["", method, ...cells]);
    }
  }
  printTable([["data", "method", ...EPOCHS.map((epochs) => `${epochs} epochs`)], ...rows]);
}
