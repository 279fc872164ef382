import {
  arrayOf,
  type Check,
  count,
  expecting,
  flag,
  isObject,
  nonNegative,
  oneOf,
  positive,
  record,
} from "../checks.ts";
import type { Label } from "../data/dataset.ts";
import type { Encoding } from "../data/encoding.ts";
import { encodedNames } from "../data/table/table-encoding.ts";
import { SredaError, show } from "../errors.ts";
import { checkKindIn } from "../objective/descriptor.ts";
import { losses, lossOf } from "../objective/losses/losses.ts";
import type { Objective } from "../objective/objective.ts";
import { penalties } from "../objective/penalties/penalties.ts";
import { uncertaintySets } from "../objective/uncertainty/sets.ts";
import type { FitReport } from "./report.ts";

const FORMAT = "sreda-model";
const VERSION = 1;

export interface ModelParts {
  weights: Float64Array;
  intercepts: Float64Array;
  classes: Label[];
  encoding: Encoding;
  objective: Objective;
  report: FitReport;
}

export interface SavedModel extends Omit<ModelParts, "weights" | "intercepts" | "report"> {
  format: typeof FORMAT;
  version: number;
  weights: number[];
  intercepts: number[];
  /** As `FitReport`, with NaN and the infinities, which JSON lacks, as strings. */
  report: object;
}

function copy<T>(value: T, replacer?: (key: string, value: unknown) => unknown): T {
  return JSON.parse(JSON.stringify(value, replacer));
}

export function save({ classes, encoding, objective, intercepts, weights, report }: ModelParts): SavedModel {
  return {
    format: FORMAT,
    version: VERSION,
    ...copy({ classes, encoding, objective }),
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
  const input: Check = (value, name) =>
    (isObject(value) && "categories" in value
      ? record({ name: text, categories: arrayOf(text) }, { optional: flag })
      : record({ name: text, mean: finite, scale: positive }, { optional: flag, lenient: flag }))(
      value,
      name,
    );
  const table = record({ names: arrayOf(text), named: flag, inputs: arrayOf(input) }, { label: text });
  const objective = {
    loss: oneOf(Object.keys(losses)),
    robustness: nonNegative,
    // Options may leave a parameter to its default, but a saved model states each.
    uncertainty: checkKindIn(uncertaintySets, true),
    regularizer: checkKindIn(penalties, true),
    intercept: flag,
  };
  record({
    format: text,
    version: oneOf([VERSION]),
    classes: arrayOf((label, name) => /^(string|boolean)/.test(typeof label) || finite(label, name)),
    encoding: record({ columns: count }, { indexBase: oneOf([0, 1]), table }),
    objective: record(objective, { classWeights: arrayOf(nonNegative) }),
    intercepts: arrayOf(finite),
    weights: arrayOf(finite),
    report: object,
  })(saved, "model");

  const { report } = saved as ModelParts;
  text(report.status, "report.status");
  arrayOf(text)(report.notes, "report.notes");
  arrayOf(object)(report.history, "report.history");
}

function checkSizes({ classes, encoding, objective, intercepts, weights }: SavedModel): void {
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
  expect("weights", weights, outputs * encoding.columns);
  expect("the table's encoding", encoding.table && encodedNames(encoding.table), encoding.columns);
}

function read(json: unknown): ModelParts {
  const given = json instanceof Uint8Array ? new TextDecoder().decode(json) : json;
  const saved = typeof given === "string" ? JSON.parse(given.trim()) : given;
  if (saved?.format !== FORMAT) throw new Error(`it lacks "format": "${FORMAT}", so it is not a sreda model`);
  if (saved.version > VERSION) {
    throw new Error(`its version, ${show(saved.version)}, is newer than ${VERSION}; upgrade sreda`);
  }
  checkShape(saved);
  checkSizes(saved);
  const { classes, encoding, objective } = saved;
  return {
    ...copy({ classes, encoding, objective }),
    weights: Float64Array.from(saved.weights),
    intercepts: Float64Array.from(saved.intercepts),
    report: JSON.parse(JSON.stringify(saved.report), (_, value) =>
      ["NaN", "Infinity", "-Infinity"].includes(value) ? Number(value) : value,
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
