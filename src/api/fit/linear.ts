import { lossOf } from "../../objective/losses/losses.ts";
import { planLinear } from "../../predictors/linear/predictor.ts";
import { buildRobust, openWorkspace } from "../../problems/robust/build.ts";
import { ConvergenceTest } from "../../problems/robust/convergence.ts";
import { offerDual } from "../../problems/robust/dual.ts";
import { l1Model } from "../../problems/robust/l1/model.ts";
import type { RobustProblem } from "../../problems/robust/problem.ts";
import { ROUNDING } from "../../problems/rounding.ts";
import { type Vector, weightedMean } from "../../vector.ts";
import { descentBytes } from "../../wasm/linear/descent.ts";
import type { Rows } from "../../wasm/linear/rows.ts";
import { alignCoefficients } from "./coefficients.ts";
import { chooseAccuracy, RELATIVE_GAP } from "./linear-accuracy.ts";
import type { FitTask, Training } from "./task.ts";

/** In Hessian products. */
const CHEAP_HESSIAN = 2;

/** Softmax ignores a shift of all outputs alike, and under L2 no solver steps that way. */
function removeShift(data: Rows, x: Vector, shift: Vector): void {
  data.setOutputMeans(shift, x, 1);
  const { vectors } = data;
  if (vectors.dot(shift, shift) > ROUNDING * ROUNDING * vectors.dot(x, x)) vectors.addScaled(x, x, -1, shift);
}

/** A loop, since a typed array's `map` is not inlined. */
function subtract(values: Float64Array, centre: number): Float64Array {
  const centred = values.slice();
  for (let i = 0; i < centred.length; i++) centred[i] -= centre;
  return centred;
}

/** A task's rows in a workspace. They serve other tasks too, in turn, that differ in a lesser robustness or strength. */
export function layOutLinear({ options, objective, rows, spec }: FitTask) {
  const isRegression = lossOf(objective.loss).labels === "numbers";
  const labelCentre = isRegression && objective.intercept ? weightedMean(rows.targets, rows.weights) : 0;
  const centred = labelCentre ? { ...rows, targets: subtract(rows.targets, labelCentre) } : rows;
  const plan = planLinear(centred, labelCentre);
  if (spec.penalty.l1) plan.spareBytes += descentBytes(plan.layout);
  const accuracy = chooseAccuracy(centred, isRegression, options.tolerance);
  return { plan, accuracy, workspace: openWorkspace(plan, spec) };
}

export function trainLinear(
  task: FitTask,
  { plan, accuracy, workspace } = layOutLinear(task),
  from = task.options.warmStart &&
    alignCoefficients(task.options.warmStart, task.data.encoding, task.rows.intercept),
): Training & { problem: RobustProblem } {
  const { objective, rows, spec, method, choices } = task;
  const { l1 } = spec.penalty;
  const { tolerance } = accuracy;
  const { problem, predictor, start } = buildRobust(plan, spec, workspace);
  return {
    workspace,
    problem,
    plan() {
      problem.convergence = new ConvergenceTest(problem, predictor, accuracy, !method.takesSchedule);
      problem.lengthOf = (change) => predictor.coordinates.lengthOf(change);
      if (l1) problem.offerProximalModel = () => l1Model(problem, predictor, spec.random);
      if (from) {
        // Near the minimum what is left lies in rare columns, which a small sample of rows misses.
        if (predictor.preconditioner.formCost < CHEAP_HESSIAN) predictor.preconditioner.enlargeSample();
        predictor.coordinates.write(from, start.x);
        if (problem.convex && !l1) removeShift(predictor.data, start.x, problem.newVector());
      } else if (rows.loss.probabilistic)
        problem.offerDual = () => offerDual(problem.parts, predictor, RELATIVE_GAP);
      return { ...method.plan(problem, start, { ...choices, tolerance }), defaultTolerance: tolerance };
    },
    rowLosses(x) {
      const { order, losses } = predictor.rows;
      const inOrder = new Float64Array(losses.length);
      predictor.evaluate(x);
      for (let i = 0; i < order.length; i++) inOrder[order[i]] = losses[i];
      return inOrder;
    },
    read(x) {
      const coefficients = predictor.coordinates.read(x);
      if (!objective.intercept) coefficients.intercepts.fill(0);
      return coefficients;
    },
  };
}
