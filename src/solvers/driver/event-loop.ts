// Sharing a thread with the host's event loop, in ways that a test runner's fake timers do not stop.
import { builtin } from "../../host/builtins.ts";

/** Short enough that a page keeps its frame rate. */
const SLICE_MILLISECONDS = 12;
/** Fake timers and Cloudflare Workers stop the clock. A real one ticks within about this many of the shortest steps. */
const STEPS_WITHOUT_CLOCK = 1000;

/** Begins a slice of work. The function returned, called after each step, tells whether it may go on. */
export function startSlice(): () => boolean {
  const start = performance.now();
  let steps = 0;
  return () => {
    const elapsed = performance.now() - start;
    return elapsed > 0 ? elapsed < SLICE_MILLISECONDS : ++steps < STEPS_WITHOUT_CLOCK;
  };
}

/** Browsers clamp nested timeouts to 4 ms, but not messages. */
function nextMessage(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** Lets timers, input and signals through. */
export function yieldToEventLoop(): Promise<void> {
  try {
    // This is setImmediate under a name that Jest, Vitest and node:test all leave alone.
    return builtin("node:timers/promises")?.scheduler.yield() ?? nextMessage();
  } catch {
    // An edge runtime may lack both, or have stubs that throw.
    return new Promise((resolve) => setTimeout(resolve));
  }
}
