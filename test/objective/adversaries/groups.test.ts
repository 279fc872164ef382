import { describe, expect, test } from "vitest";
import { ALL } from "../../../src/problems/problem.ts";
import { losses, sets, withWeights } from "../../api/fit/cases.ts";
import { openWithDraws } from "../../problems/robust/open.ts";
import { dot } from "../../references/linear.ts";
import { expectClose } from "../../support.ts";

function open(plain, options, storesY) {
  const data = { ...withWeights(plain), groups: plain.labels.map((_, i) => i % 5) };
  return openWithDraws(data, options, storesY, 4);
}

describe.each(losses)("with groups, %s", (_, data, lossOptions) => {
  test.each(sets)("∇Φ and ∇²Φ match finite differences: %s", (_, setOptions) => {
    const { problem, draw } = open(data, { ...lossOptions, ...setOptions }, false);
    const [x, direction, moved, gradient, product] = [draw(), draw(), draw(), draw(), draw()];
    const h = 1e-6;
    const [ahead, behind, here] = [h, -h, 0].map((step) => {
      problem.vectors.addScaled(moved, x, step, direction);
      const value = problem.envelope.value(moved);
      problem.envelope.gradient(gradient);
      return { value, gradient: gradient.slice() };
    });
    problem.hessian.update();
    problem.hessian.times(direction, product);
    expect(dot(here.gradient, direction)).toBeCloseTo((ahead.value - behind.value) / (2 * h), 7);
    expectClose(
      product,
      ahead.gradient.map((entry, j) => (entry - behind.gradient[j]) / (2 * h)),
      1e-6,
    );
  });

  test.each(sets.filter(([name]) => name !== "kl"))(
    "a SARAH step over every row is the change in ∇f: %s",
    (_, setOptions) => {
      const { problem, start: before, draw } = open(data, { ...lossOptions, ...setOptions }, true);
      const [at, estimate, expected] = [problem.newPair(), problem.newPair(), problem.newPair()];
      problem.gradient(before, ALL, estimate);
      at.x.set(draw());
      at.y.set(before.y.map((_, g) => 1 + Math.sin(g) / 2));
      problem.update(at, before, ALL, estimate);
      problem.gradient(at, ALL, expected);
      expectClose([...estimate.x, ...estimate.y], [...expected.x, ...expected.y]);
    },
  );

  test.each(sets.slice(1))("the coupling is the sum of its terms u·uᵀ: %s", (_, setOptions) => {
    const { problem, draw } = open(data, { ...lossOptions, ...setOptions }, false);
    const { predictor, adversary } = problem.parts;
    const [v, u, expected] = [draw(), draw(), draw()];
    problem.envelope.value(draw());
    const { general } = adversary.differentiate();
    predictor.curvature.store();
    predictor.curvature.times(v, u, general.derivatives);
    general.apply();
    predictor.gradient(expected, general.derivatives, 0);
    const sum = problem.newVector();
    for (let k = 0; k < general.rank; k++) {
      general.factor(k);
      predictor.gradient(u, general.derivatives, 0);
      problem.vectors.addScaled(sum, sum, dot(u, v), u);
    }
    expectClose(sum, expected, 1e-10);
  });

  test.each(sets)("the exact maximiser follows x a step behind: %s", (_, setOptions) => {
    const { problem, start: before, draw } = open(data, { ...lossOptions, ...setOptions }, false);
    const [at, estimate, expected] = [problem.newPair(), problem.newPair(), problem.newPair()];
    problem.gradient(before, ALL, estimate);
    at.x.set(draw());
    problem.update(at, before, ALL, estimate);
    problem.update(at, at, ALL, estimate);
    problem.gradient(at, ALL, expected);
    expectClose(estimate.x, expected.x, 1e-10);
  });
});
