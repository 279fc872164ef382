import { ALL } from "../../problems/problem.ts";
import { measuredNorm, type OracleContext } from "../driver/oracle-context.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import type { EnvelopeDescent, StopReason } from "../parts/envelope-descent.ts";
import { PathWatch } from "../parts/path-watch.ts";

/** L-BFGS on Φ, for a finite sum. */
export function* lbfgs(context: OracleContext, descent: EnvelopeDescent): Steps<StopReason> {
  const { problem, point } = context;
  const { gradient } = descent.estimate;
  const watch = new PathWatch(problem, point);
  descent.estimator.batch = ALL;
  yield* problem.gradient(point, ALL, gradient);
  yield measure(gradient);
  if (!(yield* descent.maximize())) return "not concave";
  for (;;) {
    const reason = yield* descent.step();
    if (!reason) yield ITERATION;
    yield measure(gradient);
    if (reason) return reason;
    watch.observe(measuredNorm(context));
    if (watch.ending) return descent.hasMetNoConcavity ? "not concave" : "stalled";
  }
}
