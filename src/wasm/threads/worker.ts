// Starting a worker from source text, so that no bundler has to know of it.
import { builtin } from "../../host/builtins.ts";

/** Slots of the shared Int32Array through which a team works. */
export const UNCLAIMED = 0;
export const UNFINISHED = 1;
export const FAILED = 2;
export const PASS = 3;
/** From here, one slot a worker, set once it has done a part. */
export const FIRST_WORKER = 4;
/** In UNCLAIMED: there will be no more work. */
export const CLOSED = -1;

export interface WorkerSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: Int32Array;
  /** (rows, out, a, b, c) of the pass under way. */
  args: Float64Array;
  passes: readonly string[];
  slot: number;
}

// Text, not a stringified function, because transpilers rewrite functions to call their own helpers.
// A part is claimed before the job is read, so the job cannot change while it is being done.
const workerSource = () => `({ module, memory, control, args, passes, slot }) => {
  try {
    const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
    for (let left; (left = Atomics.load(control, ${UNCLAIMED})) !== ${CLOSED}; ) {
      if (left === 0) Atomics.wait(control, ${UNCLAIMED}, 0);
      else if (Atomics.compareExchange(control, ${UNCLAIMED}, left, left - 1) === left) {
        kernels[passes[control[${PASS}]]](args[0], left - 1, args[1], args[2], args[3], args[4]);
        control[slot] = 1;
        if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED});
      }
    }
  } catch (error) {
    Atomics.store(control, ${FAILED}, 1);
    Atomics.notify(control, ${UNFINISHED});
    throw error;
  }
}`;

let workerUrl: string | undefined;

/** Why this host cannot run workers on shared memory, if it cannot. */
export function whyNoThreads(): string | undefined {
  if (typeof SharedArrayBuffer === "undefined") return "shared memory needs a cross-origin-isolated page";
  if (!builtin("node:worker_threads") && typeof Worker === "undefined") return "this host has no workers";
  return undefined;
}

/** `onEnd` hears of the worker's end, whatever the cause. Returns what stops it. */
export function startWorker(setup: WorkerSetup, onEnd: (cause: unknown) => void): () => void {
  const threads = builtin("node:worker_threads");
  if (threads) {
    // No inherited flags: --input-type=module, for one, would change how the text is read.
    const source = `(${workerSource()})(require("node:worker_threads").workerData)`;
    const worker = new threads.Worker(source, { eval: true, workerData: setup, execArgv: [] });
    worker.on("error", onEnd).on("exit", onEnd).unref();
    return () => void worker.terminate();
  }
  workerUrl ??= URL.createObjectURL(
    new Blob([`onmessage = (event) => (${workerSource()})(event.data)`], { type: "text/javascript" }),
  );
  const worker = new Worker(workerUrl);
  worker.onerror = (event) => {
    // The fit reports it, so it should not reach the page as an uncaught error too.
    event.preventDefault();
    onEnd(event);
  };
  worker.postMessage(setup);
  return () => worker.terminate();
}
