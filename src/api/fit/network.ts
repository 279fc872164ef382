import { columnMap } from "../../data/column-map.ts";
import type { Layer } from "../../model/layer.ts";
import { lossOf } from "../../objective/losses/losses.ts";
import { HoldOut } from "../../predictors/network/hold-out.ts";
import { planNetwork } from "../../predictors/network/predictor.ts";
import { buildRobust } from "../../problems/robust/build.ts";
import { auto } from "../../solvers/driver/fit-auto.ts";
import { weightedMean, weightedVariance } from "../../vector.ts";
import { formulate } from "./formulation.ts";
import { checkNetworkObjective } from "./network-options.ts";
import { initialize, type LabelScaling, readLayers, writeLayers } from "./network-parameters.ts";
import { planNetworkSreda } from "./network-plan.ts";
import type { FitTask, Training } from "./task.ts";

/**
 * The weakest L2 strength that is tried, times the number of rows. Small data may need next to none, to fit a
 * fine pattern; on large data that only costs time. A regression with little noise needs less still. By trial.
 */
function weakestStrength(rows: number, hasClasses: boolean): number {
  return Math.max(1 / 16, Math.min(2, rows / 4000)) / (hasClasses ? 1 : 4);
}

/** A regression is solved for standardised labels. ρ has the unit 1/loss, so it changes with them. */
function standardized({ data, objective, rows, spec }: FitTask, hasClasses: boolean) {
  if (hasClasses) return { labels: { centre: 0, spread: 1 }, rows, adversary: spec.adversary };
  const centre = weightedMean(data.targets, data.weights);
  const variance = weightedVariance(data.targets, data.weights);
  const labels: LabelScaling = { centre, spread: Math.sqrt(variance) };
  const targets = data.targets.map((target) => (target - centre) / (labels.spread || 1));
  return {
    labels,
    ...formulate({ ...objective, robustness: objective.robustness * variance }, { ...data, targets }),
  };
}

export function trainNetwork(task: FitTask): Training {
  const { options, data, objective, spec, method, choices } = task;
  const { hidden = [], warmStart } = options;
  const { random } = spec;
  checkNetworkObjective(objective);
  const hasClasses = lossOf(objective.loss).labels !== "numbers";
  const { labels, rows, adversary } = standardized(task, hasClasses);
  const network = planNetwork(rows, hidden, random);
  const { problem, predictor, start, workspace } = buildRobust(network, { ...spec, adversary });
  const { penalty } = problem.parts;
  const choosesStrength = objective.regularizer.kind === "l2" && options.regularizer?.strength === undefined;
  const weakest = weakestStrength(network.rows, hasClasses) / network.rows;
  let kept: { scale: number } = penalty;

  function plan() {
    if (warmStart) {
      const columns = columnMap(warmStart.encoding, data.encoding);
      writeLayers(start.x, network, labels, [...warmStart.hiddenLayers, warmStart], columns);
    } else initialize(start.x, network, random);
    // A finished model has seen the rows that would be held out, so they could not judge it.
    const isFinished = warmStart && ["early-stopped", "converged"].includes(warmStart.report.status);
    const earlier = warmStart?.objective.regularizer;
    if (choosesStrength) penalty.scale = (earlier?.kind === "l2" ? earlier.strength : weakest) / 2;
    if (spec.storesY || (method !== auto && method.treatsY !== "either"))
      return method.plan(problem, start, choices);

    const hasTolerance = options.tolerance !== undefined;
    const parts = {
      arena: workspace.arena,
      predictor,
      adversary,
      groups: data.grouping?.codes,
      hasClasses,
      random,
    };
    const holdOut = isFinished || (hasTolerance && !choosesStrength) ? undefined : new HoldOut(parts);
    const planned = planNetworkSreda(problem, predictor, start, {
      ...choices,
      holdOut: holdOut?.isPossible ? holdOut : undefined,
      firstStrength: choosesStrength ? weakest : undefined,
      hasTolerance,
      layout: network.layout,
      robustness: objective.robustness * labels.spread * labels.spread,
    });
    kept = planned.kept;
    return planned.plan;
  }

  return {
    workspace,
    plan,
    rowLosses(x) {
      predictor.heldOut = undefined;
      predictor.evaluate(x);
      return predictor.rows.losses.map((loss) => loss * labels.spread * labels.spread);
    },
    read(x) {
      const hiddenLayers = readLayers(x, network, labels);
      const regularizer = choosesStrength
        ? { kind: "l2" as const, strength: 2 * kept.scale }
        : objective.regularizer;
      return { ...(hiddenLayers.pop() as Layer), hiddenLayers, regularizer };
    },
  };
}
