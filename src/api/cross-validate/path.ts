// The fits of one fold. They share its encoding and its copy of the rows, and each starts near its minimum.
import type { ModelParts } from "../../model/saved.ts";
import { penaltyOf } from "../../objective/penalties/penalties.ts";
import type { Coefficients } from "../../predictors/linear/coordinates.ts";
import type { Status } from "../../solvers/driver/report.ts";
import type { Fitting } from "../fit/complete.ts";
import { layOutLinear, trainLinear } from "../fit/linear.ts";
import type { FitOptions } from "../fit/options.ts";
import { setTask, solve, train } from "../fit/train.ts";
import type { WeightedData } from "../fit/weighting.ts";
import { type Setting, withSetting } from "./grid.ts";

/** A guess at the fourth corner of a cell of the grid: what ρ changed at the last strength, it changes at this one. */
function completeCell(left: Coefficients, above: Coefficients, corner: Coefficients): Coefficients {
  const guess = (part: keyof Coefficients) => {
    const values = left[part].slice();
    const [plus, minus] = [above[part], corner[part]];
    // A weight that L1 holds at 0 is likely to stay there.
    for (let j = 0; j < values.length; j++) if (values[j] !== 0) values[j] += plus[j] - minus[j];
    return values;
  };
  return { weights: guess("weights"), intercepts: guess("intercepts") };
}

/**
 * Fits the settings in turn, and hands each model to `take`, which returns whether to go on. No start comes from
 * another fold, whose model has seen the rows that this one holds out.
 */
export function* walkPath(
  data: WeightedData,
  options: FitOptions,
  settings: Setting[],
  take: (model: ModelParts, status: Status) => boolean,
): Fitting<void> {
  const width = settings.filter(({ strength }) => strength === settings[0].strength).length;
  if (options.hidden?.length) {
    for (const setting of settings) {
      const { model } = yield* train(data, withSetting(options, setting), performance.now());
      if (!take(model, model.report.status)) return;
    }
    return;
  }
  const laidOut = layOutLinear(setTask(data, withSetting(options, settings[width - 1])));
  try {
    /** The last row of the grid and one more, the latest first. */
    const recent: Coefficients[] = [];
    for (const [k, setting] of settings.entries()) {
      const startedAt = performance.now();
      const task = setTask(data, withSetting(options, setting));
      const [left, above, corner] = [recent[0], recent[width - 1], recent[width]];
      const near = k % width === 0 ? above : corner ? completeCell(left, above, corner) : left;
      // On a nonconvex objective the start decides the minimum, so each fit starts cold, as the final one does.
      const training = trainLinear(
        task,
        laidOut,
        penaltyOf(task.objective.regularizer).convex ? near : undefined,
      );
      const run = yield* solve(training, task.options, startedAt);
      const coefficients = training.read(run.best.point.x) as Coefficients;
      recent.unshift(coefficients);
      recent.splice(width + 1);
      const model = {
        ...coefficients,
        classes: data.classes,
        encoding: data.encoding,
        objective: task.objective,
      };
      if (!take(model as ModelParts, run.status as Status)) return;
    }
  } finally {
    laidOut.workspace.close();
  }
}
