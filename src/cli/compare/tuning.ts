// Finds each method's best setting, and records its run.

import { fit } from "../../api/fit/fit.ts";
import type { Dataset } from "../../data/dataset.ts";
import { countRows } from "../../data/select.ts";
import type { FitReport } from "../../model/report.ts";
import type { Progress } from "../../solvers/driver/report.ts";
import { type Experiment, type Method, optionsFor, type Setting } from "./grids.ts";

/** In the units of `fit`. */
const TOLERANCE = 1e-7;
/** Where a run would take more batches than this, pilot runs come first. */
const LONG_RUN_BATCHES = 6000;
/** A pilot run samples about this many batches, in no fewer than this many steps of x. */
const PILOT_BATCHES = 1500;
const PILOT_STEPS = 3;
const WARM_UP_EPOCHS = 20;
/** At a fixed step, a run whose Φ has grown this many times is not coming back. */
const BLOWN_UP = 10;

export type Point = Pick<Progress, "epochs" | "seconds" | "objective" | "gradientNorm">;

/** In the units of the objective that is plotted. The norm and Φ are those of the point with the least Φ. */
export interface Outcome extends Point {
  method: Method;
  setting: Setting;
  settingsTried: number;
  converged: boolean;
  history: Point[];
}

interface Search {
  data: Dataset;
  experiment: Experiment;
  maxEpochs: number;
  seed?: string;
  onRun(description: string): void;
}

interface Trial {
  setting: Setting;
  report: FitReport;
}

/** The lower norm wins, and of two that reach the tolerance the quicker. */
function byMerit({ report: a }: Trial, { report: b }: Trial): number {
  const norm = ({ gradientNorm }: FitReport) =>
    gradientNorm >= 0 ? Math.max(gradientNorm, TOLERANCE) : Infinity;
  return norm(a) - norm(b) || (a.status === "converged" ? a.epochs - b.epochs : 0);
}

async function rank(search: Search, method: Method, settings: Setting[]): Promise<Trial[]> {
  const { data, experiment, maxEpochs, seed, onRun } = search;
  const trials: Trial[] = [];
  let epochsToBeat = Infinity;
  for (const setting of settings) {
    onRun(
      `${method}: ${setting.iterations ? "pilot run" : "run"} ${trials.length + 1} of ${settings.length}`,
    );
    let start: number | undefined;
    const onProgress = ({ objective, epochs }: Progress) => {
      start ??= objective;
      return epochs <= epochsToBeat && (!setting.stepX || objective <= BLOWN_UP * start);
    };
    const options = optionsFor(experiment, method, setting);
    const { report } = await fit(data, { ...options, tolerance: TOLERANCE, maxEpochs, seed, onProgress });
    trials.push({ setting, report });
    if (report.status === "converged") epochsToBeat = Math.min(epochsToBeat, report.epochs);
  }
  return trials.sort(byMerit);
}

/**
 * A sampled method projects y at every step, which makes small batches costly. So short pilot runs choose their λ.
 * They do not choose η, since the best one for a short run is too large for a full one.
 */
async function shortlist(search: Search, method: Method, grid: Setting[]): Promise<Setting[]> {
  const samples = search.maxEpochs * countRows(search.data.features);
  const pilots = new Map<string, Setting[]>();
  const kept: Setting[] = [];
  for (const setting of grid) {
    const { smallBatch = Infinity, stepX, innerSteps = 1 } = setting;
    const iterations = Math.max(PILOT_STEPS, Math.ceil(PILOT_BATCHES / innerSteps));
    const key = `${smallBatch} ${stepX}`;
    if (samples / smallBatch <= LONG_RUN_BATCHES) kept.push(setting);
    else pilots.set(key, [...(pilots.get(key) ?? []), { ...setting, iterations }]);
  }
  for (const settings of pilots.values()) {
    const [{ setting }] = await rank(search, method, settings);
    kept.push({ ...setting, iterations: undefined });
  }
  return kept;
}

export async function tune(search: Search, method: Method, grid: Setting[]): Promise<Outcome> {
  const { experiment, maxEpochs } = search;
  const kept = grid.length > 1 ? await shortlist(search, method, grid) : grid;
  // A first run pays for compiling, and must not be the one that is timed.
  await rank({ ...search, maxEpochs: Math.min(maxEpochs, WARM_UP_EPOCHS) }, method, kept.slice(0, 1));
  const [{ setting, report }] = await rank(search, method, kept);
  const point = ({ epochs, seconds, objective, gradientNorm }: Point) => ({
    epochs,
    seconds,
    objective: objective / experiment.scale,
    gradientNorm: gradientNorm / experiment.scale,
  });
  return {
    method,
    setting,
    settingsTried: grid.length,
    converged: report.status === "converged",
    ...point(report),
    history: report.history.map(point),
  };
}
