import type { Label } from "../../data/dataset.ts";
import { cellKey } from "../../data/table/cells.ts";
import { listOf } from "../../data/table/table.ts";
import type { TrainingData } from "../../data/training.ts";
import { SredaError } from "../../errors.ts";
import { hiddenWidths } from "../../model/layer.ts";
import type { ModelParts } from "../../model/saved.ts";

/** By meaning, since a model with the classes 0 and 1 can start a fit on "0" and "1". */
function areSameClasses(a: Label[], b: Label[]): boolean {
  return a.length === b.length && a.every((label, k) => cellKey(label) === cellKey(b[k]));
}

function findMismatch(
  model: ModelParts,
  { classes, encoding, matrix }: TrainingData,
  hidden: readonly number[],
): string | undefined {
  const describe = (labels: Label[]) =>
    labels.length ? `the classes ${listOf(labels)}` : "a numeric target";
  if (!areSameClasses(model.classes, classes))
    return `on ${describe(model.classes)}, but this fit has ${describe(classes)}`;
  const widths = hiddenWidths(model);
  if (widths.join() !== hidden.join())
    return `with hidden: [${widths.join(", ")}], but this fit has hidden: [${hidden.join(", ")}]`;
  if (encoding.table) return model.encoding.table ? undefined : "on a matrix, but the data is a table";
  if (matrix.sparse || model.encoding.columns === encoding.columns) return undefined;
  return `on ${model.encoding.columns} columns, but the data has ${encoding.columns}`;
}

export function checkWarmStart(model: ModelParts, data: TrainingData, hidden: readonly number[] = []): void {
  const mismatch = findMismatch(model, data, hidden);
  if (mismatch) throw new SredaError("INVALID_OPTION", `warmStart was fitted ${mismatch}`);
}
