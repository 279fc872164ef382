// Finds each contender's best setting, and records its run.
import type { Dataset } from "../data/dataset.ts";
import { fit } from "../models/fit.ts";
import type { FitReport } from "../models/fit-options.ts";
import type { Progress } from "../solvers/report.ts";
import { type Contender, type Experiment, optionsFor, type Setting } from "./compare-grids.ts";

/** In the units of `fit`. */
const TOLERANCE = 1e-7;
/** A heat samples about this many batches, in no fewer than this many steps of x. */
const HEAT_BATCHES = 1500;
const HEAT_STEPS = 3;
const FINALISTS = 3;
/** At a fixed step, a run whose Φ has grown this many times is not coming back. */
const BLOWN_UP = 10;

type Point = Pick<Progress, "epochs" | "seconds" | "objective" | "gradientNorm">;

/** In the units of the objective that is plotted. The norm and Φ are those of the point with the least Φ. */
export interface Outcome extends Point {
  method: Contender;
  setting: Setting;
  settingsTried: number;
  converged: boolean;
  history: Point[];
}

interface Contest {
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

async function rank(contest: Contest, contender: Contender, settings: Setting[]): Promise<Trial[]> {
  const { data, experiment, maxEpochs, seed, onRun } = contest;
  const trials: Trial[] = [];
  for (const setting of settings) {
    onRun(`${contender}: ${setting.iterations ? "heat" : "run"} ${trials.length + 1} of ${settings.length}`);
    let start: number | undefined;
    const onProgress = ({ objective }: Progress) => {
      start ??= objective;
      return !setting.stepX || objective <= BLOWN_UP * start;
    };
    const options = optionsFor(experiment, contender, setting);
    const { report } = await fit(data, { ...options, tolerance: TOLERANCE, maxEpochs, seed, onProgress });
    trials.push({ setting, report });
  }
  return trials.sort(byMerit);
}

/** A sampled method projects y at every step, which makes its epochs dear. So each batch size holds a heat. */
async function holdHeats(contest: Contest, contender: Contender, grid: Setting[]): Promise<Setting[]> {
  const batches = new Set(grid.map(({ smallBatch }) => smallBatch));
  const finalists: Setting[] = [];
  for (const batch of batches) {
    const entrants = grid
      .filter(({ smallBatch }) => smallBatch === batch)
      .map((setting) => {
        const iterations = Math.max(HEAT_STEPS, Math.ceil(HEAT_BATCHES / (setting.innerSteps ?? 1)));
        return { ...setting, iterations };
      });
    const leaders = (await rank(contest, contender, entrants)).slice(0, Math.ceil(FINALISTS / batches.size));
    finalists.push(...leaders.map(({ setting }) => ({ ...setting, iterations: undefined })));
  }
  return finalists;
}

export async function tune(contest: Contest, method: Contender): Promise<Outcome> {
  const { experiment } = contest;
  const grid = experiment.grid(method);
  const finalists = grid[0].smallBatch ? await holdHeats(contest, method, grid) : grid;
  // A first run pays for compiling, which the others' tuning has already done.
  if (grid.length === 1) await rank(contest, method, grid);
  const [{ setting, report }] = await rank(contest, method, finalists);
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
