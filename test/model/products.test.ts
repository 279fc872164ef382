import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { scoringKernel } from "../../src/api/fit/scoring-kernel.ts";
import { addScores } from "../../src/model/products.ts";
import { scoreRows } from "../../src/model/scores.ts";
import { createRandom } from "../../src/random.ts";
import { Arena } from "../../src/wasm/arena.ts";
import { solvers } from "../../src/wasm/binary.generated.ts";
import { tiledScores } from "../../src/wasm/scores.ts";
import { expectClose, range, toCsr } from "../support.ts";

function example({ rows, columns, outputs, rounded = false, seed = 0 }) {
  const random = createRandom(seed);
  const draw = (Type, length, size = 1) => Type.from({ length }, () => size * (random() - 0.5));
  const values = draw(Float32Array, rows * columns).map((value) => (value > 0.3 ? 0 : value));
  const steps = rounded ? draw(Float64Array, columns).map((value) => 2 ** Math.round(20 * value)) : undefined;
  const entries = draw(rounded ? Int8Array : Float64Array, outputs * columns, 250);
  const intercepts = draw(Float64Array, outputs);
  const list = range(0, rows - 1).map((i) => [...values.subarray(i * columns, (i + 1) * columns)]);
  const expected = list.flatMap((row) =>
    [...intercepts].map((intercept, k) =>
      row.reduce((sum, value, j) => sum + value * (entries[k * columns + j] * (steps?.[j] ?? 1)), intercept),
    ),
  );
  return { dense: { rows, columns, values }, list, multiplier: { entries, steps, intercepts }, expected };
}

function scoresBy(product, matrix, multiplier) {
  const scores = Float64Array.from(range(1, matrix.rows).flatMap(() => [...multiplier.intercepts]));
  product(scores, matrix, multiplier);
  return [...scores];
}

test("every product gives the bits of a plain loop, whatever is left over from its tiles", () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  const shapes = {
    rows: upTo(40),
    columns: upTo(9),
    outputs: upTo(10),
    rounded: fc.boolean(),
    seed: fc.nat(),
  };
  const property = fc.property(fc.record(shapes), (shape) => {
    const { dense, list, multiplier, expected } = example(shape);
    const csr = toCsr(list);
    expect(scoresBy(addScores, dense, multiplier)).toEqual(expected);
    expect(scoresBy(tiledScores, dense, multiplier)).toEqual(expected);
    expect(scoresBy(addScores, { ...csr, sparse: csr }, multiplier)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a dense tail counts beside the sparse columns, with either product", () => {
  const { dense, list, multiplier, expected } = example({ rows: 21, columns: 7, outputs: 5 });
  const { indptr, indices, values } = toCsr(list.map((row) => row.slice(0, 3)));
  const tail = { columns: 4, values: Float32Array.from(list.flatMap((row) => row.slice(3))) };
  const block = { ...dense, values, sparse: { indptr, indices }, tail };
  const layer = { weights: multiplier.entries, intercepts: multiplier.intercepts };
  expectClose(scoreRows({ rows: 21, blocks: [block] }, [], layer), expected);
  const [plain, tiled] = [addScores, tiledScores].map((product) =>
    scoresBy(product, { rows: 21, ...tail }, multiplier),
  );
  expect(tiled).toEqual(plain);
});

test("the kernel gives way to JavaScript where the host refuses it memory", () => {
  const { dense, multiplier, expected } = example({ rows: 17, columns: 3000, outputs: 6 });
  // Takes any memory that an earlier fit has left for reuse.
  new Arena(solvers, 0, { brief: true });
  const memory = vi.spyOn(WebAssembly, "Memory").mockImplementation(function refuse() {
    throw new RangeError("out of memory");
  });
  const scores = scoresBy(scoringKernel, dense, multiplier);
  const asked = memory.mock.calls.length;
  memory.mockRestore();
  expect(asked).toBe(1);
  expect([...scores]).toEqual(expected);
});
