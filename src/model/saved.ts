import { arrayOf, count, expecting, flag, isObject, nonNegative, oneOf, record } from "../checks.ts";
import { isFiniteNumber as finite, isString as text } from "../data/columns/kind.ts";
import type { Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { checkEncoding } from "../data/saved-encoding.ts";
import { SredaError, show } from "../errors.ts";
import { textDecoder } from "../host/codecs.ts";
import { checkKindIn } from "../objective/descriptor.ts";
import { losses, lossOf } from "../objective/losses/losses.ts";
import type { Objective } from "../objective/objective.ts";
import { penalties } from "../objective/penalties/penalties.ts";
import { uncertaintySets } from "../objective/uncertainty/sets.ts";
import type { Layer, RoundedWeights } from "./layer.ts";
import type { FitReport } from "./report.ts";

const FORMAT = "sreda-model";
/** Each version only adds fields, so an older model is read as it stands. */
const VERSION = 3;

/** Fields of the report whose text may spell a number and must stay text. */
const USERS_TEXT = ["name", "group", "label"];

export interface ModelParts extends Layer {
  hiddenLayers?: Layer[];
  classes: Label[];
  encoding: Encoding;
  objective: Objective;
  report: FitReport;
}

interface SavedLayer {
  /** Empty in a compact model, which has `rounded`. */
  weights: number[];
  intercepts: number[];
  rounded?: RoundedWeights;
}

export interface SavedModel extends SavedLayer, Pick<ModelParts, "classes" | "encoding" | "objective"> {
  format: typeof FORMAT;
  version: number;
  hiddenLayers?: SavedLayer[];
  /** As `FitReport`, with NaN and the infinities, which JSON lacks, as strings. */
  report: object;
}

type Change = (key: string, value: unknown) => unknown;

function copy<T>(value: T, replacer?: Change, reviver?: Change): T {
  return JSON.parse(JSON.stringify(value, replacer), reviver);
}

function saveLayer(layer: Layer): SavedLayer {
  const { intercepts, rounded } = layer;
  const weights = rounded ? { weights: [], rounded: copy(rounded) } : { weights: Array.from(layer.weights) };
  return { intercepts: Array.from(intercepts), ...weights };
}

export function save(model: ModelParts): SavedModel {
  const { classes, encoding, objective, hiddenLayers = [], report } = model;
  return {
    format: FORMAT,
    version: VERSION,
    ...copy({ classes, encoding, objective }),
    ...(hiddenLayers.length > 0 && { hiddenLayers: hiddenLayers.map(saveLayer) }),
    ...saveLayer(model),
    report: copy(report, (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
    ),
  };
}

function checkShape(saved: unknown): asserts saved is SavedModel {
  const object = expecting("an object", isObject);
  const layer = { intercepts: arrayOf(finite), weights: arrayOf(finite) };
  const rounded = record({
    columns: count,
    bits: count,
    steps: arrayOf(nonNegative),
    places: text,
    entries: text,
    checksum: finite,
  });
  const groups = record(
    { byClass: flag, balanced: flag },
    { columns: arrayOf(text), verbatim: arrayOf(text) },
  );
  const objective = {
    loss: oneOf(Object.keys(losses)),
    robustness: nonNegative,
    // Options may leave a parameter to its default, but a saved model states each.
    uncertainty: checkKindIn(uncertaintySets, true),
    regularizer: checkKindIn(penalties, true),
    intercept: flag,
  };
  record(
    {
      format: text,
      version: oneOf([1, 2, VERSION]),
      classes: arrayOf((label, name) => /^(string|boolean)/.test(typeof label) || finite(label, name)),
      encoding: checkEncoding,
      objective: record(objective, { classWeights: arrayOf(nonNegative), groups }),
      ...layer,
      report: object,
    },
    { hiddenLayers: arrayOf(record(layer, { rounded })), rounded },
  )(saved, "model");

  const { report } = saved as ModelParts;
  text(report.status, "report.status");
  arrayOf(text)(report.notes, "report.notes");
  arrayOf(object)(report.history, "report.history");
}

function checkLength(name: string, list: unknown[] | undefined, length: number): void {
  if (list && list.length !== length) throw new Error(`${name} has ${list.length} entries, not ${length}`);
}

function checkClasses({ classes, objective, intercepts }: SavedModel): void {
  const distinct = new Set(classes).size;
  const expected = { numbers: 0, pairs: 2, classes: Math.max(2, distinct) }[lossOf(objective.loss).labels];
  checkLength("classes", classes, expected);
  checkLength("the set of classes", [...new Set(classes)], classes.length);
  checkLength("classWeights", objective.classWeights, distinct);
  checkLength("intercepts", intercepts, distinct > 2 ? distinct : 1);
}

/** The hidden layers and then the output layer. Each must fit the one before it, and the first the encoded columns. */
function loadLayers(saved: SavedModel): Layer[] {
  const layers = [...(saved.hiddenLayers ?? []), saved];
  return layers.map(({ weights, intercepts, rounded }, k) => {
    const place = k < layers.length - 1 ? `hiddenLayers[${k}].` : "";
    if (intercepts.length === 0) throw new Error(`${place}intercepts has 0 units`);
    const inputs = layers[k - 1]?.intercepts.length ?? saved.encoding.columns;
    checkLength(`${place}weights`, weights, rounded ? 0 : intercepts.length * inputs);
    if (rounded && rounded.columns !== inputs)
      throw new Error(`${place}rounded has ${rounded.columns} columns, not ${inputs}`);
    const own = rounded
      ? { rounded: { ...rounded, steps: [...rounded.steps] } }
      : { weights: new Float64Array(weights) };
    return { ...own, intercepts: new Float64Array(intercepts) } as Layer;
  });
}

function read(json: unknown): ModelParts {
  const given = ArrayBuffer.isView(json) ? textDecoder().decode(json as Uint8Array) : json;
  const parsed = typeof given === "string" ? JSON.parse(given.trim()) : given;
  // `structuredClone` and `postMessage` keep a model's fields, and lose its class.
  const saved = ArrayBuffer.isView(parsed?.intercepts) && !parsed.format ? save(parsed) : parsed;
  if (saved?.format !== FORMAT) throw new Error(`it lacks "format": "${FORMAT}", so it is not a sreda model`);
  if (saved.version > VERSION) {
    throw new Error(`its version, ${show(saved.version)}, is newer than ${VERSION}; upgrade sreda`);
  }
  checkShape(saved);
  const { classes, encoding, objective } = saved;
  checkClasses(saved);
  const hiddenLayers = loadLayers(saved);
  return {
    ...(hiddenLayers.pop() as Layer),
    hiddenLayers,
    // What was parsed here belongs to no one else, and a vocabulary is slow to copy.
    ...(saved === given ? copy({ classes, encoding, objective }) : { classes, encoding, objective }),
    report: copy(saved.report as FitReport, undefined, (key, value) =>
      !USERS_TEXT.includes(key) && ["NaN", "Infinity", "-Infinity"].includes(value as string)
        ? Number(value)
        : value,
    ),
  };
}

/** `build` makes the model, which unpacks any rounded weights and may find them damaged. */
export function load<T>(json: unknown, build: (parts: ModelParts) => T): T {
  try {
    return build(read(json));
  } catch (cause) {
    const reason = cause instanceof SyntaxError ? "it is cut short or is not JSON" : (cause as Error).message;
    throw new SredaError("INVALID_MODEL", `cannot load the model: ${reason}`, { cause });
  }
}
