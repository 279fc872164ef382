import type { Dataset } from "../../data/dataset.ts";
import type { TableRecord } from "../../data/table/table.ts";
import { Model } from "../../model/model.ts";
import { buildLinear } from "../../problems/robust/build.ts";
import { createRandom } from "../../random.ts";
import { drive, driveSync } from "../../solvers/driver/drive.ts";
import { Run } from "../../solvers/driver/run.ts";
import { planSmooth } from "../../solvers/smooth-plan.ts";
import { checkWarmStart, readCoefficients, writeCoefficients } from "./coefficients.ts";
import { formulate, resolveObjective, weightedMean } from "./formulation.ts";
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
  const { warmStart, signal, threads = 1, maxEpochs = DEFAULT_EPOCHS } = options;
  if (signal?.aborted) throw signal.reason;
  const data = prepareWeighted(given, options);
  if (warmStart) checkWarmStart(warmStart, data);
  const objective = resolveObjective(options, data);
  const formulation = formulate(objective, data);
  const { method, storesY } = chooseMethod(options, formulation.adversary);
  const random = createRandom(options.seed);
  const { problem, start, layout, threadUse, close } = buildLinear({
    ...formulation,
    storesY,
    threads,
    maxEpochs,
    random,
  });
  const { classes, encoding, notes } = data;
  try {
    if (warmStart) writeCoefficients(warmStart, data, layout, formulation.intercept, start.x);
    else if (objective.loss === "squared" && objective.intercept)
      start.x[layout.columns] = weightedMean(data);
    const plan = planSmooth(problem, start, {
      ...options,
      method,
      random,
      holdsThreshold: formulation.adversary.holdsThreshold,
    });
    const run = new Run({ ...plan, budgetOption: "maxEpochs", startedAt }, options);
    const model = () => {
      const use = threadUse();
      const report = { ...run.report(), threads: use.threads, notes: [...notes, ...use.notes] };
      const coefficients = readCoefficients(run.best.x, layout, objective.intercept);
      return new Model({ ...coefficients, classes, encoding, objective, report });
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
