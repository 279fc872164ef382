import { describe, expect, test } from "vitest";
import { createLogisticKernels } from "../../src/kernels.ts";
import { createRandom } from "../../src/random.ts";
import { dot, logisticRow } from "../references/linear.ts";
import { expectClose, expectError, generate, range, toCsr } from "../support.ts";

/** The mean over `batch` of weight·loss, its gradient, and its Hessian times v. */
function plain({ features, labels }, weights, batch, x, v = x) {
  const result = { loss: 0, gradient: x.map(() => 0), product: x.map(() => 0) };
  for (const i of batch) {
    const row = [...features[i], 1];
    const { loss, slope } = logisticRow(dot(row, x), 2 * labels[i] - 1);
    const share = weights[i] / batch.length;
    const bend = Math.abs(slope) * (1 - Math.abs(slope)) * dot(row, v);
    result.loss += share * loss;
    row.forEach((value, j) => {
      result.gradient[j] += share * slope * value;
      result.product[j] += share * bend * value;
    });
  }
  return result;
}

function check(storage, shape) {
  const data = generate(shape);
  // Empty columns keep the matrix thin enough to be stored sparsely, whatever its rows hold.
  if (storage !== "dense")
    data.features = data.features.map((row, i) => [
      shape.binary ? 1 : 0.5 + i / shape.rows,
      ...row,
      ...Array(3 * row.length + 3).fill(0),
    ]);
  const kernels = createLogisticKernels({ ...data, features: toCsr(data.features) }, { intercept: true });
  expect(kernels.storage).toBe(storage);
  const random = createRandom(shape.rows);
  const [x, before, v, out] = range(1, 4).map(() => kernels.newVector());
  for (const vector of [x, before, v, out]) vector.set(vector.map(() => 2 * random() - 1));
  const weights = data.labels.map(() => 2 * random());
  kernels.weights.set(Array.from(kernels.order, (i) => weights[i]));

  const expected = plain(data, weights, range(0, shape.rows - 1), x, v);
  expect(kernels.lossAndGradient(out, x)).toBeCloseTo(expected.loss, 12);
  expectClose(out, expected.gradient);
  kernels.hessianTimes(out, v);
  expectClose(out, expected.product);

  const batch = data.labels.slice(1).map(() => Math.floor(random() * shape.rows));
  const [now, then] = [x, before].map((at) => plain(data, weights, batch, at).gradient);
  const updated = v.map((value, j) => value + now[j] - then[j]);
  kernels.sarahUpdate(v, x, before, batch);
  expectClose(v, updated);
}

describe.each([
  ["dense", {}],
  ["sparse", { density: 0.8 }],
  ["binary", { density: 0.8, binary: true }],
])("%s rows match plain loops", (storage, kind) => {
  test("at every size around the vector width", () => {
    for (const rows of range(2, 10))
      for (const columns of range(1, 10)) check(storage, { ...kind, rows, columns });
  });

  test.each([255, 256, 257, 258, 20_001])("across blocks and chunks, at %i rows", (rows) => {
    check(storage, { ...kind, rows, columns: 9 });
  });
});

function atMargins(margins) {
  const kernels = createLogisticKernels({
    features: [...margins.map((z) => [z]), [0]],
    labels: [...margins.map(() => 1), 0],
  });
  const [x, out] = [kernels.newVector(), kernels.newVector()];
  x[0] = 1;
  kernels.lossAndGradient(out, x);
  return { losses: kernels.losses.slice(0, -1), slope: (out[0] * (margins.length + 1)) / margins[0] };
}

test("the vectorised exp and log1p keep a loss to a few units in the last place", () => {
  const margins = range(-7000, 7000).map((i) => i / 10 + 1 / 3);
  const errors = atMargins(margins).losses.map((loss, i) =>
    Math.abs(loss / logisticRow(margins[i], 1).loss - 1),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-15);
});

test("margins of ±1000 give the loss 0 or 1000, and the slope 0 or −1", () => {
  const [right, wrong] = [atMargins([1000]), atMargins([-1000])];
  expect([right.losses[0], right.slope + 0]).toEqual([0, 0]);
  expect([wrong.losses[0], wrong.slope]).toEqual([1000, -1]);
});

test("bad input is refused before a kernel runs", () => {
  expectError(() => createLogisticKernels(generate({ classes: 3 })), "INVALID_DATA", /two classes/);
  const kernels = createLogisticKernels(generate());
  const [x, before, v] = range(1, 3).map(() => kernels.newVector());
  expectError(() => kernels.lossAndGradient(x, x), "INVALID_DATA", /reads/);
  expectError(() => kernels.sarahUpdate(v, x, before, [0, 60]), "INVALID_DATA", /60 is not a row/);
});
