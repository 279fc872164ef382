// A warm start: whether a model suits the data, and its coefficients for the data's columns.
import { listOf } from "../../data/table/table.ts";
import type { TrainingData } from "../../data/training.ts";
import { SredaError } from "../../errors.ts";
import type { ModelParts } from "../../model/saved.ts";
import type { Coefficients } from "../../predictors/linear/coordinates.ts";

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
export function alignCoefficients(
  model: ModelParts,
  { encoding }: TrainingData,
  intercept: boolean,
): Coefficients {
  const { columns } = encoding;
  const outputs = model.intercepts.length;
  const width = model.encoding.columns;
  const shift = Number(encoding.indexBase) - Number(model.encoding.indexBase) || 0;
  const weights = new Float64Array(outputs * columns);
  for (let k = 0; k < outputs; k++) {
    for (let j = Math.max(0, -shift); j < Math.min(columns, width - shift); j++)
      weights[k * columns + j] = model.weights[k * width + j + shift];
  }
  return { weights, intercepts: intercept ? model.intercepts : new Float64Array(outputs) };
}
