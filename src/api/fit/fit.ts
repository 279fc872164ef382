import type { Dataset } from "../../data/dataset.ts";
import type { TableRecord } from "../../data/table/table.ts";
import { Model } from "../../model/model.ts";
import { createRandom } from "../../random.ts";
import { drive, driveSync } from "../../solvers/driver/drive.ts";
import { DEFAULT_TOLERANCE } from "../../solvers/driver/options.ts";
import { Run } from "../../solvers/driver/run.ts";
import { checkWarmStart } from "./coefficients.ts";
import { formulate, resolveObjective } from "./formulation.ts";
import { trainLinear } from "./linear.ts";
import { chooseMethod } from "./method-choice.ts";
import { checkFitOptions, type FitOptions } from "./options.ts";
import { prepareWeighted } from "./weighting.ts";

const DEFAULT_EPOCHS = 2000;
/** Chromium allows about 120 live Wasm memories, so past this many fits the next does not wait its turn. */
const MAX_UNDER_WAY = 64;

let underWay = 0;

interface Fitting {
  run: Run;
  /** Copies the result out of Wasm memory. */
  model(): Model;
  close(): void;
}

function startFitting(given: Dataset | TableRecord[], options: FitOptions): Fitting {
  const startedAt = performance.now();
  checkFitOptions(options);
  const {
    warmStart,
    signal,
    schedule,
    threads = 1,
    maxEpochs = DEFAULT_EPOCHS,
    tolerance = DEFAULT_TOLERANCE,
  } = options;
  if (signal?.aborted) throw signal.reason;
  const data = prepareWeighted(given, options);
  if (warmStart) checkWarmStart(warmStart, data);
  const objective = resolveObjective(options, data);
  const { rows, adversary, penalty } = formulate(objective, data);
  const { method, storesY } = chooseMethod(options, adversary);
  const random = createRandom(options.seed);
  const spec = { adversary, penalty, storesY, threads, maxEpochs, random };
  const choices = { schedule, tolerance, random, hasExactMaximizer: adversary.hasExactMaximizer };
  const { workspace, plan, read } = trainLinear({ options, data, objective, rows, spec, method, choices });
  const close = () => workspace.close();
  try {
    const run = new Run(plan(), { ...options, budgetOption: "maxEpochs", startedAt });
    const model = () => {
      const { classes, encoding, notes } = data;
      const use = workspace.threadUse();
      const report = { ...run.report(), threads: use.threads, notes: [...notes, ...use.notes] };
      return new Model({ ...read(run.best.point.x), classes, encoding, objective, report });
    };
    return { run, model, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Fits a robust linear model, and blocks until it is done. */
export function fitSync(data: Dataset | TableRecord[], options: FitOptions = {}): Model {
  const { run, model, close } = startFitting(data, options);
  try {
    driveSync(run);
    return model();
  } finally {
    close();
  }
}

/** `fitSync`, yielding to the event loop as it goes. It gives the same bits. */
export async function fit(data: Dataset | TableRecord[], options: FitOptions = {}): Promise<Model> {
  if (underWay >= MAX_UNDER_WAY) return fitSync(data, options);
  const { run, model, close } = startFitting(data, options);
  underWay++;
  try {
    await drive(run);
    return model();
  } finally {
    underWay--;
    close();
  }
}
