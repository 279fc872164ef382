import { basename } from "node:path";
import { type Dataset, invalidData } from "../data/dataset.ts";
import { checkFitOptions, type FitOptions } from "../models/fit-options.ts";
import { resolveObjective } from "../models/formulation.ts";
import { prepareWeighted } from "../models/weighting.ts";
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
} from "./command.ts";
import {
  CONTENDERS,
  type Contender,
  type Experiment,
  paperExperiment,
  scaledExperiment,
} from "./compare-grids.ts";
import { type Outcome, tune } from "./compare-tuning.ts";
import { fitOptions, objectiveFlags, solverFlags } from "./fit-flags.ts";
import { columns, paragraphs, plainText, short } from "./format.ts";
import { columnFlags, FORM_HEADING, formFlags, readTraining } from "./input.ts";
import { linePlot, type Panel } from "./line-plot.ts";
import { checkWritable, replaceFile } from "./output-file.ts";
import { Terminal } from "./terminal.ts";

const DEFAULT_EPOCHS = 100;
const NAMES = Object.keys(CONTENDERS) as Contender[];

const runFlags = {
  plot: valueFlag("OUT.svg", toText, "draw the gradient norm against epochs and against seconds"),
  paper: switchFlag("the paper's Section 6: its printed objective, methods, grids and start"),
  methods: listFlag(
    "NAMES",
    toChoice(NAMES),
    `some of ${NAMES.join(", ")} (default all, or the paper's five)`,
  ),
  maxEpochs: valueFlag("N", toNumber, `each run's budget (default ${DEFAULT_EPOCHS})`),
  seed: solverFlags.seed,
  json: switchFlag("print the results and their curves as JSON"),
};

const modelFlags = {
  loss: valueFlag("NAME", toChoice(["logistic", "squared"]), "logistic (default) or squared"),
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

function draw(title: string, outcomes: Outcome[]): string {
  const panel = (key: "epochs" | "seconds"): Panel => ({
    x: { label: key, log: key === "seconds" },
    y: { label: "‖∇Φ‖", log: true },
    lines: outcomes.map(({ history }) => history.map((point) => [point[key], point.gradientNorm])),
  });
  const series = outcomes.map(({ method }) => ({
    name: CONTENDERS[method].title,
    style: NAMES.indexOf(method),
  }));
  return linePlot({ title, series, panels: [panel("epochs"), panel("seconds")] });
}

const LETTERS = {
  stepX: "η",
  stepY: "λ",
  smallBatch: "S",
  period: "q",
  innerSteps: "m",
  proximal: "p",
  momentum: "θ",
};

function resultTable(outcomes: Outcome[]): string[] {
  const rows = outcomes.map(
    ({ method, setting, settingsTried, gradientNorm, objective, epochs, seconds }) => {
      const chosen = Object.entries(LETTERS).flatMap(([key, letter]) => {
        const value = setting[key as keyof typeof LETTERS];
        return value === undefined ? [] : `${letter} ${Number.isInteger(value) ? value : short(value, 2)}`;
      });
      const measured = [
        gradientNorm.toExponential(1),
        short(objective, 6),
        epochs.toFixed(0),
        seconds.toFixed(2),
      ];
      return [method, chosen.join(", ") || "its defaults", settingsTried, ...measured];
    },
  );
  return columns([["method", "best setting", "of", "‖∇Φ‖", "Φ", "epochs", "seconds"], ...rows], 2);
}

async function compareFile(file: string, flags: Given, terminal: Terminal): Promise<Outcome[]> {
  const { maxEpochs = DEFAULT_EPOCHS, seed } = flags;
  const options = chooseObjective(flags);
  terminal.show(`Reading ${file}`);
  const data = await readTraining(file, flags);
  const experiment = planExperiment(data, options, flags.paper);
  const contest = { data, experiment, maxEpochs, seed, onRun: (line: string) => terminal.show(line) };
  const outcomes: Outcome[] = [];
  for (const method of new Set(flags.methods ?? experiment.contenders))
    outcomes.push(await tune(contest, method));
  return outcomes;
}

export const compareCommand: Command = {
  name: "compare",
  operands: ["FILE"],
  summary: "Race SREDA and its baselines, each tuned on a grid",
  sections: {
    Experiment: runFlags,
    Model: modelFlags,
    "Columns of a table": columnFlags,
    [FORM_HEADING]: formFlags,
  },
  examples: ["sreda compare a9a --plot a9a.svg", "sreda compare mushrooms --paper --plot paper.svg"],
  async run([file], flags: Given) {
    const { plot, paper, regularizer = "nonconvex" } = flags;
    if (plot) checkWritable(plot, [file]);
    const outcomes = await Terminal.during((terminal) => compareFile(file, flags, terminal));
    const objective = paper
      ? "the paper's printed objective"
      : `the robust objective, ${regularizer} regulariser`;
    const title = `${basename(file)}: ${objective}`;
    if (plot) replaceFile(plot, draw(title, outcomes));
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
