import { invalidData } from "../../errors.ts";
import type { Vector } from "../../vector.ts";
import { dualBytes } from "../../wasm/linear/dual.ts";
import { type Layout, planLayout } from "../../wasm/linear/layout.ts";
import { Rows } from "../../wasm/linear/rows.ts";
import type { Predictor, PredictorPlan, TrainingRows } from "../predictor.ts";
import { centreColumns } from "./centring.ts";
import { Coordinates } from "./coordinates.ts";
import { formedBytes } from "./formed-hessian.ts";
import { lowRankBytes } from "./low-rank-hessian.ts";
import { LinearPreconditioner } from "./preconditioner.ts";

export interface LinearPredictor extends Predictor {
  readonly data: Rows;
  /** At least the magnitude of any stored entry. */
  readonly largest: number;
  readonly coordinates: Coordinates;
  readonly preconditioner: LinearPreconditioner;
}

/** Squares of squares must stay finite. */
const MAX_MAGNITUDE = 1e50;
/** The labels' squares, less 16 digits, must not underflow. */
const MIN_LABEL_SPREAD = 1e-100;

function checkMagnitude(what: string, size: number): void {
  if (size > MAX_MAGNITUDE)
    invalidData(`a ${what} has size ${size}, past the limit of ${MAX_MAGNITUDE}: rescale it`);
}

function checkLabels(centred: Float64Array, centre: number): void {
  let spread = 0;
  for (let i = 0; i < centred.length; i++) spread = Math.max(spread, Math.abs(centred[i]));
  checkMagnitude("label", Math.max(spread, Math.abs(centre)));
  if (spread > 0 && spread < MIN_LABEL_SPREAD)
    invalidData(`the labels vary by ${spread}, below the limit of ${MIN_LABEL_SPREAD}: rescale them`);
}

/** 1/max(1, the column's root mean square), for each entry of x. */
function findNormScales(rows: Rows): Vector {
  const { columns, stride, length } = rows.layout;
  const scales = rows.arena.floats(length);
  rows.columnSquares(scales.subarray(0, columns + 1));
  for (let j = columns; j >= 0; j--)
    scales.fill(1 / Math.sqrt(Math.max(1, scales[j] / rows.layout.rows)), j * stride, (j + 1) * stride);
  return scales;
}

/** Scores w·a + b. `labelCentre` is what has been taken off the targets, and goes back into the intercept. */
export function planLinear(
  data: TrainingRows,
  labelCentre = 0,
): PredictorPlan<LinearPredictor> & { layout: Layout } {
  checkMagnitude("feature", data.matrix.largest);
  if (!data.loss.probabilistic) checkLabels(data.targets, labelCentre);
  // A matrix that comes in blocks is an encoded table, whose columns are centred already.
  const mayCentre = data.intercept && !data.matrix.blocks;
  const { matrix, offsets } = mayCentre
    ? centreColumns(data.matrix, data.weights)
    : { matrix: data.matrix, offsets: [] };
  const layout = planLayout(matrix, data.outputs, offsets.length === 0);
  let rows: Rows;
  let normScales: Vector | undefined;
  return {
    layout,
    rows: layout.rows,
    length: layout.length,
    penalizedLength: layout.columns * layout.stride,
    bytes: layout.bytes,
    spareBytes: Math.max(formedBytes(layout), lowRankBytes(layout)) + dualBytes(layout),
    chunks: layout.chunks,
    create({ arena, team }, penalty, budget) {
      if (rows?.arena === arena) rows.reset();
      else {
        if (team.size > 1) team.touch(arena, layout.storage.bytes);
        rows = new Rows(arena, { ...data, matrix, layout, team });
        normScales = matrix.largest > 1 ? findNormScales(rows) : undefined;
        arena.keep();
      }
      const preconditioner = new LinearPreconditioner({ rows, budget, penalty });
      return {
        data: rows,
        largest: matrix.largest,
        coordinates: new Coordinates(layout, matrix.columns, offsets, labelCentre),
        rows: rows.values,
        convex: true,
        breakEvenBatch: (layout.columns * layout.rows) / (layout.storage.entries + layout.rows),
        normScales,
        preconditioner,
        curvature: {
          store: () => preconditioner.storeCurvatures(),
          times: (v, out, lossDerivatives) => rows.hessianTimes(v, out, lossDerivatives),
        },
        evaluate: (x) => rows.evaluate(x),
        gradient: (out, ratios, dual, x) => rows.gradient(out, ratios, dual, x),
        addSampled: (batch, scale, at, before, estimate) =>
          rows.addSampled(batch, scale, at, before, estimate),
      };
    },
  };
}
