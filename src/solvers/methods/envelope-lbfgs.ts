import { ALL } from "../../problems/problem.ts";
import { measuredNorm, type OracleContext } from "../driver/oracle-context.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import type { EnvelopeDescent, StopReason } from "../parts/envelope-descent.ts";
import { ProgressWatch } from "../parts/path-watch.ts";

/** A y that meets convexity this often while the gradient does not halve is jumping between maxima. */
const MOST_NONCONCAVE_STEPS = 6;

/** L-BFGS on Φ, for a finite sum. */
export function* lbfgs(context: OracleContext, descent: EnvelopeDescent): Steps<StopReason> {
  const { problem, point } = context;
  const { gradient } = descent.estimate;
  const watch = new ProgressWatch(point);
  descent.estimator.batch = ALL;
  yield* problem.gradient(point, ALL, gradient);
  yield measure(gradient);
  if (!(yield* descent.maximize())) return "not concave";
  for (let record = { norm: Infinity, nonconcaveSteps: 0 }; ; ) {
    const reason = yield* descent.step();
    if (!reason) yield ITERATION;
    yield measure(gradient);
    if (reason) return reason;
    const norm = measuredNorm(context);
    if (norm <= record.norm / 2) record = { norm, nonconcaveSteps: descent.nonconcaveSteps };
    if (descent.nonconcaveSteps >= record.nonconcaveSteps + MOST_NONCONCAVE_STEPS) return "not concave";
    if (watch.check(norm)) return descent.nonconcaveSteps > 0 ? "not concave" : "stalled";
  }
}
