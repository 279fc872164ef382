// What the kernels know of a network. src/wasm/network/layout.ts says where each thing lies.
import { getInt } from "../math/lanes";
import { Loss } from "../objective/losses";
import { Inputs } from "./inputs";

/** Places are counted in entries. Padding has weights of 0, and its gradient is 0. */
@unmanaged
export class Layer {
  /** The width of the layer below, or of the data. */
  inputs: i32;
  units: i32;
  /** `units`, rounded up to a multiple of 4. */
  width: i32;
  /** Among the parameters: inputs × width. */
  weightsAt: i32;
  biasesAt: i32;
  /** After the parameters, for every layer but the first: width × inputs. */
  transposeAt: i32;
  /** In a block, which holds `blockRows` × width for one layer after another. */
  valuesAt: i32;
}

/** What one thread needs to work on a block of rows. */
@unmanaged
export class Scratch {
  /** The block's rows, if they are dense. */
  gathered: usize;
  /** A block of activations, with the loss's slopes in the last layer. */
  values: usize;
  /** A block of derivatives by each unit's weighted sum. */
  deltas: usize;
  /** In f64, for the loss. */
  scores: usize;
  targets: usize;
  /** Where losses go that nobody needs. */
  spareLosses: usize;
  /** A sum over rows, in f32. */
  gradient: usize;
}

@unmanaged
export class Network {
  inputs: Inputs;
  /** The addresses of the hidden layers, and then of the output layer. */
  layers: usize;
  hiddenLayers: i32;
  loss: Loss;
  /** The number of parameters, padding included. */
  length: i32;
  rowCount: i32;
  /** A multiple of 4, and `chunkRows` a multiple of it. */
  blockRows: i32;
  chunkRows: i32;
  /** The entries that one row takes in a block. */
  rowLength: i32;
  /** 0, 1, 2, …: the list of rows that a full pass takes. */
  everyRow: usize;
  /** Each row's, in f64. */
  targets: usize;
  weights: usize;
  losses: usize;
  /** Each row's chance under uniform sampling, over the chance that it is drawn with. */
  corrections: usize;
  /** x in f32 with its transposes, and the same for the point before. */
  parameters: usize;
  parametersBefore: usize;
  /** Every block of the last full pass; or 0, and the backward pass computes them again. */
  stored: usize;
  /** The address of a `Scratch` for each chunk, and of two at least. */
  scratches: usize;
}

// @inline
export function layerOf(network: Network, k: i32): Layer {
  return changetype<Layer>(getInt(network.layers, k));
}

// @inline
export function scratchOf(network: Network, chunk: i32): Scratch {
  return changetype<Scratch>(getInt(network.scratches, chunk));
}
