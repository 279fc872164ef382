import type { LinearPredictor } from "../../predictors/linear/predictor.ts";
import type { Vector } from "../../vector.ts";
import { DualRows, DualWeights } from "../../wasm/linear/dual.ts";
import type { DualProblem } from "../smooth.ts";
import type { RobustParts } from "./parts.ts";

/** Newton's method is the faster where forming the Hessian costs fewer products than this. */
const CHEAP_HESSIAN = 30;
/** But not on this many dense columns, however many rows share that cost. */
const MANY_DENSE_COLUMNS = 256;
/**
 * Settings for tall data, and for wide data, whose rows are nearly orthogonal. The dual's condition grows with a
 * typical row's ‖a‖²/λn, and `maxCondition` is the largest at which it was measured to gain. `relaxation` is the
 * share of q that a turn takes near that. `normPerResidual` is as measured on embeddings and on text.
 */
const TALL = { maxCondition: 200, relaxation: 0.57, normPerResidual: 3 };
const WIDE = { maxCondition: 1e4, relaxation: 0.7, normPerResidual: 1.5 };
/** Enough rows for a rough median, and for a centre that leaves no more of the mean than any direction has. */
const SAMPLE_ROWS = 255;
/** The square of the intercept's column, as a share of a typical row's. Less lags on small classes, and more is noise. */
const BIAS_SHARE = { timesClassRows: 30, least: 0.02, most: 0.5 };
/** Within a sweep the threshold takes this many rows to answer a change in the ratios, and at least a tenth of all. */
const THRESHOLD_LAG = 100;
/** A rival whose q·α is below this is right after each full sweep. */
const STIFF = 0.02;
/** Between full sweeps the other rivals get partial ones, until the residual has fallen so far or they cost so much. */
const PARTIAL = { fall: 0.25, epochs: 0.7, most: 11, perRecentring: 3 };

/** The dual of a linear classifier with L2, where coordinate ascent on it is likely to beat Newton's method. */
export function offerDual(
  { adversary, penalty, budget, newVector }: RobustParts,
  { data, preconditioner }: LinearPredictor,
  relativeGap: number,
): DualProblem | undefined {
  const { rows, columns, outputs, storage } = data.layout;
  const { kind, groups, threshold } = adversary.weighting;
  const hasKernel = kind === "Clipped" && !groups && penalty.convex;
  const suitsNewton =
    preconditioner.columnFormCost < CHEAP_HESSIAN && storage.denseColumns < MANY_DENSE_COLUMNS;
  if (!hasKernel || suitsNewton) return undefined;

  const strength = 2 * penalty.scale;
  const rate = 1 / (strength * rows);
  const shape = columns > rows ? WIDE : TALL;
  const weights = new DualWeights(data);
  const sample = Array.from({ length: SAMPLE_ROWS }, (_, k) => Math.floor((k * rows) / SAMPLE_ROWS));
  if (data.hasIntercept) weights.centreOn(sample);
  const typical = Float64Array.from(sample, (row) => weights.squaredLength(row)).sort()[SAMPLE_ROWS >> 1];
  const condition = rate * typical;
  if (!(condition <= shape.maxCondition)) return undefined;

  const { timesClassRows, least, most } = BIAS_SHARE;
  const biasShare = Math.min(most, Math.max(least, (timesClassRows * outputs) / rows));
  const dual = new DualRows(data, weights, newVector(), threshold, {
    rate,
    bias: data.hasIntercept ? biasShare * typical : 0,
    // As in successive over-relaxation, the best share falls as the condition grows. Any above one half ascends.
    relaxation: shape.relaxation + (1 - shape.relaxation) / Math.max(1, condition),
    feedback: 1 / Math.max(THRESHOLD_LAG, rows / 10),
  });
  let loss = 0;
  /** Returns the epochs that it cost. */
  function sweep(bar: number, recentres: boolean, mean?: Vector): number {
    loss = adversary.maximize();
    const work = dual.sweep(bar, recentres, mean) / outputs;
    budget.charge(Math.ceil(work));
    return work / rows;
  }
  return {
    epoch(x) {
      // With two classes a row has one rival, and there is none to leave out.
      const aim = outputs > 1 ? PARTIAL.fall * dual.residual : Infinity;
      for (let k = 1, spent = 0; dual.residual > aim && spent < PARTIAL.epochs && k <= PARTIAL.most; k++)
        spent += sweep(STIFF, k % PARTIAL.perRecentring === 0);
      sweep(0, true, x);
      // Rounding to 32 bits shifts all classes alike, which Newton's method would not undo.
      data.setOutputMeans(x);
      return strength * dual.residual;
    },
    normPerResidual: shape.normPerResidual,
    provableNorm: (x) => Math.sqrt(strength * relativeGap * (loss + penalty.value(x))),
  };
}
