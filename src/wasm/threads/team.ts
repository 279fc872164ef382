import { SredaError } from "../../errors.ts";
import type { Arena } from "../arena.ts";
import { CLOSED, FAILED, FIRST_WORKER, PASS, startWorker, UNCLAIMED, UNFINISHED } from "./worker.ts";

/** The name of a kernel whose arguments are (data, part, out, a, b, c). */
export type Pass = `${string}Pass`;

type Exports = Record<
  Pass,
  (rows: number, part: number, out: number, a: number, b: number, c: number) => void
>;

/** A killed worker cannot say so. It is given up on after this long, plus a multiple of the caller's own share. */
const PATIENCE_MILLISECONDS = 5000;
const PATIENCE_IN_SHARES = 50;
const TOUCH_PARTS = 64;

/**
 * The calling thread and any workers, sharing the parts of each pass. The caller takes whatever no worker
 * has claimed, so a worker that is slow to start, or never does, costs nothing.
 */
export class Team {
  private readonly wasm: Exports;
  private readonly passes: string[];
  private readonly control: Int32Array;
  private readonly args: Float64Array;
  private readonly stops: (() => void)[] = [];
  private mayBlock = true;
  private lastEnd: unknown;

  /** More than one thread needs an arena with shared memory. */
  constructor(arena: Arena, threads = 1) {
    const { module, memory } = arena;
    // Outside the arena, so that a worker that outlives the team cannot mistake the next one's work for its own.
    const share = (bytes: number) => (threads > 1 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
    const control = new Int32Array(share(4 * (FIRST_WORKER + threads - 1)));
    this.wasm = arena.exports as Exports;
    this.passes = threads > 1 ? Object.keys(this.wasm) : [];
    this.control = control;
    this.args = new Float64Array(share(8 * 5));
    for (let slot = FIRST_WORKER; slot < control.length; slot++) {
      const onEnd = (cause: unknown) => {
        this.lastEnd ??= cause;
        if (control[slot]) Atomics.store(control, FAILED, 1);
      };
      try {
        this.stops.push(
          startWorker({ module, memory, control, args: this.args, passes: this.passes, slot }, onEnd),
        );
      } catch (cause) {
        this.lastEnd = cause;
      }
    }
  }

  get size(): number {
    return 1 + this.stops.length;
  }

  /** How many threads have done any work. */
  get working(): number {
    return this.control.subarray(FIRST_WORKER).reduce((sum, worked) => sum + worked, 1);
  }

  /** Whether the host turned a worker down. */
  get refused(): boolean {
    return this.lastEnd !== undefined;
  }

  run(pass: Pass, rows: number, parts: number, out: number, a = 0, b = 0, c = 0): void {
    const { control, args } = this;
    const kernel = this.wasm[pass];
    if (this.size === 1) {
      for (let part = 0; part < parts; part++) kernel(rows, part, out, a, b, c);
      return;
    }
    const began = performance.now();
    args[0] = rows;
    args[1] = out;
    args[2] = a;
    args[3] = b;
    args[4] = c;
    control[PASS] = this.passes.indexOf(pass);
    Atomics.store(control, UNFINISHED, parts);
    Atomics.store(control, UNCLAIMED, parts);
    Atomics.notify(control, UNCLAIMED);
    for (let left = parts; left > 0; left = Atomics.load(control, UNCLAIMED)) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue;
      kernel(rows, left - 1, out, a, b, c);
      Atomics.sub(control, UNFINISHED, 1);
    }
    const now = performance.now();
    this.join(now + PATIENCE_MILLISECONDS + PATIENCE_IN_SHARES * (now - began));
  }

  /** Faults in the arena's next bytes on all threads. For large data that is a third of a first fit. */
  touch(arena: Arena, bytes: number): void {
    this.run("touchPass", arena.firstFree, TOUCH_PARTS, Math.floor(bytes / TOUCH_PARTS));
  }

  /** Ends the workers. Returns whether the memory is quiet: after a failure one may still be writing. */
  close(): boolean {
    if (this.size === 1) return true;
    Atomics.store(this.control, UNCLAIMED, CLOSED);
    Atomics.notify(this.control, UNCLAIMED);
    for (const stop of this.stops) stop();
    return Atomics.load(this.control, UNFINISHED) === 0;
  }

  private join(deadline: number): void {
    const { control } = this;
    for (;;) {
      const unfinished = Atomics.load(control, UNFINISHED);
      if (Atomics.load(control, FAILED) || (unfinished > 0 && performance.now() > deadline)) {
        const message = "a worker thread died during the fit; fit again, with threads: 1 if it happens again";
        throw new SredaError("WORKER_FAILED", message, { cause: this.lastEnd });
      }
      if (unfinished === 0) return;
      try {
        if (this.mayBlock) Atomics.wait(control, UNFINISHED, unfinished, 100);
      } catch {
        // A page's main thread may not block, so it spins through the parts that are still under way.
        this.mayBlock = false;
      }
    }
  }
}
