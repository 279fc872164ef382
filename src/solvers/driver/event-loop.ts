/** Browsers clamp nested timeouts to 4 ms, but not messages. */
function afterMessage(resume: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    resume();
  };
  port2.postMessage(0);
}

/** Lets timers, input and signals through. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    try {
      if (typeof setImmediate === "function") setImmediate(resolve);
      else afterMessage(resolve);
    } catch {
      // An edge runtime may lack both, or have stubs that throw.
      setTimeout(resolve);
    }
  });
}
