import { invalidData } from "../../data/dataset.ts";
import type { Vector } from "../../vector.ts";
import { type Layout, planLayout } from "../../wasm/linear/layout.ts";
import { Rows } from "../../wasm/linear/rows.ts";
import type { Predictor, PredictorPlan, TrainingRows } from "../predictor.ts";
import { formedBytes } from "./formed-hessian.ts";
import { LinearPreconditioner } from "./preconditioner.ts";

/** Squares of squares must stay finite. */
const MAX_MAGNITUDE = 1e50;

function checkMagnitude(what: string, size: number): void {
  if (size > MAX_MAGNITUDE)
    invalidData(`a ${what} has size ${size}, past the limit of ${MAX_MAGNITUDE}: rescale it`);
}

/** 1/max(1, the column's root mean square), for each entry of x. */
function findNormScales(rows: Rows): Vector {
  const { curvatures, values, layout } = rows;
  const scales = rows.arena.floats(layout.length);
  for (let i = 0; i < layout.rows; i++) curvatures[i * layout.stride] = values.weights[i] / layout.rows;
  rows.diagonal(scales);
  for (let start = 0; start < scales.length; start += layout.stride) {
    scales.fill(1 / Math.sqrt(Math.max(1, scales[start])), start, start + layout.stride);
  }
  return scales;
}

/** Scores w·a + b. x holds each column's weights for all outputs together, and then the intercepts. */
export function planLinear(data: TrainingRows): PredictorPlan & { layout: Layout } {
  const { matrix } = data;
  checkMagnitude("feature", matrix.largest);
  if (data.loss === "Squared") for (const target of data.targets) checkMagnitude("label", Math.abs(target));
  const layout = planLayout(matrix, data.outputs);
  return {
    layout,
    rows: layout.rows,
    length: layout.length,
    penalizedLength: layout.columns * layout.stride,
    bytes: layout.bytes,
    spareBytes: formedBytes(layout),
    chunks: layout.chunks,
    create({ arena, team }, penalty, budget): Predictor {
      if (team.size > 1) team.touch(arena, layout.storage.bytes);
      const rows = new Rows(arena, { ...data, layout, team });
      const normScales = matrix.largest > 1 ? findNormScales(rows) : undefined;
      return {
        rows: rows.values,
        convex: true,
        breakEvenBatch: (layout.columns * layout.rows) / (layout.storage.entries + layout.rows),
        normScales,
        preconditioner: new LinearPreconditioner({ rows, budget, penalty, normScales }),
        curvature: {
          store: () => rows.storeCurvatures(),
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
