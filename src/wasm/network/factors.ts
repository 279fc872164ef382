// The kernels behind the Kronecker-factored preconditioner.
import { type Arena, roundUpToFour } from "../arena.ts";
import { FactorFields } from "../layouts.generated.ts";
import { BLOCK_ROWS, type NetworkLayout } from "./layout.ts";
import { type NetworkKernels, singles } from "./network.ts";

interface Exports {
  addMoments(factor: number, rows: number, count: number): void;
  invertBlocks(factor: number): void;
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

/** A factor is split into blocks of at most this order. Its cost then grows with a layer's width, not the cube of it. */
const MAX_BLOCK = 128;
/** For data with more columns, which is mostly sparse, only the diagonal is worth its cost. */
const MAX_DATA_ORDER = 512;

export function factorBytes({ layers, rowLength }: NetworkLayout): number {
  const columns = layers[0].inputs;
  const data = columns > MAX_DATA_ORDER ? 3 * columns : columns * (2 * MAX_BLOCK + 1 + BLOCK_ROWS);
  return 4 * (data + 2 * rowLength * (2 * MAX_BLOCK + 1));
}

/** The first and second moments of a layer's inputs or deltas, and the inverse of their damped covariance. */
export class Factor {
  /** The order of the blocks on the diagonal. The last may be smaller. */
  readonly block: number;
  readonly means: Float32Array;
  /** Order × block. */
  readonly moments: Float32Array;
  readonly address: number;
  private readonly inverse: Float32Array;
  private readonly wasm: Exports;

  constructor(
    arena: Arena,
    readonly order: number,
    ofData = false,
  ) {
    const block =
      ofData && order > MAX_DATA_ORDER
        ? 1
        : roundUpToFour(Math.ceil(order / Math.ceil(order / MAX_BLOCK)) || 4);
    this.block = block;
    this.means = singles(arena, order);
    this.moments = singles(arena, order * block);
    this.inverse = singles(arena, order * block);
    this.wasm = arena.exports as Exports;
    const { means, moments, inverse } = this;
    this.address = arena.struct(FactorFields, { order, block, means, moments, inverse });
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
    const { means, moments, order, block } = this;
    for (let i = 0; i < order; i++) means[i] /= count;
    for (let i = 0; i < order; i++) {
      const first = i - (i % block);
      for (let j = first, k = i * block; j < Math.min(order, first + block); j++, k++)
        moments[k] = moments[k] / count - means[i] * means[j];
    }
  }

  trace(): number {
    const { moments, order, block } = this;
    let sum = 0;
    for (let i = 0; i < order; i++) sum += moments[i * block + (i % block)];
    return sum;
  }

  invert(damping: number): void {
    const { inverse, order, block } = this;
    inverse.set(this.moments);
    for (let i = 0; i < order; i++) inverse[i * block + (i % block)] += damping;
    if (block > 1) this.wasm.invertBlocks(this.address);
    else for (let i = 0; i < order; i++) inverse[i] = 1 / inverse[i];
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
