import { asDataset, type Data, type Label } from "../data/dataset.ts";
import { type Encoding, encodeBlocks } from "../data/encoding.ts";
import { withKinds } from "../data/saved-encoding.ts";
import { encodedNames } from "../data/table/table-encoding.ts";
import { SredaError } from "../errors.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { type Loss, lossOf } from "../objective/losses/losses.ts";
import type { Objective } from "../objective/objective.ts";
import { evaluate, type Metrics, worstCaseWeights } from "./evaluate.ts";
import type { GroupOptions } from "./groups.ts";
import { type Layer, lastHiddenValues } from "./network.ts";
import type { FitReport } from "./report.ts";
import { load, type ModelParts, type SavedModel, save } from "./saved.ts";
import { chosenClass, linearScores, scoreRows } from "./scores.ts";

function refuse(loss: Loss, what: string): never {
  throw new SredaError(
    "UNSUPPORTED",
    `the loss "${loss}" gives no ${what}; decisionFunction gives its scores`,
  );
}

/** JSON has no −0, and a saved model must equal its original. */
function removeNegativeZeros(values: Float64Array): void {
  for (let j = 0; j < values.length; j++) if (Object.is(values[j], -0)) values[j] = 0;
}

/** A fitted model, whose predictions have the type `L`. It is plain data, and predicts without WebAssembly. */
export class Model<L extends Label = Label> {
  /** Outputs × columns, row-major. There is one output for two classes and for regression. */
  declare readonly weights: Float64Array;
  /** One for each output. */
  declare readonly intercepts: Float64Array;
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
    Object.assign(this, parts, {
      encoding: withKinds(parts.encoding),
      hiddenLayers: parts.hiddenLayers ?? [],
    });
    for (const { weights, intercepts } of [...this.hiddenLayers, this]) {
      removeNegativeZeros(weights);
      removeNegativeZeros(intercepts);
    }
  }

  /** Takes what `toJSON` returned, or its JSON as text or bytes. */
  static fromJSON(json: unknown): Model {
    return new Model(load(json));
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
    const { weights, intercepts, hiddenLayers, encoding } = this;
    const encoded = encodeBlocks(asDataset(data).features, encoding);
    return scoreRows(encoded, intercepts.length, (block) =>
      linearScores(lastHiddenValues(block, hiddenLayers), weights, intercepts),
    );
  }

  /** One of `classes` for each row, or a number for regression. */
  predict(data: Data): L[] {
    const { classes } = this;
    const outputs = this.intercepts.length;
    const scores = this.decisionFunction(data);
    if (classes.length === 0) return Array.from(scores) as L[];
    return Array.from(
      { length: scores.length / outputs },
      (_, i) => classes[chosenClass(scores, outputs, i)],
    );
  }

  /** For each row, the probability of each of `classes`. */
  predictProba(data: Data): number[][] {
    const { classes, objective } = this;
    if (!lossOf(objective.loss).givesProbabilities) refuse(objective.loss, "probabilities");
    const losses = classLosses(this.decisionFunction(data), this.intercepts.length);
    return Array.from({ length: losses.length / classes.length }, (_, i) =>
      classes.map((_, k) => Math.exp(-losses[i * classes.length + k])),
    );
  }

  /** A table or records may hold the label under the name that it had in training. The options default to the fit's. */
  evaluate(data: Data, options: GroupOptions = {}): Metrics {
    const dataset = asDataset(data);
    // As a callback of `map`, this is passed an index.
    return evaluate(
      this,
      dataset,
      this.decisionFunction(dataset),
      typeof options === "number" ? {} : options,
    );
  }

  /** The adversary's weight for each row. They sum to 1; a row with no label or no weight has 0. */
  worstCaseWeights(data: Data): Float64Array {
    const { loss } = this.objective;
    if (!lossOf(loss).rowLosses) refuse(loss, "worst-case weights");
    const dataset = asDataset(data);
    return worstCaseWeights(this, dataset, this.decisionFunction(dataset));
  }
}
