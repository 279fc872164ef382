// Rounds a model's weights to 8 bits, and drops the features that then count for nothing.
import { type Input, kindOf, learnerOf } from "../data/columns/kinds.ts";
import type { Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { checksumOf, type Layer } from "./layer.ts";
import { checkModel, type Model, modelOwning } from "./model.ts";
import { pack } from "./packed.ts";

const LARGEST_ENTRY = 127;
/** Up to this many columns, steps of seven digits cost little, and they keep a lone output's weights to as many. */
const FEW_COLUMNS = 128;

/** Each column's largest weight in size. */
function columnSizes({ weights, intercepts }: Layer): Float64Array {
  const sizes = new Float64Array(weights.length / intercepts.length);
  for (let start = 0; start < weights.length; start += sizes.length)
    for (let j = 0; j < sizes.length; j++) sizes[j] = Math.max(sizes[j], Math.abs(weights[start + j]));
  return sizes;
}

const fineStep = (size: number) => Number((size / LARGEST_ENTRY).toPrecision(7));

/** A power of two, which many columns can share. */
function coarseStep(size: number): number {
  const least = size / LARGEST_ENTRY;
  if (least === 0) return 0;
  let step = 1;
  while (step < least) step *= 2;
  while (step / 2 >= least) step /= 2;
  return step;
}

/** Nothing is known of how large a column's values are, so a small weight may matter as much as a large one. */
function ownSteps(sizes: Float64Array): Float64Array {
  return sizes.map(sizes.length > FEW_COLUMNS ? coarseStep : fineStep);
}

/** Which columns a layer keeps, and the step of each that it has. */
interface Plan {
  kept: number[];
  steps: Float64Array;
}

function planLayer(layer: Layer): Plan {
  const steps = ownSteps(columnSizes(layer));
  return { kept: [...steps.keys()], steps };
}

/** The first layer of a table's model, whose columns' kinds know which features are alike and which can go. */
function planTable(layer: Layer, inputs: Input[]): Plan & { inputs: Input[] } {
  const sizes = columnSizes(layer);
  const steps = ownSteps(sizes);
  const kept: number[] = [];
  let offset = 0;
  const thinned = inputs.map((input) => {
    const { keeping, hasOneScale } = learnerOf(input);
    const own = sizes.subarray(offset, offset + kindOf(input).width(input));
    const largest = own.reduce((most, size) => Math.max(most, size), 0);
    if (hasOneScale) steps.fill(fineStep(largest), offset, offset + own.length);
    // One feature stays even if none counts, so that the model asks for the same columns.
    const features = [...own.keys()].filter(
      (j) => !keeping || own[j] > steps[offset + j] / 2 || (j === 0 && largest === 0),
    );
    for (const j of features) kept.push(offset + j);
    offset += own.length;
    return keeping?.(input, features) ?? input;
  });
  return { kept, steps, inputs: thinned };
}

function roundLayer({ weights, intercepts }: Layer, { kept, steps }: Plan): Layer {
  const entries = new Int8Array(intercepts.length * kept.length);
  for (let k = 0, at = 0; k < intercepts.length; k++)
    for (const j of kept) entries[at++] = Math.round(weights[k * steps.length + j] / steps[j]);
  const places = new Map<number, number>();
  let previous = 0;
  const changes = kept.map((j) => {
    // A column of zeros has no step, and any will do.
    if (steps[j] === 0 && places.size > 0) return 0;
    const place = places.get(steps[j]) ?? places.set(steps[j], places.size).size - 1;
    const change = place - previous;
    previous = place;
    return change;
  });
  const rounded = {
    columns: kept.length,
    steps: [...places.keys()],
    places: pack(changes),
    entries: pack(entries),
  };
  return { intercepts: intercepts.slice(), rounded: { ...rounded, checksum: checksumOf(rounded) } } as Layer;
}

/**
 * A model with 8-bit weights and a small saved form, which predicts nearly as this one does. It lacks the terms and
 * categories whose weights all round to zero, and the history of the fit.
 */
export function compact<L extends Label>(model: Model<L>): Model<L> {
  checkModel(model, "the first argument of compact");
  if (model.rounded) return model;
  const { classes, objective, report } = model;
  const given = [...model.hiddenLayers, model];
  const { table } = model.encoding;
  const first = table && planTable(given[0], table.inputs);
  const encoding: Encoding = first
    ? { ...model.encoding, columns: first.kept.length, table: { ...table, inputs: first.inputs } }
    : model.encoding;
  const layers = given.map((layer, k) => roundLayer(layer, (k === 0 && first) || planLayer(layer)));
  const output = layers.pop() as Layer;
  const parts = {
    ...output,
    hiddenLayers: layers,
    classes,
    encoding,
    objective,
    report: { ...report, history: [] },
  };
  return modelOwning(parts) as Model<L>;
}
