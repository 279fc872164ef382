import { expect, test } from "vitest";
import { HoldOut } from "../../../src/predictors/network/hold-out.ts";
import { Factor, FactorKernels } from "../../../src/wasm/network/factors.ts";
import { singles } from "../../../src/wasm/network/network.ts";
import { expectClose, range } from "../../support.ts";
import { open } from "./open.ts";

const DAMPING = 0.05;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A factor from random rows, and the damped second moment that it stands for, of the rows and a 1 if `centred`. */
function randomFactor(arena, order, random, centred, ofData) {
  const count = 24;
  const values = singles(arena, count * order).map(() => random() - (centred ? 0.2 : 0.5));
  const stored = singles(arena, values.length);
  stored.set(values);
  const factor = new Factor(arena, order, ofData);
  if (factor.block > 1) factor.add(stored, count);
  else {
    for (const [k, value] of values.entries()) {
      factor.means[k % order] += value;
      factor.moments[k % order] += value * value;
    }
  }
  if (!centred) factor.means.fill(0);
  factor.centre(count);
  factor.invert(DAMPING);
  const column = (i) => range(0, count - 1).map((t) => (i < order ? values[t * order + i] : 1));
  const columns = range(0, centred ? order : order - 1).map(column);
  const means = columns.map((entries) => (centred ? mean(entries) : 0));
  const moment = (i, j) =>
    (Math.floor(i / factor.block) === Math.floor(j / factor.block)
      ? mean(columns[i].map((value, t) => value * columns[j][t]))
      : means[i] * means[j]) + (i === j && i < order ? DAMPING : 0);
  return { factor, matrix: columns.map((_, i) => columns.map((_, j) => moment(i, j))) };
}

test.each([
  ["whole factors", { columns: 8, hidden: [12] }],
  ["a diagonal for many inputs", { columns: 516, hidden: [4] }],
  ["blocks for many units", { columns: 4, hidden: [516] }],
])("the preconditioner solves A·D·G = V: %s", (_, shape) => {
  const { predictor, plan, workspace, random, draw, toLayers } = open({ ...shape, classes: 4, rows: 2000 });
  const pairs = plan.layout.layers.map(({ inputs, width }, k) => ({
    a: randomFactor(workspace.arena, inputs, random, true, k === 0),
    g: randomFactor(workspace.arena, width, random, false),
  }));
  const [v, d] = [draw(), draw()];
  new FactorKernels(predictor.network).apply(
    pairs.map(({ a, g }) => ({ inputs: a.factor, deltas: g.factor })),
    v,
    d,
  );
  const withBias = ({ weights, biases }) => weights.map((unit, j) => [...unit, biases[j]]);
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  toLayers(d).forEach((layer, k) => {
    const { a, g } = pairs[k];
    const timesA = withBias(layer).map((unit) => a.matrix.map((row) => dot(row, unit)));
    const product = g.matrix.map((row) =>
      a.matrix.map((_, i) =>
        dot(
          row,
          timesA.map((unit) => unit[i]),
        ),
      ),
    );
    expectClose(product.flat(), withBias(toLayers(v)[k]).flat(), 2e-3);
  });
});

test("held-out rows are stratified, leave the gradient, and keep each group's weight", () => {
  const network = open({ rows: 200, classes: 3, groups: 4, kind: "kl", robustness: 50 });
  const { predictor, problem, workspace, adversary, grouping, random, targets } = network;
  const { weights } = predictor.rows;
  const given = weights.slice();
  const holdOut = new HoldOut({
    arena: workspace.arena,
    predictor,
    adversary,
    groups: grouping.codes,
    hasClasses: true,
    random,
  });
  const groupTotals = (values) =>
    range(0, 3).map((g) => values.reduce((sum, w, i) => sum + (i % 4 === g ? w : 0), 0));
  const seen = range(0, 4).flatMap((fold) => {
    holdOut.select(fold);
    const held = [...predictor.heldOut.order];
    expect(held.map((row) => weights[row])).toEqual(held.map(() => 0));
    expectClose(groupTotals(weights), groupTotals(given));
    for (const g of range(0, 3))
      expect(Math.abs(held.filter((row) => row % 4 === g).length - 10)).toBeLessThanOrEqual(1);
    return held;
  });
  expect(new Set(seen).size).toBe(seen.length);

  const [x, before, after] = [network.draw(), problem.newVector(), problem.newVector()];
  const measure = (out) => {
    const objective = problem.envelope.value(x);
    problem.envelope.gradient(out);
    return [objective, holdOut.losses(objective).heldOut];
  };
  const [objective, heldOut] = measure(before);
  for (const row of predictor.heldOut.order) predictor.rows.targets[row] = (targets[row] + 1) % 3;
  expect(measure(after)).toEqual([objective, expect.not.closeTo(heldOut, 6)]);
  expectClose(after, before, 0);
  holdOut.select();
  expect(weights).toEqual(given);
});
