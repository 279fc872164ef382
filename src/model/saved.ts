import { arrayOf, expecting, flag, isObject, nonNegative, oneOf, record } from "../checks.ts";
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
import { type Layer, loadLayers, type SavedLayer, saveLayers } from "./network.ts";
import type { FitReport } from "./report.ts";

const FORMAT = "sreda-model";
/** Version 2 only adds fields, so a version 1 model is read as it stands. */
const VERSION = 2;

/** Fields of the report whose text may spell a number and must stay text. */
const USERS_TEXT = ["name", "group", "label"];

export interface ModelParts {
  weights: Float64Array;
  intercepts: Float64Array;
  hiddenLayers?: Layer[];
  classes: Label[];
  encoding: Encoding;
  objective: Objective;
  report: FitReport;
}

export interface SavedModel extends Omit<ModelParts, "weights" | "intercepts" | "hiddenLayers" | "report"> {
  format: typeof FORMAT;
  version: number;
  weights: number[];
  intercepts: number[];
  hiddenLayers?: SavedLayer[];
  /** As `FitReport`, with NaN and the infinities, which JSON lacks, as strings. */
  report: object;
}

function copy<T>(value: T, replacer?: (key: string, value: unknown) => unknown): T {
  return JSON.parse(JSON.stringify(value, replacer));
}

export function save(model: ModelParts): SavedModel {
  const { classes, encoding, objective, hiddenLayers = [], intercepts, weights, report } = model;
  return {
    format: FORMAT,
    version: VERSION,
    ...copy({ classes, encoding, objective }),
    ...(hiddenLayers.length > 0 && { hiddenLayers: saveLayers(hiddenLayers) }),
    intercepts: Array.from(intercepts),
    weights: Array.from(weights),
    report: copy(report, (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
    ),
  };
}

function checkShape(saved: unknown): asserts saved is SavedModel {
  const finite = expecting("a finite number", Number.isFinite);
  const text = expecting("a string", (value) => typeof value === "string");
  const object = expecting("an object", isObject);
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
      version: oneOf([1, VERSION]),
      classes: arrayOf((label, name) => /^(string|boolean)/.test(typeof label) || finite(label, name)),
      encoding: checkEncoding,
      objective: record(objective, { classWeights: arrayOf(nonNegative), groups }),
      intercepts: arrayOf(finite),
      weights: arrayOf(finite),
      report: object,
    },
    { hiddenLayers: arrayOf(object) },
  )(saved, "model");

  const { report } = saved as ModelParts;
  text(report.status, "report.status");
  arrayOf(text)(report.notes, "report.notes");
  arrayOf(object)(report.history, "report.history");
}

function checkSizes({ classes, objective, intercepts, weights }: SavedModel, inputs: number): void {
  const { loss, classWeights } = objective;
  const distinct = new Set(classes).size;
  const outputs = distinct > 2 ? distinct : 1;
  const expect = (name: string, list: unknown[] | undefined, length: number) => {
    if (list && list.length !== length) throw new Error(`${name} has ${list.length} entries, not ${length}`);
  };
  expect("classes", classes, { numbers: 0, pairs: 2, classes: Math.max(2, distinct) }[lossOf(loss).labels]);
  expect("the set of classes", [...new Set(classes)], classes.length);
  expect("classWeights", classWeights, distinct);
  expect("intercepts", intercepts, outputs);
  expect("weights", weights, outputs * inputs);
}

function read(json: unknown): ModelParts {
  const given = ArrayBuffer.isView(json) ? textDecoder().decode(json as Uint8Array) : json;
  const saved = typeof given === "string" ? JSON.parse(given.trim()) : given;
  if (saved?.format !== FORMAT) throw new Error(`it lacks "format": "${FORMAT}", so it is not a sreda model`);
  if (saved.version > VERSION) {
    throw new Error(`its version, ${show(saved.version)}, is newer than ${VERSION}; upgrade sreda`);
  }
  checkShape(saved);
  const { classes, encoding, objective } = saved;
  const hiddenLayers = loadLayers(saved.hiddenLayers, encoding.columns);
  checkSizes(saved, hiddenLayers[hiddenLayers.length - 1]?.intercepts.length ?? encoding.columns);
  return {
    ...copy({ classes, encoding, objective }),
    hiddenLayers,
    weights: Float64Array.from(saved.weights),
    intercepts: Float64Array.from(saved.intercepts),
    report: JSON.parse(JSON.stringify(saved.report), (key, value) =>
      !USERS_TEXT.includes(key) && ["NaN", "Infinity", "-Infinity"].includes(value) ? Number(value) : value,
    ),
  };
}

export function load(json: unknown): ModelParts {
  try {
    return read(json);
  } catch (cause) {
    const reason = cause instanceof SyntaxError ? "it is cut short or is not JSON" : (cause as Error).message;
    throw new SredaError("INVALID_MODEL", `cannot load the model: ${reason}`, { cause });
  }
}
