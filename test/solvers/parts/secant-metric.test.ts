import fc from "fast-check";
import { expect, test } from "vitest";
import { box } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";
import { ProjectedNewton } from "../../../src/solvers/parts/projected-newton.ts";
import { SecantMetric } from "../../../src/solvers/parts/secant-metric.ts";
import { dot } from "../../references/linear.ts";
import { expectClose, range } from "../../support.ts";

const D = 6;

/** A metric that has seen `pairs` random moves on a random positive definite quadratic. */
function trained(seed, pairs) {
  const random = createRandom(seed);
  const draw = () => Float64Array.from({ length: D }, () => random() - 0.5);
  const rows = range(1, 2 * D).map(draw);
  const hessianTimes = (v) => v.map((_, j) => rows.reduce((sum, row) => sum + row[j] * dot(row, v), 0));
  const metric = new SecantMetric(() => new Float64Array(D), true);
  let move;
  for (let k = 0; k < pairs; k++) {
    move = draw();
    metric.add(move, hessianTimes(move));
  }
  const apply = (name, v) => {
    const out = new Float64Array(D);
    metric[name](v, out);
    return out;
  };
  return { metric, move, change: hessianTimes(move), apply, draw };
}

const cases = [fc.nat(), fc.integer({ min: 1, max: 40 })];

test("B maps the newest move to its change, and solve undoes multiply", () => {
  const property = fc.property(...cases, (seed, pairs) => {
    const { move, change, apply, draw } = trained(seed, pairs);
    expectClose(apply("multiply", move), change, 1e-8);
    const v = draw();
    expectClose(apply("solve", apply("multiply", v)), v, 1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("one pair gives a separable quadratic's whole Hessian", () => {
  const curvatures = [1e-2, 1, 1e2];
  const metric = new SecantMetric(() => new Float64Array(3), false);
  const move = Float64Array.of(1, -2, 0.5);
  metric.add(
    move,
    move.map((entry, j) => entry * curvatures[j]),
  );
  const out = new Float64Array(3);
  metric.solve(Float64Array.from(curvatures), out);
  expectClose(out, [1, 1, 1], 0.05);
});

test("the projected step stays in the set, and no point of the set lowers the model by much more", () => {
  const project = box(-0.2, 0.2);
  const property = fc.property(...cases, (seed, pairs) => {
    const { metric, apply, draw } = trained(seed, pairs);
    const [point, gradient] = [new Float64Array(D), draw()];
    const model = (step) => dot(gradient, step) + dot(step, apply("multiply", step)) / 2;
    const direction = apply("solve", gradient).map((entry) => -entry);
    const slope = -new ProjectedNewton(() => new Float64Array(D), metric, project).constrain(
      point,
      gradient,
      direction,
    ).fall;
    expect(Math.max(...direction.map(Math.abs))).toBeLessThanOrEqual(0.2 + 1e-12);
    expect(slope).toBeCloseTo(dot(gradient, direction), 8);
    // Plain projected gradient descent, run long, is the reference.
    let best = point;
    for (let k = 0; k < 1000; k++) {
      const image = apply("multiply", best);
      best = best.map((entry, j) => entry - 0.05 * (gradient[j] + image[j]));
      project(best);
    }
    expect(model(direction)).toBeLessThanOrEqual(0.99 * model(best));
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
