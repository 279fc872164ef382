// Where a network's parameters lie, how its passes split, and the memory that it all takes.
import { roundUpToFour } from "../arena.ts";
import { BATCH_CAPACITY } from "../batch.ts";
import type { LayerFields } from "../layouts.generated.ts";

/** The fields of `Layer` in assembly/network/network.ts. */
export type LayerLayout = Record<keyof typeof LayerFields, number>;

export interface NetworkShape {
  rows: number;
  columns: number;
  /** The stored values of the data, which is `sparse` or has every cell. */
  entries: number;
  sparse: boolean;
  /** The hidden layers' units, and then the number of scores. */
  units: number[];
}

export interface NetworkLayout extends NetworkShape {
  layers: LayerLayout[];
  /** x holds every layer's weights, which the penalty acts on, and then every layer's biases. */
  penalizedLength: number;
  length: number;
  /** x and the transposed weights. */
  loadedLength: number;
  /** The entries that one row takes in a block. */
  rowLength: number;
  chunks: number;
  chunkRows: number;
  /** The entries kept from a forward pass for the backward pass; 0 if it computes them again. */
  storedLength: number;
  /** The multiply-adds of one row's forward pass. */
  rowCost: number;
  bytes: number;
}

/** A sampled batch is then one block. */
export const BLOCK_ROWS = BATCH_CAPACITY;
const MAX_CHUNKS = 8;
/** A chunk's rows should cost this many times as much as clearing and adding up its gradient. */
const LEAST_CHUNK_WORK = 200;
/** Past 256 MiB of activations, memory is worth more than the third of a pass that they save. */
const MAX_STORED = 2 ** 26;
/** A unit's tanh or its share of the loss takes about as long as this many multiply-adds, as measured. */
const UNIT_COST = 16;

export function layOut(shape: NetworkShape): NetworkLayout {
  const { rows, columns, entries, sparse, units } = shape;
  const widths = [columns, ...units].map(roundUpToFour);
  const total = (upTo: number, size: (k: number) => number) =>
    units.slice(0, upTo).reduce((sum, _, k) => sum + size(k), 0);
  const weightsBefore = (k: number) => total(k, (j) => widths[j] * widths[j + 1]);
  const unitsBefore = (k: number) => total(k, (j) => widths[j + 1]);
  const penalizedLength = weightsBefore(units.length);
  const rowLength = unitsBefore(units.length);
  const length = penalizedLength + rowLength;
  const upperWeights = penalizedLength - weightsBefore(1);
  const layers = units.map((count, k) => ({
    inputs: widths[k],
    units: count,
    width: widths[k + 1],
    weightsAt: weightsBefore(k),
    biasesAt: penalizedLength + unitsBefore(k),
    transposeAt: length + weightsBefore(k) - weightsBefore(1),
    valuesAt: BLOCK_ROWS * unitsBefore(k),
  }));

  const rowCost = (entries / rows) * widths[1] + upperWeights + UNIT_COST * rowLength;
  const blocks = Math.ceil(rows / BLOCK_ROWS);
  const worthwhile = Math.ceil((rows * rowCost) / (LEAST_CHUNK_WORK * length));
  const chunkRows = BLOCK_ROWS * Math.ceil(blocks / Math.min(MAX_CHUNKS, worthwhile));
  const chunks = Math.ceil(rows / chunkRows);
  const activations = blocks * BLOCK_ROWS * rowLength;
  const storedLength = activations <= MAX_STORED ? activations : 0;
  const loadedLength = length + upperWeights;

  const data = sparse ? 2 * entries + rows + 1 : rows * widths[0];
  const scratch = length + BLOCK_ROWS * ((sparse ? 0 : widths[0]) + 4 * rowLength + 8);
  const bytes = 4 * (data + storedLength + 2 * loadedLength + Math.max(2, chunks) * scratch);
  return {
    ...shape,
    layers,
    penalizedLength,
    length,
    loadedLength,
    rowLength,
    chunks,
    chunkRows,
    storedLength,
    rowCost,
    bytes,
  };
}
