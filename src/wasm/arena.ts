import { SredaError } from "../errors.ts";
import type { EmbeddedBinary } from "../host/embedded.ts";
import { instantiate } from "../host/instantiate.ts";
import { wasmModule } from "./module.ts";

const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;
/** A cache line, so that two threads never share one. */
const ALIGNMENT = 64;
/** A released memory outlives the running script. One larger than this would set the peak of what follows the fit. */
const MAX_KEPT_BYTES = 2 ** 27;

export function roundUpToFour(count: number): number {
  return 4 * Math.ceil(count / 4);
}

function tooLarge(bytes: number, cause?: unknown): SredaError {
  const needed = `this needs ${Math.ceil(bytes / 2 ** 20)} MiB of WebAssembly memory`;
  const reason = cause
    ? "the host refused it. A browser allows about 120 live memories; " +
      "under ulimit -v, Node needs --disable-wasm-trap-handler"
    : "the limit is 4 GiB";
  return new SredaError("TOO_LARGE", `${needed}, and ${reason}`, { cause });
}

interface Instance {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  exports: WebAssembly.Exports;
  shared: boolean;
  /** Bytes from here on have never been handed out. */
  clean: number;
}

/** The last released instance. Fresh pages cost a fault each, which is ten times the cost of filling them. */
let released: WeakRef<{ instance?: Instance }> | undefined;

function openInstance(binary: EmbeddedBinary, pages: number, shared: boolean, brief: boolean): Instance {
  const module = wasmModule(binary, shared);
  const slot = released?.deref() ?? {};
  const last = slot.instance;
  const bytes = pages * PAGE_BYTES;
  if (
    last?.shared === shared &&
    last.memory.buffer.byteLength >= bytes &&
    (brief || last.clean <= 4 * bytes)
  ) {
    slot.instance = undefined;
    // Another module writes its own constants into the memory as it is instantiated.
    return last.module === module ? last : { ...last, module, exports: instantiate(module, last.memory) };
  }
  let memory: WebAssembly.Memory;
  try {
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch (cause) {
    throw tooLarge(bytes, cause);
  }
  return { module, memory, exports: instantiate(module, memory), shared, clean: 0 };
}

/**
 * One instance of the kernels with a memory of its own, handed out front to back and zeroed.
 * The memory never grows, so a view stays valid for good; the garbage collector frees it all.
 */
export class Arena {
  /** @internal */
  readonly memory: WebAssembly.Memory;
  /** @internal */
  readonly module: WebAssembly.Module;
  /** Each file of src/wasm declares the type of the kernels that it calls. */
  readonly exports: unknown;
  private readonly instance: Instance;
  private used: number;
  private kept = 0;

  /**
   * `spareBytes` is room that may be wanted, cut short at the limit. Untouched pages cost nothing.
   * A `brief` arena is released soon, so it may borrow a memory that is far too large.
   */
  constructor(binary: EmbeddedBinary, bytes: number, { spareBytes = 0, shared = false, brief = false } = {}) {
    // One page more holds the kernels' constants and the padding between arrays.
    const pagesFor = (size: number) => Math.ceil(size / PAGE_BYTES) + 1;
    if (pagesFor(bytes) > MAX_PAGES) throw tooLarge(bytes);
    this.instance = openInstance(binary, Math.min(MAX_PAGES, pagesFor(bytes + spareBytes)), shared, brief);
    ({ module: this.module, memory: this.memory, exports: this.exports } = this.instance);
    this.used = (this.instance.exports.heapStart as () => number)();
  }

  /** Offers the memory to the next arena, if one comes before the collector does. No view may be used again. */
  release(): void {
    // workerd has none before the compatibility date 2025-05-05. There each arena has a new memory.
    if (typeof WeakRef === "undefined") return;
    // The collector is slow to free shared memory, so that is reused at any size.
    if (this.used > MAX_KEPT_BYTES && !this.instance.shared) return;
    this.instance.clean = Math.max(this.instance.clean, this.used);
    // One slot is reused, because every target of a WeakRef stays alive until the running script returns.
    const slot = released?.deref() ?? {};
    slot.instance = this.instance;
    released = new WeakRef(slot);
  }

  /** What has been taken so far will outlast `rewind`. */
  keep(): void {
    this.kept = this.used;
  }

  /** Takes back what has been handed out since any `keep`. No view of that may be used again. */
  rewind(): void {
    this.instance.clean = Math.max(this.instance.clean, this.used);
    this.used = this.kept || this.used;
  }

  get firstFree(): number {
    return this.used;
  }

  floats(length: number): Float64Array {
    return new Float64Array(this.memory.buffer, this.take(8 * length), length);
  }

  /** `width` floats for each of `count` items, with room behind for kernels that take four items at a time. */
  paddedFloats(count: number, width = 1): Float64Array {
    return this.floats(roundUpToFour(count) * width).subarray(0, count * width);
  }

  /** Spares the zeroing of what is about to be overwritten. */
  uninitialised(Type: Float32ArrayConstructor | Float64ArrayConstructor, length: number) {
    return new Type(this.memory.buffer, this.take(Type.BYTES_PER_ELEMENT * length, false), length);
  }

  copyOf(values: ArrayLike<number>): Float64Array {
    const copy = this.floats(values.length);
    copy.set(values);
    return copy;
  }

  integers(length: number): Int32Array {
    return new Int32Array(this.memory.buffer, this.take(4 * length), length);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, this.take(length), length);
  }

  /**
   * Lays out a struct of 32-bit fields, given its `…Fields` from layouts.generated.ts. A view stands for its
   * address, and undefined for null. Returns the address.
   */
  struct<Name extends string>(
    positions: Record<Name, number>,
    values: Record<NoInfer<Name>, number | ArrayBufferView | undefined>,
  ): number {
    const names = Object.keys(positions) as Name[];
    const struct = this.integers(names.length);
    for (const name of names) {
      const value: number | ArrayBufferView | undefined = values[name];
      struct[positions[name]] = typeof value === "object" ? value.byteOffset : (value ?? 0);
    }
    return struct.byteOffset;
  }

  private take(bytes: number, zeroed = true): number {
    const start = Math.ceil(this.used / ALIGNMENT) * ALIGNMENT;
    if (start + bytes > this.memory.buffer.byteLength) throw tooLarge(start + bytes);
    const stale = Math.min(zeroed ? start + bytes : start, this.instance.clean) - this.used;
    if (stale > 0) new Uint8Array(this.memory.buffer, this.used, stale).fill(0);
    this.used = start + bytes;
    return start;
  }
}
