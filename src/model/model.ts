import { asDataset, type Dataset, type Features, invalidData, type Label } from "../data/dataset.ts";
import { type Encoding, encodeFeatures } from "../data/encoding.ts";
import { encodedNames } from "../data/table/table-encoding.ts";
import { SredaError } from "../errors.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { type Loss, lossOf } from "../objective/losses/losses.ts";
import type { Objective } from "../objective/objective.ts";
import { worstCase } from "../objective/uncertainty/sets.ts";
import { argmax } from "../vector.ts";
import { classMetrics, lossMetrics, type Metrics, regressionMetrics } from "./metrics.ts";
import type { FitReport } from "./report.ts";
import { load, type ModelParts, type SavedModel, save } from "./saved.ts";
import { classScores, linearScores } from "./scores.ts";
import { readTruth } from "./truth.ts";

function refuse(loss: Loss, what: string): never {
  throw new SredaError(
    "UNSUPPORTED",
    `the loss "${loss}" gives no ${what}; decisionFunction gives its scores`,
  );
}

/** The scores, targets, weights and losses of the rows that count. */
function assess(model: Model, data: Dataset | Features) {
  const dataset = asDataset(data);
  const all = classScores(model.decisionFunction(dataset), model.intercepts.length);
  const truth = readTruth(dataset, all.length, model.classes, model.encoding);
  const scores = truth.rows.map((i) => all[i]);
  const { rowLoss } = lossOf(model.objective.loss);
  const losses = rowLoss
    ? truth.targets.map((target, i) => Math.min(rowLoss(scores[i], target), Number.MAX_VALUE))
    : [];
  return { count: all.length, truth, scores, losses };
}

/** A fitted linear model. It is plain data, and predicts without WebAssembly. */
export class Model {
  /** Outputs × columns, row-major. There is one output for two classes and for regression. */
  declare readonly weights: Float64Array;
  /** One for each output. */
  declare readonly intercepts: Float64Array;
  /** The labels, ascending; of two, the second is the positive one. Empty for regression. */
  declare readonly classes: Label[];
  /** How features become the columns of `weights`. */
  declare readonly encoding: Encoding;
  declare readonly objective: Objective;
  declare readonly report: FitReport;

  /** Models come from `fit` and `Model.fromJSON`. */
  constructor(parts: ModelParts) {
    // JSON has no −0. Adding 0 removes it, so that a saved model equals its original.
    const plain = (values: Float64Array) => values.map((value) => value + 0);
    Object.assign(this, parts, { weights: plain(parts.weights), intercepts: plain(parts.intercepts) });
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

  /** The raw scores w·x + b: rows × outputs, row-major. */
  decisionFunction(data: Dataset | Features): Float64Array {
    return linearScores(
      encodeFeatures(asDataset(data).features, this.encoding),
      this.weights,
      this.intercepts,
    );
  }

  /** One of `classes` for each row, or a number for regression. */
  predict(data: Dataset | Features): Label[] {
    const { classes, intercepts } = this;
    const scores = this.decisionFunction(data);
    if (intercepts.length > 1)
      return classScores(scores, intercepts.length).map((row) => classes[argmax(row)]);
    return Array.from(scores, (score) => (classes.length ? classes[Number(score > 0)] : score));
  }

  /** For each row, the probability of each of `classes`. */
  predictProba(data: Dataset | Features): number[][] {
    if (!lossOf(this.objective.loss).givesProbabilities) refuse(this.objective.loss, "probabilities");
    return classScores(this.decisionFunction(data), this.intercepts.length).map((row) =>
      classLosses(row).map((loss) => Math.exp(-loss)),
    );
  }

  /** A table or records may hold the label under the name that it had in training. */
  evaluate(data: Dataset | Features): Metrics {
    const { truth, scores, losses } = assess(this, data);
    const { labels, givesProbabilities } = lossOf(this.objective.loss);
    if (labels === "numbers") {
      return regressionMetrics(
        scores.map((row) => row[1]),
        losses,
        truth,
      );
    }
    return { ...classMetrics(scores, truth), ...(givesProbabilities && lossMetrics(losses, truth)) };
  }

  /** The adversary's weight for each row. They sum to 1; a row with no label or no weight has 0. */
  worstCaseWeights(data: Dataset | Features): Float64Array {
    const { loss, classWeights, robustness, uncertainty } = this.objective;
    if (lossOf(loss).adversary) refuse(loss, "worst-case weights");
    const { count, truth, losses } = assess(this, data);
    const centre = truth.weights.map((weight, i) => weight * (classWeights?.[truth.targets[i]] ?? 1));
    const counts = (_: number, i: number) => centre[i] > 0;
    const rows = truth.rows.filter(counts);
    if (rows.length === 0) invalidData("every row's class has weight 0");
    const y = new Float64Array(count);
    worstCase(losses.filter(counts), centre.filter(counts), robustness, uncertainty).forEach((weight, i) => {
      y[rows[i]] = weight;
    });
    return y;
  }
}
