import { ALL } from "../../problems/problem.ts";
import { ITERATION, measure, type Steps } from "../solver.ts";
import { measuredNorm, type OracleContext } from "./context.ts";
import type { EnvelopeDescent, Obstacle } from "./envelope-descent.ts";
import { ProgressWatch } from "./progress-watch.ts";

/** A y that meets convexity this often while the gradient does not halve is jumping between maxima. */
const MOST_DOUBTS = 6;

/** L-BFGS on Φ, for a finite sum. */
export function* lbfgs(context: OracleContext, descent: EnvelopeDescent): Steps<Obstacle> {
  const { problem, point } = context;
  const { gradient } = descent.estimate;
  const watch = new ProgressWatch(point);
  descent.estimator.batch = ALL;
  yield* problem.gradient(point, ALL, gradient);
  yield measure(gradient);
  if (!(yield* descent.maximize())) return "not concave";
  for (let record = { norm: Infinity, doubts: 0 }; ; ) {
    const obstacle = yield* descent.step();
    if (!obstacle) yield ITERATION;
    yield measure(gradient);
    if (obstacle) return obstacle;
    const norm = measuredNorm(context);
    if (norm <= record.norm / 2) record = { norm, doubts: descent.doubts };
    if (descent.doubts >= record.doubts + MOST_DOUBTS) return "not concave";
    if (watch.check(norm)) return descent.doubts > 0 ? "not concave" : "stalled";
  }
}
