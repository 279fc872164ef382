import { roundBatch } from "../../problems/oracle/sampler.ts";
import { ALL, type Measurement, type Work } from "../../problems/problem.ts";
import { copyPair } from "../../vector.ts";
import type { OracleContext } from "./context.ts";
import { Estimate, Estimator } from "./estimate.ts";
import { Maximizer } from "./maximizer.ts";
import type { SecantMetric } from "./secant-metric.ts";

/** y's gradient is taken this far below the tolerance, which uncovers an entry of y up to this many times flatter. */
const DEPTH = 1e-6;
/** An expectation's updates take this share of the measurement's batch, so all of them cost about as much as it did. */
const UPDATE_SHARE = 1 / 32;
const MOST_STEPS = { finiteSum: 50, expectation: 16 };

/**
 * A small gradient of f is not yet a small gradient of Φ. This maximises over a copy of y, starting from the last
 * measurement, and sets that measurement's margin by the gradient in x that it finds there. Where f turns out not to
 * be strongly concave, Φ has no gradient to find, and the measurement stands. `metric` is y's, if one is known.
 */
export function* confirm(
  context: OracleContext,
  measurement: Measurement,
  metric?: SecantMetric,
): Work<Measurement> {
  const { problem, point, tolerance } = context;
  const { survey, constraints, response } = problem;
  const finite = problem.size < Infinity;
  const estimate = new Estimate(problem);
  copyPair(point, estimate.point);
  copyPair(survey.mean, estimate.gradient);
  const estimator = new Estimator(problem);
  estimator.batch = finite ? ALL : 2 * roundBatch((UPDATE_SHARE * survey.count) / 2);
  const maximizer = new Maximizer(problem, estimate, estimator, metric);
  const most = finite ? MOST_STEPS.finiteSum : MOST_STEPS.expectation;
  for (let steps = 0; steps < most && maximizer.residual() > DEPTH * tolerance; steps++) {
    const outcome = yield* maximizer.step(maximizer.aim());
    if (maximizer.metNoConcavity) response.forget();
    if (maximizer.metNoConcavity || maximizer.metConvexity) return measurement;
    if (outcome !== "moved") break;
  }
  const slope = Math.sqrt(constraints.squaredMapping("x", point.x, estimate.gradient.x));
  const shortfall = slope + response.sensitivity * maximizer.residual() - measurement.gradientNorm;
  return { ...measurement, noise: problem.noise, margin: problem.noise + Math.max(0, shortfall) };
}
