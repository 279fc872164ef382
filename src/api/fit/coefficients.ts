// Between a solver's x, which keeps each column's outputs together, and a model's rows of weights.
import { listOf } from "../../data/table/table.ts";
import type { TrainingData } from "../../data/training.ts";
import { SredaError } from "../../errors.ts";
import type { ModelParts } from "../../model/saved.ts";
import type { Layout } from "../../wasm/linear/layout.ts";

type Coefficients = Pick<ModelParts, "weights" | "intercepts">;

export function readCoefficients(
  x: Float64Array,
  { columns, outputs, stride }: Layout,
  intercept: boolean,
): Coefficients {
  const weights = new Float64Array(outputs * columns);
  const intercepts = new Float64Array(outputs);
  for (let k = 0; k < outputs; k++) {
    for (let j = 0; j < columns; j++) weights[k * columns + j] = x[j * stride + k];
    if (intercept) intercepts[k] = x[columns * stride + k];
  }
  return { weights, intercepts };
}

export function checkWarmStart(model: ModelParts, { classes, encoding, matrix }: TrainingData): void {
  const describe = (labels: ModelParts["classes"]) =>
    labels.length ? `the classes ${listOf(labels)}` : "a numeric target";
  let mismatch: string | undefined;
  if (JSON.stringify(model.classes) !== JSON.stringify(classes)) {
    mismatch = `${describe(model.classes)}, but this fit has ${describe(classes)}`;
  } else if (encoding.table && !model.encoding.table) mismatch = "a matrix, but the data is a table";
  else if (!matrix.sparse && model.encoding.columns !== encoding.columns) {
    mismatch = `${model.encoding.columns} columns, but the data has ${encoding.columns}`;
  }
  if (mismatch) throw new SredaError("INVALID_OPTION", `warmStart was fitted on ${mismatch}`);
}

/** Sparse data may be wider or narrower than the model, or count its columns from another base. */
export function writeCoefficients(
  model: ModelParts,
  { encoding }: TrainingData,
  { columns, outputs, stride }: Layout,
  intercept: boolean,
  x: Float64Array,
): void {
  const width = model.encoding.columns;
  const shift = Number(encoding.indexBase) - Number(model.encoding.indexBase) || 0;
  for (let k = 0; k < outputs; k++) {
    for (let j = Math.max(0, -shift); j < Math.min(columns, width - shift); j++) {
      x[j * stride + k] = model.weights[k * width + j + shift];
    }
    if (intercept) x[columns * stride + k] = model.intercepts[k];
  }
}
