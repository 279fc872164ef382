import type { LinearPredictor } from "../../predictors/linear/predictor.ts";
import { DualRows } from "../../wasm/linear/dual.ts";
import type { DualProblem } from "../smooth.ts";
import type { RobustParts } from "./parts.ts";

/** Newton's method is the faster where forming the Hessian costs fewer products than this. */
const CHEAP_HESSIAN = 30;
/**
 * The dual's condition grows with a typical row's ‖a‖²/λn. These are the largest at which it was measured to gain,
 * on tall data and on wide data, where rows are nearly orthogonal.
 */
const MAX_TALL_CONDITION = 10;
const MAX_WIDE_CONDITION = 1e4;
/** The square of the intercept's column, as a share of a typical row's. At 0.01 the intercept lags on small data. */
const BIAS_SHARE = 0.1;
/** Enough rows for a rough median. */
const SAMPLE_ROWS = 63;

/** The dual of a linear classifier with L2, where coordinate ascent on it is likely to beat Newton's method. */
export function offerDual(
  { adversary, penalty, budget }: RobustParts,
  predictor: LinearPredictor,
): DualProblem | undefined {
  const { data, preconditioner } = predictor;
  const { rows, columns, storage } = data.layout;
  const { kind, groups, threshold } = adversary.weighting;
  const hasKernel = !storage.denseColumns && kind === "Clipped" && !groups && penalty.convex;
  if (!hasKernel || preconditioner.columnFormCost < CHEAP_HESSIAN) return undefined;

  const strength = 2 * penalty.scale;
  const rate = 1 / (strength * rows);
  const lengths = data.squaredLengths();
  const sample = Float64Array.from(
    { length: SAMPLE_ROWS },
    (_, k) => lengths[Math.floor((k * rows) / SAMPLE_ROWS)],
  );
  const typical = sample.sort()[SAMPLE_ROWS >> 1];
  if (!(rate * typical <= (columns > rows ? MAX_WIDE_CONDITION : MAX_TALL_CONDITION))) return undefined;

  const dual = new DualRows(data, threshold);
  return {
    epoch(x) {
      budget.charge(rows);
      dual.evaluate();
      adversary.maximize();
      return strength * Math.sqrt(dual.epoch(x, rate, data.hasIntercept ? BIAS_SHARE * typical : 0));
    },
  };
}
