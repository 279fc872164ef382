// The kernels behind the Kronecker-factored preconditioner.
import type { Arena } from "../arena.ts";
import { FactorFields } from "../layouts.generated.ts";
import { BLOCK_ROWS, type NetworkLayout } from "./layout.ts";
import { type NetworkKernels, singles } from "./network.ts";

interface Exports {
  addMoments(factor: number, rows: number, count: number): void;
  invertFloats(matrix: number, order: number): void;
  gatherRows(inputs: number, list: number, count: number, out: number): void;
  forward(
    network: number,
    scratch: number,
    list: number,
    count: number,
    parameters: number,
    values: number,
    losses: number,
  ): void;
  backward(
    network: number,
    count: number,
    parameters: number,
    values: number,
    deltas: number,
    scale: number,
    weights: number,
    ratios: number,
  ): void;
  narrow(out: number, source: number, length: number): void;
  widen(out: number, source: number, length: number, scale: number, adds: boolean): void;
  preconditionLayer(layer: number, a: number, g: number, v: number, spare: number): void;
}

/** Up to here a factor is a whole matrix, which takes about 15 ms to invert; past it, a diagonal. */
export const MAX_FULL_ORDER = 512;

export function factorBytes({ layers }: NetworkLayout): number {
  const floats = (order: number) => (order <= MAX_FULL_ORDER ? order * (2 * order + BLOCK_ROWS) : 3 * order);
  return layers.reduce((sum, { inputs, width }) => sum + 4 * (floats(inputs) + floats(width)), 0);
}

/** The first and second moments of a layer's inputs or deltas, and the inverse of their damped covariance. */
export class Factor {
  readonly full: boolean;
  /** Sums over `count` rows. */
  readonly means: Float32Array;
  readonly moments: Float32Array;
  readonly address: number;
  private readonly inverse: Float32Array;
  private readonly wasm: Exports;

  constructor(
    arena: Arena,
    readonly order: number,
  ) {
    const full = order <= MAX_FULL_ORDER;
    const size = full ? order * order : order;
    const arrays = {
      means: singles(arena, order),
      moments: singles(arena, size),
      inverse: singles(arena, size),
    };
    ({ means: this.means, moments: this.moments, inverse: this.inverse } = arrays);
    this.full = full;
    this.wasm = arena.exports as Exports;
    this.address = arena.struct(FactorFields, { ...arrays, order, full: Number(full) });
  }

  clear(): void {
    this.means.fill(0);
    this.moments.fill(0);
  }

  add(rows: Float32Array, count: number): void {
    this.wasm.addMoments(this.address, rows.byteOffset, count);
  }

  /** Turns sums over `count` rows into means and a covariance. */
  centre(count: number): void {
    const { means, moments, order } = this;
    for (let i = 0; i < order; i++) means[i] /= count;
    for (let i = 0, k = 0; i < order; i++) {
      const end = this.full ? order : i + 1;
      for (let j = this.full ? 0 : i; j < end; j++, k++)
        moments[k] = moments[k] / count - means[i] * means[j];
    }
  }

  trace(): number {
    const { moments } = this;
    const step = this.full ? this.order + 1 : 1;
    let sum = 0;
    for (let k = 0; k < moments.length; k += step) sum += moments[k];
    return sum;
  }

  invert(damping: number): void {
    const { inverse, moments, order } = this;
    if (this.full) {
      inverse.set(moments);
      for (let k = 0; k < inverse.length; k += order + 1) inverse[k] += damping;
      this.wasm.invertFloats(inverse.byteOffset, order);
    } else for (let k = 0; k < order; k++) inverse[k] = 1 / (moments[k] + damping);
  }
}

/** Takes a block of listed rows through the network as it last stood, and applies the factors. */
export class FactorKernels {
  readonly list: Int32Array;
  /** What each listed row's slopes are multiplied by on the way back. */
  readonly multipliers: Float64Array;
  private readonly ones: Float64Array;
  private readonly wasm: Exports;

  constructor(private readonly network: NetworkKernels) {
    const { arena } = network.workspace;
    this.wasm = arena.exports as Exports;
    this.list = arena.integers(BLOCK_ROWS);
    this.multipliers = arena.floats(BLOCK_ROWS);
    this.ones = arena.floats(BLOCK_ROWS).fill(1);
  }

  gather(count: number, out: Float32Array): void {
    this.wasm.gatherRows(this.network.inputsAddress, this.list.byteOffset, count, out.byteOffset);
  }

  /** Returns a block of activations, with the loss's slopes in the last layer. The caller may change those. */
  forward(count: number): Float32Array {
    const { address, parameters, scratches, layout } = this.network;
    const { values, gathered, spareLosses, address: scratch } = scratches[0];
    if (!layout.sparse) this.gather(count, gathered);
    this.wasm.forward(
      address,
      scratch,
      this.list.byteOffset,
      count,
      parameters.byteOffset,
      values.byteOffset,
      spareLosses.byteOffset,
    );
    return values;
  }

  /** Returns a block of deltas. */
  backward(count: number): Float32Array {
    const { address, parameters, scratches } = this.network;
    const { values, deltas } = scratches[0];
    this.wasm.backward(
      address,
      count,
      parameters.byteOffset,
      values.byteOffset,
      deltas.byteOffset,
      1,
      this.multipliers.byteOffset,
      this.ones.byteOffset,
    );
    return deltas;
  }

  /** out = A⁻¹·V·G⁻¹ in each layer. */
  apply(factors: { inputs: Factor; deltas: Factor }[], v: Float64Array, out: Float64Array): void {
    const { layerAddresses, scratches } = this.network;
    // Between updates nothing is held in the scratches' gradients.
    const [single, spare] = scratches.map(({ gradient }) => gradient.byteOffset);
    this.wasm.narrow(single, v.byteOffset, v.length);
    factors.forEach(({ inputs, deltas }, k) => {
      this.wasm.preconditionLayer(layerAddresses[k], inputs.address, deltas.address, single, spare);
    });
    this.wasm.widen(out.byteOffset, single, v.length, 1, false);
  }
}
