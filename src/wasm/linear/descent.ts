import { DescentFields, MatrixFields } from "../layouts.generated.ts";
import type { Layout } from "./layout.ts";
import type { Rows } from "./rows.ts";

interface Exports {
  transpose(matrix: number, count: number, starts: number, rows: number, values: number): void;
  findResiduals(descent: number, output: number, slopes: number, scores: number, means: number): void;
  sweepOutput(
    descent: number,
    slopes: number,
    scores: number,
    means: number,
    along: number,
    weights: number,
    first: number,
    last: number,
    l1: number,
    l2: number,
  ): number;
}

/** A step, as the changes that it makes. All are linear in it, so steps combine through `all`. */
export interface Step {
  all: Float64Array;
  /** Each output's z. */
  scores: Float64Array[];
  /** Each row's p·z and s·z. */
  means: Float64Array;
  along: Float64Array;
  /** Where it takes the weights of the working set. */
  weights: Float64Array;
}

/** What `createDescent` takes from the arena, with two steps. */
export function descentBytes({ storage, rows, outputs, length }: Layout): number {
  return 12 * storage.entries + 24 * (rows + 8) * (outputs + 4) + 48 * length;
}

/** Coordinate descent on a copy of the matrix by columns. The arrays are those of the kernel's `Descent`. */
export function createDescent({ arena, layout, address: rowsAddress, matrixAddress }: Rows) {
  const { rows, columns, outputs, length, storage } = layout;
  const wasm = arena.exports as Exports;
  const perRow = () => arena.paddedFloats(rows);
  const slopes = Array.from({ length: outputs }, perRow);
  const indptr = arena.integers(columns + 2);
  const indices = arena.integers(storage.entries);
  const values =
    storage.kind === "binary" && !storage.denseColumns ? 0 : arena.floats(storage.entries).byteOffset;
  wasm.transpose(matrixAddress, rows, indptr.byteOffset, indices.byteOffset, values);
  const arrays = {
    rows: rowsAddress,
    columns: arena.struct(MatrixFields, { columns: rows, indptr, indices, values } as never),
    pulls: perRow(),
    bounds: perRow(),
    chances: perRow(),
    // A product with a matrix reads one entry more, as the intercept.
    residuals: arena.floats(rows + 2).subarray(0, rows),
    curvatures: perRow(),
    moves: perRow(),
    list: arena.integers(length),
    linear: arena.floats(length),
    totals: arena.floats(length),
    diagonal: arena.floats(length),
    sums: arena.floats(2),
  };
  const address = arena.struct(DescentFields, arrays);
  return {
    ...arrays,
    indptr,
    /** The rows' slopes, output by output. */
    slopes,
    newStep(): Step {
      const padded = rows + (rows & 1);
      const all = arena.floats((outputs + 2) * padded + length);
      const part = (k: number) => all.subarray(k * padded, k * padded + rows);
      const weights = all.subarray(-length);
      return { all, scores: slopes.map((_, k) => part(k + 2)), means: part(0), along: part(1), weights };
    },
    findResiduals({ scores, means }: Step, k: number): void {
      wasm.findResiduals(address, k, slopes[k].byteOffset, scores[k].byteOffset, means.byteOffset);
    },
    sweep(
      { scores, means, along, weights }: Step,
      k: number,
      first: number,
      last: number,
      l1: number,
      l2: number,
    ): number {
      return wasm.sweepOutput(
        address,
        slopes[k].byteOffset,
        scores[k].byteOffset,
        means.byteOffset,
        along.byteOffset,
        weights.byteOffset,
        first,
        last,
        l1,
        l2,
      );
    },
  };
}
