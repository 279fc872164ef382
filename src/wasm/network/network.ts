import type { Pair } from "../../vector.ts";
import type { Arena } from "../arena.ts";
import { addressOf, type Batch } from "../batch.ts";
import { InputsFields, LayerFields, NetworkFields, ScratchFields } from "../layouts.generated.ts";
import type { KernelLoss, RowValues } from "../row-values.ts";
import type { Workspace } from "../threads/workspace.ts";
import { BLOCK_ROWS, type NetworkLayout } from "./layout.ts";

interface Exports {
  loadParameters(network: number, x: number, parameters: number): void;
  sumChunks(network: number, chunks: number, out: number): void;
  beginUpdate(network: number, x: number, xBefore: number): void;
  addToUpdate(
    network: number,
    batch: number,
    count: number,
    scale: number,
    subtracts: boolean,
    y: number,
    yBefore: number,
    u: number,
  ): void;
  endUpdate(network: number, v: number): void;
}

/** Scaled features: CSR, or dense rows as wide as the first layer's `inputs`. */
export interface StoredInputs {
  values: Float32Array;
  indptr?: Int32Array;
  indices?: Int32Array;
}

export function singles(arena: Arena, length: number): Float32Array {
  const { buffer, byteOffset } = arena.integers(length);
  return new Float32Array(buffer, byteOffset, length);
}

function createScratch(arena: Arena, { layers, sparse, rowLength, length }: NetworkLayout) {
  const arrays = {
    gathered: singles(arena, sparse ? 0 : BLOCK_ROWS * layers[0].inputs),
    values: singles(arena, BLOCK_ROWS * rowLength),
    deltas: singles(arena, BLOCK_ROWS * rowLength),
    scores: arena.floats(BLOCK_ROWS * layers[layers.length - 1].width),
    targets: arena.floats(BLOCK_ROWS),
    spareLosses: arena.floats(BLOCK_ROWS),
    gradient: singles(arena, length),
  };
  return { ...arrays, address: arena.struct(ScratchFields, arrays) };
}

function addressList(arena: Arena, addresses: number[]): Int32Array {
  const list = arena.integers(addresses.length);
  list.set(addresses);
  return list;
}

/** A network and its data in WebAssembly memory: full passes and sampled updates. */
export class NetworkKernels {
  /** For the caller to fill. */
  readonly inputs: StoredInputs;
  /** Each row's chance under uniform sampling, over the chance that it is drawn with. */
  readonly corrections: Float64Array;
  readonly address: number;
  readonly inputsAddress: number;
  readonly layerAddresses: number[];
  readonly parameters: Float32Array;
  readonly scratches: ReturnType<typeof createScratch>[];
  private readonly wasm: Exports;
  private updating = false;

  constructor(
    readonly workspace: Workspace,
    readonly layout: NetworkLayout,
    readonly rows: RowValues,
    readonly loss: KernelLoss,
  ) {
    const { arena } = workspace;
    const { layers, entries, sparse } = layout;
    const columns = layers[0].inputs;
    const stored = {
      values: singles(arena, sparse ? entries : layout.rows * columns),
      indptr: sparse ? arena.integers(layout.rows + 1) : undefined,
      indices: sparse ? arena.integers(entries) : undefined,
    };
    this.wasm = arena.exports as Exports;
    this.inputs = stored;
    this.inputsAddress = arena.struct(InputsFields, { ...stored, columns });
    this.corrections = arena.floats(layout.rows).fill(1);
    this.layerAddresses = layers.map((layer) => arena.struct(LayerFields, layer));
    this.parameters = singles(arena, layout.loadedLength);
    this.scratches = Array.from({ length: Math.max(2, layout.chunks) }, () => createScratch(arena, layout));
    this.address = arena.struct(NetworkFields, {
      inputs: this.inputsAddress,
      layers: addressList(arena, this.layerAddresses),
      hiddenLayers: layers.length - 1,
      loss: loss.code,
      length: layout.length,
      rowCount: layout.rows,
      blockRows: BLOCK_ROWS,
      chunkRows: layout.chunkRows,
      rowLength: layout.rowLength,
      everyRow: rows.order,
      targets: rows.targets,
      weights: rows.weights,
      losses: rows.losses,
      corrections: this.corrections,
      parameters: this.parameters,
      parametersBefore: singles(arena, layout.loadedLength),
      stored: layout.storedLength ? singles(arena, layout.storedLength) : undefined,
      scratches: addressList(
        arena,
        this.scratches.map(({ address }) => address),
      ),
    });
  }

  /** With x, writes every row's loss there. With `ratios`, takes the gradient, at x or else at the last x. */
  pass(x: Float64Array | undefined, ratios?: Float64Array, gradient?: Float64Array): void {
    const { address, layout, wasm } = this;
    if (x) wasm.loadParameters(address, x.byteOffset, this.parameters.byteOffset);
    this.workspace.team.run("networkPass", address, layout.chunks, addressOf(ratios), x ? 1 : 0);
    if (gradient) wasm.sumChunks(address, layout.chunks, gradient.byteOffset);
  }

  /** The estimate's x part changes only with the last batch of an update, which spares sweeps over it. */
  addSampled(batch: Batch, scale: number, at: Pair, before: Pair | undefined, estimate: Pair): void {
    const { address, wasm } = this;
    if (!this.updating) wasm.beginUpdate(address, at.x.byteOffset, addressOf(before?.x));
    const [y, yBefore, u] = [at.y, before?.y, estimate.y].map(addressOf);
    wasm.addToUpdate(address, batch.address, batch.count, scale, before !== undefined, y, yBefore, u);
    this.updating = !batch.isLast;
    if (batch.isLast) wasm.endUpdate(address, estimate.x.byteOffset);
  }
}
