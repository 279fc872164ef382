import { ALL } from "../../problems/problem.ts";
import { measuredNorm, type OracleContext } from "../driver/oracle-context.ts";
import { ITERATION, measure, type Steps } from "../driver/solver.ts";
import { EnvelopeDescent } from "../parts/envelope-descent.ts";
import { PathWatch } from "../parts/path-watch.ts";
import { Slowdown } from "../parts/slowdown.ts";

/** A subproblem is solved until x's gradient is below this share of y's, as in inexact multiplier methods, */
const ACCURACY = 0.3;
/** and its weight falls by this factor unless y's gradient fell by as much (Bertsekas 1982, section 2.2.5). */
const GAIN = 4;
/** Past this many subproblems in a row that bring y no nearer, the weight has fallen a million times in vain. */
const PATIENCE = 10;

/**
 * For a finite sum that is concave in y but not strongly: L-BFGS on max_y f − (weight/2)‖y − centre‖², with the
 * centre moved to y after each solve. On a Lagrangian that is the method of multipliers. It ends when it stops gaining.
 */
export function* proximalPoint(context: OracleContext): Steps {
  const { problem, point, schedule } = context;
  const proximal = { weight: 1 / schedule.stepY / GAIN, centre: problem.newVector(point.y.length) };
  const descent = new EnvelopeDescent(context, proximal);
  const { gradient } = descent.estimate;
  const { squared } = problem.snapshot;
  const watch = new PathWatch(problem, point);
  yield* problem.gradient(point, ALL, gradient);
  for (const slowdown = new Slowdown(1); slowdown.count < PATIENCE; ) {
    proximal.centre.set(point.y);
    descent.maximizer.newton.metric.clear();
    if (!(yield* descent.maximize())) return;
    for (let solved = false; !solved; ) {
      const reason = yield* descent.step();
      yield ITERATION;
      yield measure(gradient);
      watch.observe(measuredNorm(context));
      if (reason === "not concave" || watch.ending) return;
      solved = reason !== undefined || squared.x <= ACCURACY * ACCURACY * squared.y;
    }
    const residual = Math.sqrt(squared.y);
    if (residual > slowdown.record / GAIN) proximal.weight /= GAIN;
    slowdown.observe(residual);
  }
}
