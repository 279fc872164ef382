import { expect } from "vitest";
import { createRandom } from "../src/random.ts";

export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const size = Array.from(expected).reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
  const gap = Array.from(actual).reduce(
    (largest, value, i) => Math.max(largest, Math.abs(value - expected[i])),
    0,
  );
  expect(gap).toBeLessThanOrEqual(tolerance * size);
}

export function expectError(call, code, message) {
  expect(call).toThrow(
    expect.objectContaining({ name: "SredaError", code, message: expect.stringMatching(message) }),
  );
}

/** Seeded rows with noisy linear labels. `classes: 0` gives a numeric target. */
export function generate({
  rows = 60,
  columns = 5,
  classes = 2,
  density = 1,
  binary = false,
  scale = 1,
  seed = 1,
} = {}) {
  const random = createRandom(seed);
  const draw = () => 2 * random() - 1;
  const truth = Array.from({ length: Math.max(1, classes) }, () => Array.from({ length: columns }, draw));
  const entry = () => (random() >= density ? 0 : binary ? 1 : scale * draw());
  const features = Array.from({ length: rows }, () => Array.from({ length: columns }, entry));
  const labels = features.map((row, i) => {
    const scores = truth.map((w) => w.reduce((sum, value, j) => sum + (2 * value * row[j]) / scale, draw()));
    if (classes === 0) return scores[0];
    return i < classes ? i : scores.indexOf(Math.max(...scores));
  });
  return { features, labels };
}

export function toCsr(rows) {
  const matrix = { rows: rows.length, columns: rows[0].length, indptr: [0], indices: [], values: [] };
  for (const row of rows) {
    row.forEach((value, j) => {
      if (value === 0) return;
      matrix.indices.push(j);
      matrix.values.push(value);
    });
    matrix.indptr.push(matrix.values.length);
  }
  return matrix;
}

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
