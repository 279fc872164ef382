import fc from "fast-check";
import { expect, test } from "vitest";
import { projectSimplex } from "../../src/index.ts";
import { total } from "../references/linear.ts";
import { projectBySorting } from "../references/simplex.ts";
import { expectClose, expectError, range } from "../support.ts";

test.each([
  [
    [0, 0.5, 1],
    [0, 0.25, 0.75],
  ],
  [
    [0.5, 0, 0],
    [2 / 3, 1 / 6, 1 / 6],
  ],
  [
    [-5, -6, 3, 4],
    [0, 0, 0, 1],
  ],
  [
    [2, 2, 2],
    [1 / 3, 1 / 3, 1 / 3],
  ],
  [
    [1e17, 1e17, 0],
    [0.5, 0.5, 0],
  ],
  [
    [-1e300, -1e300],
    [0.5, 0.5],
  ],
  [
    [Number.MAX_VALUE, -Number.MAX_VALUE, Number.MAX_VALUE],
    [0.5, 0, 0.5],
  ],
  [[7], [1]],
])("%j projects to %j", (values, expected) => {
  expectClose(projectSimplex(values), expected, 1e-15);
  expectClose(projectSimplex(Float64Array.from(values)), expected, 1e-15);
});

test.each([
  [[NaN, 0.5], /entry 0 is NaN/],
  [Float64Array.of(1, -Infinity), /entry 1 is -Infinity/],
  [[1, "2"], /entry 1 is "2"/],
  [[], /at least one/],
  [undefined, /at least one/],
])("%j is an error", (values, message) => {
  expectError(() => projectSimplex(values), "INVALID_DATA", message);
});

test("it agrees with sorting, at any scale and shift", () => {
  const values = fc.array(fc.double({ min: -1, max: 1, noNaN: true }), {
    minLength: 1,
    maxLength: 300,
    size: "max",
  });
  const property = fc.property(
    values,
    fc.integer({ min: -6, max: 20 }),
    fc.constantFrom(0, 1, -1e9),
    (raw, power, shift) => {
      const given = raw.map((value) => value * 10 ** power + shift);
      const top = Math.max(...given);
      const y = projectSimplex(given);
      expectClose(y, projectBySorting(given.map((value) => value - top)));
      expect(total(y)).toBeCloseTo(1, 11);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("an input that makes Michelot's method drop one entry a pass is still projected", () => {
  // Each entry lies so far below the rest that it alone falls under their mean.
  const values = [0];
  for (let k = 1; k < 160; k++) values.push((k + 1) * (values[k - 1] - 1));
  let active = values;
  let passes = 0;
  for (; active.length > 1; passes++) {
    const threshold = (total(active) - 1) / active.length;
    active = active.filter((value) => value > threshold);
  }
  expect(passes).toBeGreaterThan(100);
  expectClose(projectSimplex(values.reverse()), projectBySorting(values));
});

test("a result is a copy that later calls leave alone, and the input is untouched", () => {
  const input = Float64Array.of(0, 0.5, 1);
  const first = projectSimplex(input);
  projectSimplex(range(1, 50_000));
  expect([[...input], [...first], first.buffer.byteLength]).toEqual([[0, 0.5, 1], [0, 0.25, 0.75], 24]);
});
