import { lossOf } from "../../objective/losses/losses.ts";
import { planLinear } from "../../predictors/linear/predictor.ts";
import { buildRobust } from "../../problems/robust/build.ts";
import { weightedMean } from "../../vector.ts";
import { readCoefficients, writeCoefficients } from "./coefficients.ts";
import type { FitTask, Training } from "./task.ts";

export function trainLinear({ options, data, objective, rows, spec, method, choices }: FitTask): Training {
  const linear = planLinear(rows);
  const { layout } = linear;
  const { problem, predictor, start, workspace } = buildRobust(linear, spec);
  return {
    workspace,
    plan() {
      const isRegression = lossOf(objective.loss).labels === "numbers";
      if (options.warmStart) writeCoefficients(options.warmStart, data, layout, rows.intercept, start.x);
      else if (isRegression && objective.intercept)
        start.x[layout.columns] = weightedMean(data.targets, data.weights);
      return method.plan(problem, start, choices);
    },
    rowLosses(x) {
      const { order, losses } = predictor.rows;
      const inOrder = new Float64Array(losses.length);
      predictor.evaluate(x);
      for (let i = 0; i < order.length; i++) inOrder[order[i]] = losses[i];
      return inOrder;
    },
    read: (x) => readCoefficients(x, layout, objective.intercept),
  };
}
