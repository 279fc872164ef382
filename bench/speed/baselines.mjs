import { optionsFor, scaledExperiment } from "../../dist/cli/compare/grids.js";
import { fitSync } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { converge } from "./fits.mjs";
import { dataPath, race, time } from "./support.mjs";

const OBJECTIVE = { regularizer: { kind: "nonconvex" }, intercept: false, tolerance: 1e-4, maxEpochs: 1e6 };
const BASELINES = ["gda", "gdmax", "minimax-ppa", "sgda", "sgdmax"];

/** Tries each baseline with its own tuning, then on the grids of `sreda compare`. A run ends once it has lost. */
function fastestBaseline(data) {
  const { rows, values } = data.features;
  const squaredLength = values.reduce((sum, value) => sum + value * value, 0) / rows;
  const experiment = scaledExperiment(OBJECTIVE, { rows, squaredLength, concavity: rows });
  const entrants = [
    ...BASELINES.map((method) => optionsFor(experiment, method, {})),
    ...BASELINES.flatMap((method) =>
      experiment.grid(method).map((setting) => optionsFor(experiment, method, setting)),
    ),
  ];
  let best = { seconds: 30 };
  for (const options of entrants) {
    const { report } = fitSync(data, { ...options, onProgress: ({ seconds }) => seconds < best.seconds });
    if (report.status === "converged" && report.seconds < best.seconds) best = { ...report, options };
  }
  return best;
}

export async function* baselines() {
  const data = await readDataset(dataPath("a9a"));
  const { options, epochs } = fastestBaseline(data);
  const side = (choices) => () => time(() => converge(data, choices));
  const [ours, theirs] = race([side({ ...OBJECTIVE, method: "sreda" }), side(options)], 3);
  const against = `the best baseline, ${options.method} (${Math.round(epochs)} epochs)`;
  yield { work: "SREDA to 1e-4, a9a, nonconvex", ours, against, theirs };
}
