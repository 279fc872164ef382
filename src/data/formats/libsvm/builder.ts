// Joins the scanned windows into one CSR matrix.
import { SredaError } from "../../../errors.ts";
import type { Scanned } from "../../../wasm/parsing/libsvm.ts";
import { MAX_COLUMNS, MAX_ENTRIES, type SparseMatrix } from "../../matrix/matrix.ts";
import { unreadable } from "../file-kind.ts";

export interface LibsvmDataset {
  features: SparseMatrix & {
    indptr: Int32Array;
    indices: Int32Array;
    values: Float64Array;
    indexBase: 0 | 1;
  };
  labels: Float64Array;
}

/** Resizable buffers are newer than the target. A host without them ignores the second argument. */
const Resizable = ArrayBuffer as unknown as new (
  bytes: number,
  options: { maxByteLength?: number },
) => ArrayBuffer & { resizable?: boolean; resize(bytes: number): void };

/** Up to here a plain buffer is quicker to get, and too small to matter. */
const SMALL_BLOCK_BYTES = 2 ** 20;
/** Later rows may hold more than the first. Room that is never written costs no memory. */
const SPARE_ROOM = 1.125;

/**
 * An array that grows in blocks. The first is sized for the whole file, since each fresh page costs as much as parsing
 * what goes in it. Joining later ones gives their memory back at once, where the garbage collector would hold it.
 */
class Blocks<T extends Int32Array | Float64Array> {
  length = 0;
  private readonly blocks: { items: T; used: number }[] = [];

  constructor(
    private readonly Type: { new (source: ArrayBuffer | number): T; BYTES_PER_ELEMENT: number },
    /** About how many parts there will be. */
    private readonly parts: number,
  ) {}

  append(part: Int32Array | Float64Array): void {
    let block = this.blocks[this.blocks.length - 1];
    if (!block || block.used + part.length > block.items.length) {
      const bytes = this.Type.BYTES_PER_ELEMENT * Math.max(part.length, this.length >> 3);
      const room = block
        ? new Resizable(bytes, { maxByteLength: bytes > SMALL_BLOCK_BYTES ? bytes : undefined })
        : Math.min(MAX_ENTRIES, Math.ceil(part.length * this.parts));
      block = { items: new this.Type(room), used: 0 };
      this.blocks.push(block);
    }
    block.items.set(part, block.used);
    block.used += part.length;
    this.length += part.length;
  }

  join(): T {
    const blocks = this.blocks.splice(0);
    const first = blocks[0].items;
    if (blocks.length === 1 && first.length <= 2 * this.length) return first.subarray(0, this.length) as T;
    const joined = new this.Type(this.length);
    let offset = 0;
    for (const { items, used } of blocks) {
      joined.set(items.subarray(0, used), offset);
      offset += used;
      const buffer = items.buffer as InstanceType<typeof Resizable>;
      if (buffer.resizable) buffer.resize(0);
    }
    return joined;
  }
}

export function pastColumnLimit(where: string): SredaError {
  return new SredaError("TOO_LARGE", `${where} is past the limit of ${MAX_COLUMNS} columns`);
}

function sortRow(indices: Int32Array, values: Float64Array, line: number): void {
  const entries = Array.from(indices, (index, k) => ({ index, value: values[k] }));
  entries.sort((a, b) => a.index - b.index);
  entries.forEach(({ index, value }, k) => {
    if (k > 0 && index === indices[k - 1]) {
      throw new SredaError("PARSE_ERROR", `line ${line}: "${index + 1}:${value}" repeats an index`);
    }
    indices[k] = index;
    values[k] = value;
  });
}

export class LibsvmBuilder {
  private readonly labels: Blocks<Float64Array>;
  private readonly indptr: Blocks<Int32Array>;
  private readonly indices: Blocks<Int32Array>;
  private readonly values: Blocks<Float64Array>;
  private readonly unsorted = new Blocks(Int32Array, 1);

  /** `windows` is the length of the file in windows, or 0 if it is not known. */
  constructor(windows: number) {
    const parts = windows > 1 ? SPARE_ROOM * windows : 1;
    this.labels = new Blocks(Float64Array, parts);
    this.indptr = new Blocks(Int32Array, parts);
    this.indices = new Blocks(Int32Array, parts);
    this.values = new Blocks(Float64Array, parts);
  }

  append({ labels, starts, indices, values, unsorted }: Scanned): void {
    if (Math.max(this.labels.length + labels.length, this.values.length + values.length) > MAX_ENTRIES) {
      throw new SredaError("TOO_LARGE", `the file is past the limit of ${MAX_ENTRIES} rows or entries`);
    }
    for (let i = 0; i < starts.length; i++) starts[i] += this.indices.length;
    for (let i = 0; i < unsorted.length; i += 2) unsorted[i] += this.labels.length;
    this.labels.append(labels);
    this.indptr.append(starts);
    this.indices.append(indices);
    this.values.append(values);
    this.unsorted.append(unsorted);
  }

  build(): LibsvmDataset {
    const rows = this.labels.length;
    if (rows === 0) throw unreadable("empty: it has no rows");
    this.indptr.append(Int32Array.of(this.indices.length));
    const indptr = this.indptr.join();
    const indices = this.indices.join();
    const values = this.values.join();
    const unsorted = this.unsorted.join();
    for (let k = 0; k < unsorted.length; k += 2) {
      const [start, end] = indptr.subarray(unsorted[k]);
      sortRow(indices.subarray(start, end), values.subarray(start, end), unsorted[k + 1]);
    }
    let indexBase: 0 | 1 = 1;
    let highest = 0;
    for (let i = 0; i < rows; i++) {
      if (indptr[i] === indptr[i + 1]) continue;
      if (indices[indptr[i]] < 0) indexBase = 0;
      highest = Math.max(highest, indices[indptr[i + 1] - 1] + 1);
    }
    const columns = highest + 1 - indexBase;
    if (columns > MAX_COLUMNS) throw pastColumnLimit(`the index ${highest}, counted from 0,`);
    if (indexBase === 0) for (let k = 0; k < indices.length; k++) indices[k]++;
    return { features: { rows, columns, indptr, indices, values, indexBase }, labels: this.labels.join() };
  }
}
