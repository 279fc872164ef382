import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";
import { withWeights } from "../../api/fit/cases.ts";
import { openLinear } from "../../problems/robust/open.ts";
import { envelope } from "../../references/linear.ts";
import { expectClose, generate, toCsr } from "../../support.ts";

/** Checks M⁻¹·H·v = v at a random point, where H is the Hessian at a fixed threshold. */
function expectExactInverse(data, options) {
  const random = createRandom(3);
  const { problem, predictor, layout } = openLinear(withWeights(data), options, { random });
  const [x, v, product, solved] = Array.from({ length: 4 }, () => problem.newVector());
  const used = (layout.columns + Number(options.intercept)) * layout.stride;
  for (const vector of [x, v]) {
    vector.set(
      vector.map((_, at) => (at < used && at % layout.stride < layout.outputs ? (random() - 0.5) / 4 : 0)),
    );
    predictor.data.setOutputMeans(vector);
  }
  problem.envelope.value(x);
  problem.hessian.update();
  for (let growth = 0; growth < 8; growth++) predictor.preconditioner.enlargeSample();
  predictor.preconditioner.refresh(true, 0);
  predictor.data.hessianTimes(v, product);
  problem.vectors.addProduct(product, problem.parts.penalty.curvature, v);
  predictor.preconditioner.apply(product, solved);
  expectClose(solved, v, 1e-6);
}

describe.each([
  ["dense", {}],
  ["sparse", { density: 0.2 }],
  ["binary", { density: 0.2, binary: true }],
])("%s", (_, storage) => {
  test.each([1, 3, 4, 7, 18])("a Hessian formed from every row is exact, with %i columns", (columns) => {
    for (const intercept of [false, true])
      expectExactInverse(generate({ ...storage, rows: 131, columns }), { intercept });
  });

  test.each([2, 3, 5])("Woodbury's formula is exact on few rows, with %i classes", (classes) => {
    expectExactInverse(generate({ ...storage, rows: 14, columns: 203, classes }), { intercept: false });
  });
});

test.each([1, 1e4, 1e9])("wide data with a column of size %d takes few epochs", (size) => {
  const { features, labels } = generate({ rows: 30, columns: 400, scale: 100 });
  const data = {
    features: features.map(([a, ...rest]) => [size * a, ...rest.map((value) => value + 300)]),
    labels,
  };
  const model = fitSync(data, { maxEpochs: 250 });
  expect(model.report.status).toBe("converged");
  expect(envelope(model, data).norm).toBeLessThan(1.001e-4);
});

test.each([2, 3])("empty columns get the weight 0 and change no other, with %i classes", (classes) => {
  const { features, labels } = generate({ columns: 9, density: 0.3, classes });
  const gaps = Array(40).fill(0);
  const spread = { features: toCsr(features.map((row) => row.flatMap((value) => [value, ...gaps]))), labels };
  const [plain, wide] = [{ features, labels }, spread].map((data) => fitSync(data, { tolerance: 1e-10 }));
  expectClose(
    wide.weights,
    Array.from(plain.weights).flatMap((weight) => [weight, ...gaps]),
    1e-8,
  );
  expect(fitSync(spread, { warmStart: wide }).report.epochs).toBe(1);
});
