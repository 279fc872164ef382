import { expecting } from "../checks.ts";
import type { Data, Label } from "../data/dataset.ts";
import { datasetFor, type Encoding, encodeBlocks } from "../data/encoding.ts";
import { withKinds } from "../data/saved-encoding.ts";
import { encodeRecord } from "../data/table/encode-record.ts";
import { encodedNames } from "../data/table/table-encoding.ts";
import { SredaError } from "../errors.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { type Loss, lossOf } from "../objective/losses/losses.ts";
import type { Objective } from "../objective/objective.ts";
import { evaluate, type Metrics, worstCaseWeights } from "./evaluate.ts";
import { type Explanation, explanations } from "./explain.ts";
import type { GroupOptions } from "./groups.ts";
import { addLazyWeights, type Layer, type RoundedWeights } from "./layer.ts";
import type { FitReport } from "./report.ts";
import { load, type ModelParts, type SavedModel, save } from "./saved.ts";
import { chosenClass, scoreRows } from "./scores.ts";

function refuse(loss: Loss, what: string): never {
  throw new SredaError(
    "UNSUPPORTED",
    `the loss "${loss}" gives no ${what}; decisionFunction gives its scores`,
  );
}

export function checkProbabilities({ objective: { loss } }: ModelParts): void {
  if (!lossOf(loss).givesProbabilities) refuse(loss, "probabilities");
}

/** Not by `instanceof`, since a program may hold two copies of the package. */
export const checkModel = /* @__PURE__ */ expecting(
  "a Model",
  (model) => typeof (model as Model)?.decisionFunction === "function",
);

/** Gives the model its parts, with each array of numbers as `take` returns it. */
function assemble(model: Model, parts: ModelParts, take: (values: Float64Array) => Float64Array): Model {
  const hiddenLayers = (parts.hiddenLayers ?? []).map((layer) => ({ ...layer }));
  Object.assign(model, parts, { encoding: withKinds(parts.encoding), hiddenLayers });
  const own = (given: Float64Array) => {
    const values = take(given);
    // JSON has no −0. Adding 0 removes it, so that a saved model equals its original.
    for (let j = 0; j < values.length; j++) values[j] += 0;
    return values;
  };
  for (const layer of [...hiddenLayers, model] as Layer[]) {
    layer.intercepts = own(layer.intercepts);
    if (layer.weights) {
      layer.weights = own(layer.weights);
      delete layer.rounded;
    } else addLazyWeights(layer);
  }
  return model;
}

/** `new Model(parts)` for arrays that nothing else holds, which need no copy. */
export function modelOwning(parts: ModelParts): Model {
  return assemble(Object.create(Model.prototype), parts, (values) => values);
}

/** A fitted model, whose predictions have the type `L`. It is plain data, and predicts without WebAssembly. */
export class Model<L extends Label = Label> {
  /** Outputs × columns, row-major. There is one output for two classes and for regression. */
  declare readonly weights: Float64Array;
  /** One for each output. */
  declare readonly intercepts: Float64Array;
  /** What a compact model holds in place of `weights`, which it builds only if they are read. */
  declare readonly rounded?: RoundedWeights;
  /** A network's layers before the output layer, which `weights` and `intercepts` then are. Empty for a linear model. */
  declare readonly hiddenLayers: Layer[];
  /** The labels, ascending; of two, the second is the positive one. Empty for regression. */
  declare readonly classes: L[];
  /** How features become the columns of `weights`. */
  declare readonly encoding: Encoding;
  declare readonly objective: Objective;
  declare readonly report: FitReport;

  /** Models come from `fit` and `Model.fromJSON`. */
  constructor(parts: ModelParts) {
    assemble(this, parts, (values) => new Float64Array(values));
  }

  /** Takes what `toJSON` returned, its JSON as text or bytes, or a model that was cloned or posted. */
  static fromJSON(json: unknown): Model {
    return load(json, modelOwning);
  }

  toJSON(): SavedModel {
    return save(this);
  }

  /** A name for each column of `weights`: "age" or "sex=male" for a table, else the column's index. */
  get featureNames(): string[] {
    const { table, columns, indexBase = 0 } = this.encoding;
    return table ? encodedNames(table) : Array.from({ length: columns }, (_, j) => String(j + indexBase));
  }

  /** The raw scores: rows × outputs, row-major. */
  decisionFunction(data: Data): Float64Array {
    const { encoding } = this;
    const record = encoding.table && encodeRecord(data, encoding.table);
    const encoded = record
      ? { rows: 1, blocks: [record] }
      : encodeBlocks(datasetFor(data, encoding).features, encoding);
    return scoreRows(encoded, this.hiddenLayers, this);
  }

  /** One of `classes` for each row, or a number for regression. */
  predict(data: Data): L[] {
    const { classes } = this;
    const outputs = this.intercepts.length;
    const scores = this.decisionFunction(data);
    // `Array.from` would take a sixth of the time of one record.
    const predictions = new Array(scores.length / outputs);
    for (let i = 0; i < predictions.length; i++)
      predictions[i] = classes[chosenClass(scores, outputs, i)] ?? scores[i];
    return predictions;
  }

  /** For each row, the probability of each of `classes`. A robust fit's are too timid, until `calibrate` mends them. */
  predictProba(data: Data): number[][] {
    const { classes } = this;
    checkProbabilities(this);
    const losses = classLosses(this.decisionFunction(data), this.intercepts.length);
    return Array.from({ length: losses.length / classes.length }, (_, i) =>
      classes.map((_, k) => Math.exp(-losses[i * classes.length + k])),
    );
  }

  /** Why each row got its score. For linear models only. */
  explain(data: Data): Explanation<L>[] {
    return [...explanations<L>(this, data)];
  }

  /** A table or records may hold the label under the name that it had in training. The options default to the fit's. */
  evaluate(data: Data, options: GroupOptions = {}): Metrics {
    // As a callback of `map`, this is passed an index.
    return evaluate(this, data, typeof options === "number" ? {} : options);
  }

  /** The adversary's weight for each row. They sum to 1; a row with no label or no weight has 0. */
  worstCaseWeights(data: Data): Float64Array {
    const { loss } = this.objective;
    if (!lossOf(loss).rowLosses) refuse(loss, "worst-case weights");
    return worstCaseWeights(this, data);
  }
}
