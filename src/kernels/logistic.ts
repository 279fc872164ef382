import { fields, flag } from "../checks.ts";
import { checkLength, type Labels } from "../data/dataset.ts";
import { checkMatrix, type Matrix } from "../data/matrix/matrix.ts";
import { classTargets } from "../data/targets.ts";
import { invalidData, show } from "../errors.ts";
import { logisticFitting } from "../objective/losses/logistic.ts";
import { Batch } from "../wasm/batch.ts";
import { planLayout } from "../wasm/linear/layout.ts";
import { Rows } from "../wasm/linear/rows.ts";
import type { StorageKind } from "../wasm/linear/storage.ts";
import { Threshold } from "../wasm/threshold.ts";
import { arenaFor, type VectorKernels, vectorKernels } from "./vectors.ts";

/** L(x) = (1/n)·Σ weightᵢ·log(1 + exp(−tᵢ·aᵢ·x)). A vector has an entry for each column, then the intercept. */
export interface LogisticKernels extends VectorKernels {
  readonly storage: StorageKind;
  /** Entry k of `weights` and `losses` belongs to row order[k]. Sparse rows are stored by length, for speed. */
  readonly order: Int32Array;
  /** All 1 at first. Write to it to reweight the rows. */
  readonly weights: Float64Array;
  /** Each row's unweighted loss at the last `lossAndGradient`. */
  readonly losses: Float64Array;
  /** Returns L(x), and writes ∇L(x) to `out`. */
  lossAndGradient(out: Float64Array, x: Float64Array): number;
  /** out = ∇²L·v, at the x of the last `lossAndGradient`. */
  hessianTimes(out: Float64Array, v: Float64Array): void;
  /** The SARAH step: v += the mean over the rows in `batch` of their gradient at x less that at `before`. */
  sarahUpdate(v: Float64Array, x: Float64Array, before: Float64Array, batch: ArrayLike<number>): void;
}

/** Copies the data in, once. Of its two classes the second is t = +1. */
export function createLogisticKernels(
  data: { features: Matrix; labels: Labels },
  options: { intercept?: boolean } = {},
): LogisticKernels {
  fields({ intercept: flag })(options, "options");
  const { intercept = false } = options;
  const matrix = checkMatrix(data?.features);
  if (matrix.rows === 0) invalidData("there are no rows");
  const { targets, classes } = classTargets(
    checkLength(data.labels, "labels", matrix.rows),
    (i) => `row ${i}`,
  );
  if (classes.length > 2)
    invalidData(`the logistic kernels need two classes, and the labels have ${classes.length}`);

  const layout = planLayout(matrix, 1);
  const arena = arenaFor(layout.length, layout.bytes);
  const rows = new Rows(arena, {
    matrix,
    layout,
    intercept,
    ...logisticFitting.forKernel(targets, 2),
  });
  const { order, weights, losses, ratios } = rows.values;
  const sampled = new Batch(arena, rows.values, { kind: "Clipped", threshold: new Threshold(arena, 0) });
  const noY = new Float64Array(0);
  const { kernels, own } = vectorKernels(arena, layout.length);
  const places = new Int32Array(layout.rows);
  for (let k = 0; k < places.length; k++) places[order[k]] = k;
  ratios.fill(1);
  let curved = false;

  function apart(out: Float64Array, input: Float64Array): Float64Array {
    if (own(out) === own(input)) invalidData("this kernel cannot write to the vector that it reads");
    return out;
  }

  return {
    ...kernels,
    storage: layout.storage.kind,
    order: order.slice(),
    weights,
    losses,
    lossAndGradient(out, x) {
      rows.gradient(apart(out, x), ratios, 0, x);
      curved = false;
      return rows.vectors.dot(weights, losses) / layout.rows;
    },
    hessianTimes(out, v) {
      if (!curved) rows.storeCurvatures();
      curved = true;
      rows.hessianTimes(v, apart(out, v));
    },
    sarahUpdate(v, x, before, batch) {
      apart(apart(v, x), before);
      for (let t = 0; t < batch.length; t++) {
        if (places[batch[t]] === undefined)
          invalidData(`batch: ${show(batch[t])} is not a row from 0 to ${layout.rows - 1}`);
      }
      let next = 0;
      const nextRow = () => places[batch[next++]];
      while (next < batch.length) {
        sampled.fill(batch.length - next, nextRow);
        rows.addSampled(sampled, 1 / batch.length, { x, y: noY }, { x: before, y: noY }, { x: v, y: noY });
      }
    },
  };
}
