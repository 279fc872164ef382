import { basename } from "node:path";
import { resolveObjective } from "../../api/fit/formulation.ts";
import { checkFitOptions, type FitOptions } from "../../api/fit/options.ts";
import { prepareWeighted } from "../../api/fit/weighting.ts";
import { oneOf } from "../../checks.ts";
import type { Dataset } from "../../data/dataset.ts";
import { invalidData } from "../../errors.ts";
import { type Loss, losses } from "../../objective/losses/losses.ts";
import { checkSchedule } from "../../solvers/paper/schedule.ts";
import {
  type Command,
  EXIT,
  flagName,
  listFlag,
  switchFlag,
  toChoice,
  toNumber,
  toText,
  usageError,
  type Values,
  valueFlag,
} from "../command.ts";
import { fitOptions, objectiveFlags, solverFlags } from "../fit-flags.ts";
import { paragraphs, plainText } from "../format.ts";
import {
  checkOneStandardInput,
  columnFlags,
  FORM_HEADING,
  formFlags,
  nameOf,
  readText,
  readTraining,
} from "../input.ts";
import { checkWritable, replaceFile } from "../output-file.ts";
import { Terminal } from "../terminal.ts";
import {
  type Experiment,
  METHOD_NAMES,
  type Method,
  paperExperiment,
  type Setting,
  scaledExperiment,
} from "./grids.ts";
import { resultPlot, resultTable } from "./results.ts";
import { type Outcome, tune } from "./tuning.ts";

const DEFAULT_EPOCHS = 100;

function toPlotPath(path: string, name: string): string {
  if (/\.(png|jpe?g|gif|webp|pdf|eps)$/i.test(path))
    throw usageError(`${name} writes SVG, so name a .svg file`);
  return path;
}

const runFlags = {
  plot: valueFlag("OUT.svg", toPlotPath, "draw the gradient norm against epochs and against seconds"),
  paper: switchFlag("the paper's Section 6: its printed objective, methods, grids and start"),
  methods: listFlag(
    "NAMES",
    toChoice(METHOD_NAMES),
    `some of ${METHOD_NAMES.join(", ")} (default all, or the paper's five)`,
  ),
  maxEpochs: valueFlag("N", toNumber, `each run's budget (default ${DEFAULT_EPOCHS})`),
  seed: { ...solverFlags.seed, help: "for the sampled methods" },
  json: switchFlag("print the results and their curves as JSON"),
  replay: valueFlag("JSON", toText, "skip the grids, and run the settings that an earlier --json chose"),
};

const modelFlags = {
  loss: valueFlag(
    "NAME",
    toChoice((Object.keys(losses) as Loss[]).filter((loss) => losses[loss].rowLosses)),
    "logistic (default) or squared",
  ),
  robustness: { ...objectiveFlags.robustness, help: "above 0 (default 1; for squared, 1/var(targets))" },
  regularizer: { ...objectiveFlags.regularizer, help: "nonconvex (default) or l2" },
  strength: objectiveFlags.strength,
  alpha: objectiveFlags.alpha,
  intercept: switchFlag("fit an intercept"),
};

type Given = Values<typeof runFlags & typeof modelFlags & typeof columnFlags & typeof formFlags>;

function chooseObjective(flags: Given): FitOptions {
  const fixed = flags.paper && Object.keys(modelFlags).find((key) => key in flags);
  if (fixed) throw usageError(`--paper fixes the objective, so it takes no ${flagName(fixed)}`);
  const options = fitOptions({ regularizer: "nonconvex", ...flags, noIntercept: !flags.intercept });
  checkFitOptions(options);
  return options;
}

function planExperiment(data: Dataset, options: FitOptions, paper = false): Experiment {
  const training = prepareWeighted(data, options);
  const { rows, values } = training.matrix;
  if (paper && training.classes.length > 2) {
    invalidData(`--paper needs two classes, and the labels have ${training.classes.length}`);
  }
  if (paper) return paperExperiment(rows);
  const { robustness } = resolveObjective(options, training);
  if (robustness === 0) throw usageError("at robustness 0 there is no minimax problem to compare methods on");
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += values[k] * values[k];
  return scaledExperiment(options, {
    rows,
    squaredLength: squares / rows || 1,
    concavity: rows / robustness,
  });
}

/** The setting that each method had in the JSON of an earlier run. */
function parseResults(text: string): Map<Method, Setting> {
  let results: unknown;
  try {
    results = JSON.parse(text).results;
  } catch {}
  if (!Array.isArray(results) || results.length === 0)
    invalidData("this is not the output of sreda compare --json");
  return new Map(
    results.map((result, k) => {
      oneOf(METHOD_NAMES)(result?.method, `results[${k}].method`);
      checkSchedule(result.setting, `results[${k}].setting`);
      return [result.method, result.setting];
    }),
  );
}

async function compareFile(file: string, flags: Given, terminal: Terminal): Promise<Outcome[]> {
  const { maxEpochs = DEFAULT_EPOCHS, seed } = flags;
  if (maxEpochs === Infinity)
    throw usageError("--max-epochs must be finite, since most settings never converge");
  const options = chooseObjective(flags);
  const earlier = flags.replay ? await readText(flags.replay, parseResults) : undefined;
  const absent = earlier && flags.methods?.find((method) => !earlier.has(method));
  if (absent) throw usageError(`${flags.replay} has no result for ${absent}`);
  terminal.show(`Reading ${nameOf(file)}`);
  const data = await readTraining(file, flags);
  const experiment = planExperiment(data, options, flags.paper);
  const search = { data, experiment, maxEpochs, seed, onRun: (line: string) => terminal.show(line) };
  const outcomes: Outcome[] = [];
  for (const method of new Set(flags.methods ?? earlier?.keys() ?? experiment.methods)) {
    const setting = earlier?.get(method);
    outcomes.push(await tune(search, method, setting ? [setting] : experiment.grid(method)));
  }
  return outcomes;
}

export const compareCommand: Command = {
  name: "compare",
  operands: ["FILE"],
  summary: "Compare SREDA with its baselines, each tuned on a grid",
  sections: {
    Experiment: runFlags,
    Model: modelFlags,
    "Columns of a table": columnFlags,
    [FORM_HEADING]: formFlags,
  },
  examples: ["sreda compare a9a --plot a9a.svg", "sreda compare mushrooms --paper --plot paper.svg"],
  async run([file], flags: Given) {
    const { plot, paper, regularizer = "nonconvex" } = flags;
    if (plot) checkWritable(plot, [file, flags.replay]);
    checkOneStandardInput([file, flags.replay]);
    const outcomes = await Terminal.during((terminal) => compareFile(file, flags, terminal));
    const objective = paper
      ? "the paper's printed objective"
      : `the robust objective, ${regularizer} regulariser`;
    const title = `${basename(nameOf(file))}: ${objective}`;
    if (plot) replaceFile(plot, resultPlot(title, outcomes));
    const text = flags.json
      ? JSON.stringify({ title, results: outcomes })
      : paragraphs([
          [plainText(title)],
          resultTable(outcomes),
          plot ? [`Plot saved in ${plainText(plot)}`] : [],
        ]);
    process.stdout.write(`${text}\n`);
    return EXIT.done;
  },
};
