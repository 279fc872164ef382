// A model's scores for dense rows, by the tiled product.
import { Arena, roundUpToFour } from "./arena.ts";
import { solvers } from "./binary.generated.ts";
import type { CheckedMatrix } from "./matrix.ts";

interface Exports {
  addTiles(
    c: number,
    rows: number,
    width: number,
    depth: number,
    a: number,
    rowBytes: number,
    depthBytes: number,
    b: number,
    pitch: number,
  ): void;
}

/** Rows are copied in this many at a time, and so are still in the cache when they are used. */
const STRETCH = 16;

/**
 * As `addScores` in model/products.ts, for scores that are still the intercepts. Each row is led by a 1 and the
 * weights by the intercepts, so that the terms are summed in the same order as there.
 */
export function tiledScores(
  scores: Float64Array,
  { rows, columns, values }: Pick<CheckedMatrix, "rows" | "columns" | "values">,
  layer: { entries: ArrayLike<number>; steps?: Float64Array; intercepts: Float64Array },
): void {
  const { entries, steps, intercepts } = layer;
  const outputs = intercepts.length;
  const width = entries.length / outputs;
  const first = width - columns;
  const depth = columns + 1;
  const pitch = roundUpToFour(outputs);
  const arena = new Arena(solvers, 8 * (depth * pitch + STRETCH * (depth + pitch)), { brief: true });
  const { addTiles } = arena.exports as Exports;
  const weights = arena.floats(depth * pitch);
  const inputs = arena.floats(STRETCH * depth).fill(1);
  const sums = arena.floats(STRETCH * pitch);
  weights.set(intercepts);
  for (let j = 0; j < columns; j++)
    for (let k = 0; k < outputs; k++) weights[(j + 1) * pitch + k] = entries[k * width + first + j];

  for (let start = 0; start < rows; start += STRETCH) {
    const count = Math.min(STRETCH, rows - start);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < columns; j++)
        inputs[i * depth + j + 1] = values[(start + i) * columns + j] * (steps ? steps[first + j] : 1);
    }
    sums.fill(0);
    addTiles(
      sums.byteOffset,
      count,
      outputs,
      depth,
      inputs.byteOffset,
      8 * depth,
      8,
      weights.byteOffset,
      8 * pitch,
    );
    for (let i = 0; i < count; i++)
      for (let k = 0; k < outputs; k++) scores[(start + i) * outputs + k] = sums[i * pitch + k];
  }
  arena.release();
}
