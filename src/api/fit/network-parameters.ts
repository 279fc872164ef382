// Between a solver's x, which acts on scaled columns and labels, and a model's layers, which act on them as given.
import type { Layer } from "../../model/layer.ts";
import type { NetworkPlan } from "../../predictors/network/predictor.ts";
import type { Random } from "../../random.ts";
import type { Vector } from "../../vector.ts";

/** A regression trains on (label − centre)/spread. For classes they are 0 and 1. */
export interface LabelScaling {
  centre: number;
  spread: number;
}

/** The standard deviation of a hidden unit's bias at the start. Without biases, tanh makes only odd functions. */
const BIAS_SPREAD = 0.5;

/**
 * Random weights that give each unit's sum a variance of about 1, as LeCun et al. (1998) advise for tanh. Over many
 * columns the first layer starts smaller, by trial: most of its random start would never be trained away.
 */
export function initialize(x: Vector, { layout, scaling }: NetworkPlan, random: Random): void {
  const { layers } = layout;
  const draw = (variance: number) => Math.sqrt(3 * variance) * (2 * random() - 1);
  const totalVariance = scaling.inputs.reduce((sum, { variance }) => sum + variance, 0);
  layers.forEach(({ units, width, weightsAt, biasesAt }, k) => {
    const inputs = k > 0 ? layers[k - 1].units : scaling.inputs.length;
    for (let i = 0; i < inputs; i++) {
      for (let j = 0; j < units; j++) {
        const weight = draw(k > 0 ? 1 / inputs : Math.min(1, Math.sqrt(2 / inputs)) / totalVariance);
        x[weightsAt + i * width + j] = weight;
        if (k === 0) x[biasesAt + j] -= weight * scaling.inputs[i].mean;
      }
    }
    for (let j = 0; j < units && k < layers.length - 1; j++)
      x[biasesAt + j] += draw(BIAS_SPREAD * BIAS_SPREAD);
  });
}

/** For each layer: how its inputs and outputs are scaled, and how many columns the model's layer has. */
function scalings({ layout: { layers }, scaling }: NetworkPlan, labels: LabelScaling) {
  return layers.map((layer, k) => {
    const below = layers[k - 1]?.units;
    const inputs = below
      ? Array.from({ length: below }, (_, column) => ({ column, centre: 0, factor: 1 }))
      : scaling.inputs;
    const outputs = k === layers.length - 1 ? labels : { centre: 0, spread: 1 };
    return { ...layer, inputs, outputs, columns: below ?? scaling.constants.length };
  });
}

/** The hidden layers, and then the output layer. */
export function readLayers(x: Vector, plan: NetworkPlan, labels: LabelScaling): Layer[] {
  return scalings(plan, labels).map(({ units, width, weightsAt, biasesAt, inputs, outputs, columns }) => {
    const weights = new Float64Array(units * columns);
    const intercepts = Float64Array.from(
      { length: units },
      (_, j) => outputs.centre + outputs.spread * x[biasesAt + j],
    );
    inputs.forEach(({ column, centre, factor }, i) => {
      for (let j = 0; j < units; j++) {
        // Adding 0 removes a −0, which JSON lacks.
        const weight = outputs.spread * factor * x[weightsAt + i * width + j] + 0;
        weights[j * columns + column] = weight;
        intercepts[j] -= weight * centre;
      }
    });
    return { weights, intercepts };
  });
}

/** The reverse. `newColumns` gives the place in the data of each of the model's columns, or −1. */
export function writeLayers(
  x: Vector,
  plan: NetworkPlan,
  labels: LabelScaling,
  given: Layer[],
  newColumns: Int32Array,
): void {
  scalings(plan, labels).forEach(({ units, width, weightsAt, biasesAt, inputs, outputs }, k) => {
    const { weights, intercepts } = given[k];
    const columns = weights.length / units;
    const places = new Map(inputs.map(({ column }, i) => [column, i]));
    for (let j = 0; j < units; j++)
      x[biasesAt + j] = (intercepts[j] - outputs.centre) / (outputs.spread || 1);
    for (let old = 0; old < columns; old++) {
      const column = k > 0 ? old : newColumns[old];
      const i = places.get(column);
      // A column that is constant in this data leaves its part in the biases.
      const centre = i === undefined ? (plan.scaling.constants[column] ?? 0) : inputs[i].centre;
      for (let j = 0; j < units; j++) {
        const weight = weights[j * columns + old] / (outputs.spread || 1);
        if (i !== undefined) x[weightsAt + i * width + j] = weight / inputs[i].factor;
        x[biasesAt + j] += weight * centre;
      }
    }
  });
}
