import { roundUpToFour } from "../arena.ts";
import type { CheckedMatrix } from "../matrix.ts";
import { chooseStorage, findUsedColumns, type Storage } from "./storage.ts";

/** How a linear model's data lie in memory and divide into work. It depends on the data alone. */
export interface Layout {
  storage: Storage;
  rows: number;
  columns: number;
  /** The given column behind each stored one, where empty columns were left out. */
  usedColumns?: Int32Array;
  outputs: number;
  /** Entries of x for each column: the outputs, padded to whole vectors when there are several. */
  stride: number;
  /** The length of x: a stride for each column, and one for the intercepts. */
  length: number;
  blockRows: number;
  chunkRows: number;
  /** A full pass sums its chunks in order, so the result has the same bits on any number of threads. */
  chunks: number;
  /** The floats that a thread needs for dense rows, in a product or a Gram matrix. */
  panelLength: number;
  /** What `Rows` takes from its arena. */
  bytes: number;
}

/** The widest Gram matrix, whose triangle takes 32 MiB. */
export const MAX_GRAM_COLUMNS = 2894;
/** The rows of a panel in assembly/linear/gram.ts, and four for its product. */
export const PANEL_ROWS = 68;
/** The panel of assembly/linear/panels.ts, and a cache line. */
const PRODUCT_PANEL = 4104;
const MAX_CHUNKS = 16;
/** A block's entries should stay in cache, and leave room there for x and its gradient. */
const BLOCK_ENTRIES = 2 ** 12;
const MAX_BLOCK_ROWS = 256;
/** With several outputs, a tile of the gradient takes in this many rows between its load and its store. */
const MIN_WIDE_BLOCK_ROWS = 32;
/** A chunk must be worth handing to a thread, and dwarf the cost of adding its own copy of the gradient. */
const MIN_CHUNK_ENTRIES = 2 ** 16;
const MIN_CHUNK_ENTRIES_PER_COLUMN = 8;

export function planLayout(matrix: CheckedMatrix, outputs: number, mayDropColumns = false): Layout {
  const { rows } = matrix;
  const storage = chooseStorage(matrix, outputs);
  const usedColumns = mayDropColumns && !storage.denseColumns ? findUsedColumns(matrix, outputs) : undefined;
  const columns = usedColumns?.length ?? matrix.columns;
  const stride = outputs === 1 ? 1 : roundUpToFour(outputs);
  const length = (columns + 1) * stride;
  const work = storage.entries + rows;
  const smallestChunk = Math.max(MIN_CHUNK_ENTRIES / stride, MIN_CHUNK_ENTRIES_PER_COLUMN * columns);
  let parts = 1;
  while (parts < MAX_CHUNKS && work >= 2 * parts * smallestChunk) parts *= 2;
  const chunkRows = roundUpToFour(rows / parts);
  const chunks = Math.ceil(rows / chunkRows);
  const blockRows = Math.min(
    MAX_BLOCK_ROWS,
    Math.max(outputs > 1 ? MIN_WIDE_BLOCK_ROWS : 0, roundUpToFour((BLOCK_ENTRIES * rows) / work)),
  );
  const gramPanel = columns <= MAX_GRAM_COLUMNS ? PANEL_ROWS * (columns + 4) : 0;
  const panelLength = storage.denseColumns && Math.max(PRODUCT_PANEL, gramPanel);
  const floats =
    rows * (8 + 2 * stride) +
    chunks * (length + blockRows * stride + panelLength) +
    4 * MAX_BLOCK_ROWS * stride;
  const bytes = storage.bytes + 8 * floats + (usedColumns ? 4 * matrix.columns : 0);
  return {
    storage,
    rows,
    columns,
    usedColumns,
    outputs,
    stride,
    length,
    blockRows,
    chunkRows,
    chunks,
    panelLength,
    bytes,
  };
}
