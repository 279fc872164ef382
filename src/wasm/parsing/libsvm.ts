import { Arena } from "../arena.ts";
import { ScannerFields as Field } from "../layouts.generated.ts";
import { parsers } from "../parsers.generated.ts";
import { powersBytes, powersOfTen } from "./powers.ts";

interface Exports {
  scanLibsvm(scanner: number): number;
}

const LINE_START = -2;

/** What one window held. The views are good until the next scan. */
export interface Scanned {
  labels: Float64Array;
  /** Each row's first entry, counted within the window. */
  starts: Int32Array;
  /** As written, less 1. */
  indices: Int32Array;
  values: Float64Array;
  /** Pairs of row and line, for the rows whose indices do not ascend. Row −1 began in an earlier window. */
  unsorted: Int32Array;
}

/** The LIBSVM kernel with a window of text, and room for all that the window can hold. */
export class LibsvmScanner {
  readonly window: Uint8Array;
  private readonly output: Scanned;
  private readonly state: Int32Array;
  private readonly wasm: Exports;

  constructor(size: number, maxIndex: number) {
    // The shortest row is "1\n", and the shortest entry "1:1 ".
    const rows = (size >> 1) + 2;
    const entries = (size >> 2) + 2;
    const arena = new Arena(parsers, size + 12 * rows + 20 * entries + powersBytes());
    this.wasm = arena.exports as Exports;
    this.window = arena.bytes(size + 8);
    this.output = {
      labels: arena.floats(rows),
      starts: arena.integers(rows),
      indices: arena.integers(entries),
      values: arena.floats(entries),
      unsorted: arena.integers(2 * entries),
    };
    const address = arena.struct(Field, {
      ...this.output,
      position: this.window,
      end: 0,
      line: 1,
      previous: LINE_START,
      rowCount: 0,
      entryCount: 0,
      unsortedCount: 0,
      unsortedLine: 0,
      powers: powersOfTen(arena),
      maxIndex,
    });
    this.state = new Int32Array(arena.memory.buffer, address, Object.keys(Field).length);
  }

  get line(): number {
    return this.state[Field.line];
  }

  get expectsLabel(): boolean {
    return this.state[Field.previous] === LINE_START;
  }

  /**
   * Scans window[start, end) up to a token that is malformed or not all there, and returns where it begins.
   * `convert` supplies the few numbers that the kernel cannot round for certain, given where each ends.
   */
  scan(start: number, end: number, convert: (numberEnd: number) => number): number {
    const { state, window } = this;
    window[end] = 0;
    state[Field.position] = window.byteOffset + start;
    state[Field.end] = window.byteOffset + end;
    for (;;) {
      const pending = this.wasm.scanLibsvm(state.byteOffset);
      const position = state[Field.position] - window.byteOffset;
      if (!pending) return position;
      new DataView(window.buffer).setFloat64(pending, convert(position), true);
    }
  }

  /** Hands over what has been scanned since the last call. */
  take(): Scanned {
    const { state, output } = this;
    const scanned = {
      labels: output.labels.subarray(0, state[Field.rowCount]),
      starts: output.starts.subarray(0, state[Field.rowCount]),
      indices: output.indices.subarray(0, state[Field.entryCount]),
      values: output.values.subarray(0, state[Field.entryCount]),
      unsorted: output.unsorted.subarray(0, state[Field.unsortedCount]),
    };
    state[Field.rowCount] = state[Field.entryCount] = state[Field.unsortedCount] = 0;
    return scanned;
  }
}
