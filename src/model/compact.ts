// Rounds a model's weights to 8 bits, and drops the features that then count for nothing.
import { type Input, kindOf, learnerOf } from "../data/columns/kinds.ts";
import type { Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { indexer } from "../data/table/column.ts";
import { checksumOf, type Layer } from "./layer.ts";
import { checkModel, type Model, modelOwning } from "./model.ts";
import { pack } from "./packed.ts";

const BITS = 8;
const MOST_BITS = 30;
/** With up to this many columns a layer is small in any form, so it can afford more precision. */
const FEW_COLUMNS = 128;
/** Centred columns leave the intercepts below this, in units of a logit or of a regression's error. */
const USUAL_INTERCEPT = 8;

const largestOf = (values: Float64Array) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Each column's largest weight in size. */
function columnSizes({ weights, intercepts }: Layer): Float64Array {
  const sizes = new Float64Array(weights.length / intercepts.length);
  for (let start = 0; start < weights.length; start += sizes.length)
    for (let j = 0; j < sizes.length; j++) sizes[j] = Math.max(sizes[j], Math.abs(weights[start + j]));
  return sizes;
}

const largestEntry = (bits: number) => (1 << (bits - 1)) - 1;

/** With seven digits, to which it keeps a lone output's weight. */
const fineStep = (size: number) => Number((size / largestEntry(BITS)).toPrecision(7));

/** The least power of two that is no less. Many columns can share such a step. */
function powerOfTwo(least: number): number {
  let power = Number(least > 0);
  while (power < least) power *= 2;
  while (power / 2 >= least && power > 0) power /= 2;
  return power;
}

/** A step for each column, since a small weight may meet large values, and matter as much as a large one. */
function ownSteps(sizes: Float64Array, bits = BITS): Float64Array {
  const isFine = bits === BITS && sizes.length <= FEW_COLUMNS;
  return sizes.map(isFine ? fineStep : (size) => powerOfTwo(size / largestEntry(bits)));
}

/**
 * A matrix's columns were never centred. Where one holds years, say, the score is a small difference of large terms,
 * which 8 bits would wipe out. The intercepts show it, unless two such columns cancel each other.
 */
function bitsForMatrix({ intercepts }: Layer, { encoding, classes, hiddenLayers, report }: Model): number {
  const linearUnit = classes.length > 0 ? 1 : Math.sqrt(2 * report.objective) || 1;
  // The later layers magnify a hidden unit's error.
  const unit = hiddenLayers.length > 0 ? 1 / 4 : linearUnit;
  let bits = encoding.columns > FEW_COLUMNS ? BITS : 2 * BITS;
  for (let size = largestOf(intercepts); size > USUAL_INTERCEPT * unit && bits < MOST_BITS; size /= 2) bits++;
  return bits;
}

/** Which columns a layer keeps, and the step of each that it has. */
interface Plan {
  kept: number[];
  steps: Float64Array;
  bits: number;
}

function planLayer(layer: Layer, bits = BITS): Plan {
  const steps = ownSteps(columnSizes(layer), bits);
  return { kept: [...steps.keys()], steps, bits };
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
    const largest = largestOf(own);
    if (hasOneScale) steps.fill(fineStep(largest), offset, offset + own.length);
    // One feature stays even if none counts, so that the model asks for the same columns.
    const features = [...own.keys()].filter(
      (j) => !keeping || own[j] > steps[offset + j] / 2 || (j === 0 && largest === 0),
    );
    for (const j of features) kept.push(offset + j);
    offset += own.length;
    return keeping?.(input, features) ?? input;
  });
  return { kept, steps, bits: BITS, inputs: thinned };
}

function roundLayer({ weights, intercepts }: Layer, { kept, steps, bits }: Plan): Layer {
  const entries = new Int32Array(intercepts.length * kept.length);
  for (let k = 0, at = 0; k < intercepts.length; k++)
    for (const j of kept) entries[at++] = Math.round(weights[k * steps.length + j] / steps[j]);
  const distinct: number[] = [];
  const placeOf = indexer(distinct);
  let previous = 0;
  const changes = kept.map((j) => {
    // A column of zeros has no step, and any will do.
    if (steps[j] === 0 && distinct.length > 0) return 0;
    const place = placeOf(steps[j]);
    const change = place - previous;
    previous = place;
    return change;
  });
  const rounded = {
    columns: kept.length,
    bits,
    steps: distinct,
    places: pack(changes),
    entries: pack(entries),
  };
  return { intercepts: intercepts.slice(), rounded: { ...rounded, checksum: checksumOf(rounded) } } as Layer;
}

/**
 * A model with 8-bit weights and a small saved form, which predicts nearly as this one does. It lacks the terms and
 * categories whose weights all round to zero, and the history of the fit. Weights that meet a plain matrix get more
 * bits where 8 would not be safe.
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
  const plans = [
    first ?? planLayer(given[0], bitsForMatrix(given[0], model)),
    ...given.slice(1).map((layer) => planLayer(layer)),
  ];
  const layers = given.map((layer, k) => roundLayer(layer, plans[k]));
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
