import { createLogisticKernels, createVectorKernels } from "sreda/kernels";
import { Bench } from "tinybench";
import { type Dense, denseGradient, projectBySorting, type Sparse, sparseGradient } from "./plain.ts";
import { seeded } from "./random.ts";

const BURSTS = 10;
const BURST_MILLISECONDS = 30;

export interface Timing {
  kernelSeconds: number;
  plainSeconds: number;
  /** The largest gap between the two answers, over the largest entry. */
  difference: number;
}

/** Each side returns the vector that it wrote. */
type Implementations = Record<"kernel" | "plain", () => Float64Array>;

/** Each of a row's entries falls in a band of its own, so its indices ascend. */
function sparse(rows: number, columns: number, perRow: number, value: (draw: number) => number): Sparse {
  const { uniform } = seeded("sparse");
  const band = Math.floor(columns / perRow);
  const length = rows * perRow;
  return {
    rows,
    columns,
    indptr: new Int32Array(rows + 1).map((_, i) => i * perRow),
    indices: new Int32Array(length).map((_, k) => (k % perRow) * band + band * uniform()),
    values: new Float64Array(length).map(() => value(uniform())),
  };
}

function dense(rows: number, columns: number): Dense {
  const { uniform } = seeded("dense");
  return { rows, columns, values: new Float64Array(rows * columns).map(() => uniform() - 0.5) };
}

function gradients<M extends Dense>(
  features: M,
  plain: (matrix: M, labels: Float64Array, x: Float64Array, out: Float64Array) => number,
): Implementations {
  const { uniform } = seeded("point");
  const labels = new Float64Array(features.rows).map(() => (uniform() < 0.5 ? -1 : 1));
  const x = new Float64Array(features.columns).map(() => uniform() - 0.5);
  const out = new Float64Array(x.length);
  const kernels = createLogisticKernels({ features, labels });
  const [kernelX, kernelOut] = [kernels.newVector(), kernels.newVector()];
  kernelX.set(x);
  return {
    kernel() {
      kernels.lossAndGradient(kernelOut, kernelX);
      return kernelOut;
    },
    plain() {
      plain(features, labels, x, out);
      return out;
    },
  };
}

function projections(length: number): Implementations {
  const { normal } = seeded("simplex");
  const values = new Float64Array(length).map(() => (1 + normal()) / length);
  const out = new Float64Array(length);
  const kernels = createVectorKernels(length);
  const [kernelValues, kernelOut] = [kernels.newVector(), kernels.newVector()];
  kernelValues.set(values);
  return {
    kernel() {
      kernels.projectSimplex(kernelOut, kernelValues);
      return kernelOut;
    },
    plain() {
      projectBySorting(values, out);
      return out;
    },
  };
}

export const BENCHMARKS: Record<string, () => Implementations> = {
  "Loss and gradient, sparse 0/1, 32,000 × 126": () =>
    gradients(
      sparse(32_000, 126, 14, () => 1),
      sparseGradient,
    ),
  "Loss and gradient, sparse, 20,000 × 45,000": () =>
    gradients(
      sparse(20_000, 45_000, 75, (draw) => draw / 5),
      sparseGradient,
    ),
  "Loss and gradient, dense, 2,000 × 1,000": () => gradients(dense(2000, 1000), denseGradient),
  "Simplex projection against sorting, 50,000": () => projections(50_000),
};

/** The mean of a short burst, since a browser's clock is too coarse for one call. */
function seconds(work: () => unknown): number {
  const bench = new Bench({ time: BURST_MILLISECONDS, iterations: 2, warmup: false, throws: true });
  const [{ result }] = bench.add("work", work, { async: false }).runSync();
  return result.state === "completed" ? result.latency.mean / 1000 : NaN;
}

export function runBenchmark(name: string): Timing {
  const { kernel, plain } = BENCHMARKS[name]();
  const [answer, expected] = [kernel(), plain()];
  const largest = (values: Float64Array) =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const difference = largest(expected.map((value, i) => value - answer[i])) / largest(expected);
  // The sides take turns and keep their best burst, so that warming up and other programs count for neither.
  const bursts = Array.from({ length: BURSTS }, () => [seconds(kernel), seconds(plain)]);
  const best = (side: number) => Math.min(...bursts.map((burst) => burst[side]));
  return { kernelSeconds: best(0), plainSeconds: best(1), difference };
}
