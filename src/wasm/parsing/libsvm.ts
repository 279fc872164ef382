import { Arena } from "../arena.ts";

interface Exports {
  scanLibsvm(scanner: number): number;
}

// The fields of Scanner in assembly/libsvm.ts that change.
const POSITION = 0;
const END = 1;
const LINE = 2;
const PREVIOUS = 3;
const ROW_COUNT = 4;
const ENTRY_COUNT = 5;
const UNSORTED_COUNT = 6;

const LINE_START = -2;
const MAX_POWER = 100;

let powers: number[] | undefined;

/** Each 10^e as the nearest double and what that leaves over. */
function powersOfTen(): number[] {
  const unit = 1n << 512n;
  return Array.from({ length: 2 * MAX_POWER + 1 }, (_, i) => {
    const exact = (unit * 10n ** BigInt(i)) / 10n ** BigInt(MAX_POWER);
    const nearest = Number(exact);
    return [nearest / Number(unit), Number(exact - BigInt(nearest)) / Number(unit)];
  }).flat();
}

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
    powers ??= powersOfTen();
    // The shortest row is "1\n", and the shortest entry "1:1 ".
    const rows = (size >> 1) + 2;
    const entries = (size >> 2) + 2;
    const arena = new Arena(size + 12 * rows + 20 * entries + 8 * powers.length);
    this.wasm = arena.exports as Exports;
    this.window = arena.bytes(size + 8);
    this.output = {
      labels: arena.floats(rows),
      starts: arena.integers(rows),
      indices: arena.integers(entries),
      values: arena.floats(entries),
      unsorted: arena.integers(2 * entries),
    };
    const table = arena.floats(powers.length);
    table.set(powers);
    const changing = [this.window, 0, 1, LINE_START, 0, 0, 0];
    const address = arena.struct([...changing, ...Object.values(this.output), 0, table, MAX_POWER, maxIndex]);
    this.state = new Int32Array(arena.memory.buffer, address, changing.length);
  }

  get line(): number {
    return this.state[LINE];
  }

  get expectsLabel(): boolean {
    return this.state[PREVIOUS] === LINE_START;
  }

  /**
   * Scans window[start, end) up to a token that is malformed or not all there, and returns where it begins.
   * `convert` supplies the few numbers that the kernel cannot round for certain, given where each ends.
   */
  scan(start: number, end: number, convert: (numberEnd: number) => number): number {
    const { state, window } = this;
    window[end] = 0;
    state[POSITION] = window.byteOffset + start;
    state[END] = window.byteOffset + end;
    for (;;) {
      const pending = this.wasm.scanLibsvm(state.byteOffset);
      const position = state[POSITION] - window.byteOffset;
      if (!pending) return position;
      new DataView(window.buffer).setFloat64(pending, convert(position), true);
    }
  }

  /** Hands over what has been scanned since the last call. */
  take(): Scanned {
    const { state, output } = this;
    const scanned = {
      labels: output.labels.subarray(0, state[ROW_COUNT]),
      starts: output.starts.subarray(0, state[ROW_COUNT]),
      indices: output.indices.subarray(0, state[ENTRY_COUNT]),
      values: output.values.subarray(0, state[ENTRY_COUNT]),
      unsorted: output.unsorted.subarray(0, state[UNSORTED_COUNT]),
    };
    state.fill(0, ROW_COUNT);
    return scanned;
  }
}
