import fc from "fast-check";
import { expect, test } from "vitest";
import { Batch } from "../../../src/wasm/batch.ts";
import { forward, gradient, lossAndSlopes } from "../../references/network.ts";
import { expectClose } from "../../support.ts";
import { open, STRENGTH } from "./open.ts";

/** What f32 sums of a few hundred terms can keep. */
const SINGLE = 1e-5;

const shapes = fc.record({
  rows: fc.oneof(fc.integer({ min: 7, max: 40 }), fc.integer({ min: 255, max: 600 })),
  columns: fc.integer({ min: 1, max: 21 }),
  hidden: fc.array(fc.integer({ min: 1, max: 22 }), { minLength: 1, maxLength: 3 }),
  classes: fc.constantFrom(0, 2, 3, 6),
  density: fc.constantFrom(1, 0.6, 0.15),
  recomputes: fc.boolean(),
});

function plainLosses({ toLayers, rows, loss, targets }, x) {
  const layers = toLayers(x);
  return rows.map((row, i) => lossAndSlopes(loss, forward(layers, row).at(-1), targets[i])[0]);
}

function checkPasses(shape) {
  const network = open(shape);
  const { predictor, problem, rows, loss, targets } = network;
  const { weights, ratios, losses } = predictor.rows;
  const [x, apart, fused] = [network.draw(), problem.newVector(), problem.newVector()];
  ratios.set(ratios.map(() => 2 * network.random()));
  const multipliers = ratios.map((ratio, i) => (ratio * weights[i]) / rows.length);
  const expected = network.fromLayers(gradient(network.toLayers(x), loss, rows, targets, multipliers));
  predictor.evaluate(x);
  predictor.gradient(apart, ratios, 0);
  expectClose(losses, plainLosses(network, x), SINGLE);
  expectClose(apart, expected, SINGLE);
  predictor.gradient(fused, ratios, 0, x);
  expect(fused).toEqual(apart);
  return network;
}

test("losses and gradients match the plain reference, for any shape", () => {
  fc.assert(
    fc.property(shapes, (shape) => checkPasses(shape).workspace.close()),
    { seed: 1, numRuns: 60 },
  );
});

test("and so on sparse rows, and on rows longer than a product's slab", () => {
  expect(checkPasses({ rows: 300, columns: 50, density: 0.1, hidden: [37] }).plan.layout.sparse).toBe(true);
  expect(checkPasses({ rows: 30, columns: 530, hidden: [9] }).plan.layout.sparse).toBe(false);
});

test.each([
  ["two classes", { classes: 2 }],
  ["softmax under cvar", { classes: 4, kind: "cvar", hidden: [6, 3] }],
  ["regression under kl", { classes: 0, kind: "kl", robustness: 0.2 }],
  ["groups, sparse", { groups: 3, robustness: 5, columns: 30, density: 0.1 }],
])("∇Φ matches finite differences: %s", (_, options) => {
  const { problem, draw } = open(options);
  const { envelope, vectors } = problem;
  const [x, direction, moved, slope] = [draw(), draw(), draw(), draw()];
  const h = 2e-3;
  const [ahead, behind] = [h, -h].map((step) => {
    vectors.addScaled(moved, x, step, direction);
    return envelope.value(moved);
  });
  envelope.value(x);
  envelope.gradient(slope);
  expect((ahead - behind) / (2 * h) / vectors.dot(slope, direction)).toBeCloseTo(1, 2);
});

test("the recursive update is the difference of two plain gradients on its rows", () => {
  const property = fc.property(shapes, fc.integer({ min: 1, max: 300 }), (shape, size) => {
    const network = open({ ...shape, robustness: 0 });
    const { predictor, problem, workspace, rows, loss, targets, random } = network;
    const [at, before, estimate] = [0, 1, 2].map(() => ({ ...problem.newPair(), x: network.draw() }));
    const list = Array.from({ length: size }, () => Math.floor(random() * rows.length));
    const multipliers = list.map((i) => predictor.rows.weights[i] / size);
    const [now, then] = [at, before].map(({ x }) =>
      network.fromLayers(
        gradient(
          network.toLayers(x),
          loss,
          list.map((i) => rows[i]),
          list.map((i) => targets[i]),
          multipliers,
        ),
      ),
    );
    const expected = estimate.x.map((value, k) => value + now[k] - then[k]);
    const batch = new Batch(workspace.arena, predictor.rows, problem.parts.adversary.weighting);
    for (let next = 0; next < size; ) {
      batch.fill(size - next, () => list[next++]);
      predictor.addSampled(batch, 1 / size, at, before, estimate);
    }
    expectClose(estimate.x, expected, SINGLE);
    workspace.close();
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test("rows drawn by importance give the gradient without bias", () => {
  const { problem, predictor, draw, start } = open({ classes: 3, robustness: 3 });
  const [exact, sampled] = [problem.newVector(), problem.newPair()];
  start.x.set(draw(4));
  problem.envelope.value(start.x);
  problem.envelope.gradient(exact);
  predictor.sampler.update();
  let draws = 0;
  const drawRow = predictor.drawRow.bind(predictor);
  predictor.drawRow = (random) => ++draws && drawRow(random);
  problem.gradient(start, 200_000, sampled);
  expect(draws).toBe(200_000);
  expectClose(sampled.x, exact, 0.01);
});

test("tanh is within 3e-6 over its whole range", () => {
  const { predictor, fromLayers, targets } = open({ classes: 0, hidden: [1], columns: 1 });
  for (let sum = -20; sum <= 20; sum += 1 / 16) {
    // A score of 1024·tanh(sum) + 2048 is far above every target, so the loss gives it back.
    predictor.evaluate(
      fromLayers([
        { weights: [[0]], biases: [sum] },
        { weights: [[1024]], biases: [2048] },
      ]),
    );
    const score = Math.sqrt(2 * predictor.rows.losses[0]) + targets[0];
    expect(Math.abs((score - 2048) / 1024 - Math.tanh(sum))).toBeLessThan(3e-6);
  }
});

test("the penalty acts on the weights and not on the biases", () => {
  const { problem, draw, toLayers } = open({ hidden: [5, 3] });
  const x = draw();
  const squares = toLayers(x)
    .flatMap(({ weights }) => weights.flat())
    .reduce((sum, w) => sum + w * w, 0);
  expect(problem.parts.penalty.value(x)).toBeCloseTo((STRENGTH * squares) / 2, 12);
});
