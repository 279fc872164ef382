import { expect, test } from "vitest";
import { createVectorKernels } from "../../src/kernels.ts";
import { createRandom } from "../../src/random.ts";
import { dot } from "../references/linear.ts";
import { projectBySorting } from "../references/simplex.ts";
import { expectClose, expectError, range } from "../support.ts";

test.each(range(1, 35))("the vector kernels match plain loops at length %i", (length) => {
  const kernels = createVectorKernels(length);
  const random = createRandom(length);
  const [a, out, b] = [0, 1, 2].map(() => kernels.newVector());
  for (const vector of [a, b]) vector.set(vector.map(() => random() - 0.3));
  const kept = [...a, ...b];

  expect(kernels.dot(a, b)).toBeCloseTo(dot(a, b), 13);
  kernels.addScaled(out, a, -0.7, b);
  expect(out).toEqual(a.map((value, i) => value - 0.7 * b[i]));
  kernels.projectSimplex(out, a);
  expectClose(out, projectBySorting(a));
  kernels.projectSimplex(out, b, true);
  expectClose(out, projectBySorting(b));
  expect([...a, ...b]).toEqual(kept);
});

test("a NaN spreads through a projection, and the next warm one recovers", () => {
  const kernels = createVectorKernels(3);
  const y = kernels.newVector();
  y.set([0, NaN, 1]);
  kernels.projectSimplex(y, y);
  expect([...y]).toEqual([NaN, NaN, NaN]);
  y.set([0, 0.5, 1]);
  kernels.projectSimplex(y, y, true);
  expect([...y]).toEqual([0, 0.25, 0.75]);
});

test("kernels refuse foreign vectors, bad lengths and a 65th vector", () => {
  const kernels = createVectorKernels(100_000);
  const [own] = range(1, 64).map(() => kernels.newVector());
  expectError(() => kernels.dot(own, new Float64Array(100_000)), "INVALID_DATA", /newVector/);
  expectError(() => kernels.dot(own, own.subarray(1)), "INVALID_DATA", /newVector/);
  expectError(() => kernels.newVector(), "TOO_LARGE", /64/);
  expectError(() => createVectorKernels(0), "INVALID_OPTION", /length/);
  expectError(() => createVectorKernels(2 ** 30), "TOO_LARGE", /4 GiB/);
});
