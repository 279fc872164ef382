import { roundBatch } from "../../problems/oracle/sampler.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import { addScaled, squaredDistance } from "../../problems/vector-steps.ts";
import { copyPair } from "../../vector.ts";
import type { OracleContext } from "../driver/oracle-context.ts";
import { Estimate, Estimator } from "./estimator.ts";
import { Maximizer } from "./maximizer.ts";

/** y's gradient is taken this far below the tolerance, which uncovers an entry of y up to this many times flatter. */
const DEPTH = 1e-6;
/** An expectation's updates take this share of the measurement's batch, so all of them cost about as much as it did. */
const UPDATE_SHARE = 1 / 32;
const MOST_STEPS = { finiteSum: 50, expectation: 16 };
/** This many draws give the size of a noise to within about a quarter. */
const NOISE_DRAWS = 8;

/**
 * A small gradient of f is not yet a small gradient of Φ. This maximises over a copy of y, starting from the last
 * measurement, and gives that measurement the gradient in x that it finds there. Where f turns out not to be
 * strongly concave, Φ has no gradient to find, and the measurement stands. `known` has learnt y's curvature.
 */
export function* confirm({ problem, point, tolerance }: OracleContext, known?: Maximizer): Work {
  const { snapshot, constraints, conditioning, latest } = problem;
  const finite = problem.size < Infinity;
  const estimate = new Estimate(problem);
  copyPair(point, estimate.point);
  copyPair(snapshot.mean, estimate.gradient);
  const estimator = new Estimator(problem);
  estimator.batch = finite ? ALL : 2 * roundBatch((UPDATE_SHARE * snapshot.count) / 2);
  const maximizer = new Maximizer(problem, estimate, estimator, undefined, known?.newton.metric);

  const most = finite ? MOST_STEPS.finiteSum : MOST_STEPS.expectation;
  for (let steps = 0; steps < most && maximizer.residual() > DEPTH * tolerance; steps++) {
    maximizer.aim();
    const { outcome, metNoConcavity, metConvexity } = yield* maximizer.step();
    if (metNoConcavity) conditioning.forget();
    if (metNoConcavity || metConvexity) return;
    if (outcome !== "moved") break;
  }
  const slope = Math.sqrt(constraints.squaredMapping("x", point.x, estimate.gradient.x));
  latest.confirmedNorm = slope + conditioning.sensitivity * maximizer.residual();
  if (!finite && conditioning.sensitivity > 1) yield* traceNoise();

  /** Has y answer to fresh draws of the noise in its gradient, and sees how far that moves x's. */
  function* traceNoise(): Work {
    const maximum = new Estimate(problem);
    maximum.copy(estimate);
    const drawn = problem.newPair();
    const sums = { noise: 0, effect: 0 };
    for (let draw = 0; draw < NOISE_DRAWS; draw++) {
      yield* problem.sampler.mean(point, undefined, estimator.batch, drawn);
      addScaled(drawn.y, drawn.y, -1, snapshot.mean.y);
      addScaled(
        estimate.gradient.y,
        maximum.gradient.y,
        Math.sqrt(estimator.batch / snapshot.count),
        drawn.y,
      );
      sums.noise += constraints.squaredMapping("y", estimate.point.y, estimate.gradient.y);
      // The second step reaches the flat entries that the metric had wrong.
      for (let steps = 0; steps < 2; steps++) {
        maximizer.aim();
        yield* maximizer.step();
      }
      sums.effect += squaredDistance(estimate.gradient.x, maximum.gradient.x);
      estimate.copy(maximum);
    }
    if (sums.noise > 0) conditioning.observeNoise(Math.sqrt(sums.effect / sums.noise));
  }
}
